import { rotationsBy } from '../functions/redundant-rotation.js';
import { redundantAtan2, redundantPolar } from '../functions/redundant-vectoring.js';
import { redundantZeroing } from '../kernels/redundant-zeroing.js';
import type { Method } from '../method.js';

export const redundant: Method = {
  name: 'redundant',
  summary: 'carry-free CORDIC: estimated signs, made good by repeated steps',
  functions: { ...rotationsBy(redundantZeroing), atan2: redundantAtan2, polar: redundantPolar },
};
