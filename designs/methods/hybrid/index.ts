import { ofUnitVector } from '../../functions/trigonometric/kernel.js';
import { rotateBy, sincosBy } from '../../functions/trigonometric/sincos.js';
import type { Method } from '../../shared/method.js';
import { hybridTurn } from './kernel.js';

export const hybrid: Method = {
  name: 'hybrid',
  summary: 'classic steps for a third of the bits, and all the others at once',
  functions: { sincos: sincosBy(ofUnitVector(hybridTurn)), rotate: rotateBy(hybridTurn) },
};
