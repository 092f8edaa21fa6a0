import { rotateBy, sincosBy } from '../functions/kernel-sincos.js';
import { hybridTurn } from '../kernels/hybrid.js';
import { ofUnitVector } from '../kernels/sincos-kernel.js';
import type { Method } from '../method.js';

export const hybrid: Method = {
  name: 'hybrid',
  summary: 'classic steps for a third of the bits, and all the others at once',
  functions: { sincos: sincosBy(ofUnitVector(hybridTurn)), rotate: rotateBy(hybridTurn) },
};
