import { rotationsBy } from '../functions/redundant-rotation.js';
import { branchingZeroing } from '../kernels/branching.js';
import type { Method } from '../method.js';

export const branching: Method = {
  name: 'branching',
  summary: 'carry-free CORDIC: two modules try both directions when the sign is in doubt',
  functions: rotationsBy(branchingZeroing),
};
