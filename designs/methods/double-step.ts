import { rotationsBy } from '../functions/redundant-rotation.js';
import { doubleStepZeroing } from '../kernels/branching.js';
import type { Method } from '../method.js';

export const doubleStep: Method = {
  name: 'double-step',
  summary: 'branching CORDIC that takes two rotations a step',
  functions: rotationsBy(doubleStepZeroing),
};
