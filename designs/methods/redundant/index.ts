import type { Method } from '../../shared/method.js';
import { redundantZeroing } from './estimated-zeroing.js';
import { redundantAtan2, redundantPolar } from './polar.js';
import { rotationsBy } from './sincos-rotate.js';

export const redundant: Method = {
  name: 'redundant',
  summary: 'carry-free CORDIC: estimated signs, made good by repeated steps',
  functions: { ...rotationsBy(redundantZeroing), atan2: redundantAtan2, polar: redundantPolar },
};
