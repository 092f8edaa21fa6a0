import { newtonDivide } from '../../../dsl/blocks/arithmetic/newton-divide.js';
import { newtonRoot } from '../../../dsl/blocks/arithmetic/newton-root.js';
import { divFrom } from '../../functions/arithmetic/divide.js';
import { isFixed } from '../../functions/arithmetic/operation.js';
import { sqrtFrom } from '../../functions/arithmetic/square-root.js';
import type { Method } from '../../shared/method.js';
import { faithfulRoot } from './faithful-root.js';

export const newton: Method = {
  name: 'newton',
  summary: 'quotient or root from a table and multiplications, with a last exact correction',
  functions: {},
  exactFunctions: {
    div: divFrom(newtonDivide),
    sqrt: (spec) => (isFixed(spec) && spec.rounding === 'faithful' ? faithfulRoot(spec) : sqrtFrom(newtonRoot)(spec)),
  },
  refuses: { iterative: 'each of its multipliers has a size of its own, so there is no step to repeat' },
};
