import { tcordicSincos } from '../float/sincos/tcordic.js';
import { rotateBy, sincosBy } from '../functions/kernel-sincos.js';
import { tcordicKernel, tcordicTurn } from '../kernels/tcordic.js';
import type { Method } from '../method.js';

export const tcordic: Method = {
  name: 'tcordic',
  summary: 'predicted directions, carry-save steps for half of the bits, and multipliers for the rest',
  functions: { sincos: sincosBy(tcordicKernel), rotate: rotateBy(tcordicTurn) },
  floatFunctions: { sincos: tcordicSincos },
};
