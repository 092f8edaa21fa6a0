import { fixedToFloat, floatConvert } from '../../../dsl/blocks/arithmetic/convert.js';
import { asPattern, roundedSum } from '../../../dsl/blocks/arithmetic/fixed-result.js';
import { floatAdd, floatSub } from '../../../dsl/blocks/arithmetic/float-add.js';
import { floatFma } from '../../../dsl/blocks/arithmetic/float-fma.js';
import { floatMul, type Multiplier, type MultiplyOptions } from '../../../dsl/blocks/arithmetic/float-multiply.js';
import { flagBits, type Rounded } from '../../../dsl/blocks/directed-rounding.js';
import { FAITHFUL, Fixed, FloatFormat, heading, minus, saturate, sum, type Term } from '../../../dsl/index.js';
import type { ExactDesigner } from '../../shared/exact-design.js';
import { estimateBudget, isFixed, operation, type Operands } from './operation.js';

/** An operation that needs only sums and products, in both kinds of number. */
interface Polynomial {
  readonly title: string;
  readonly degree: 1 | 2;
  terms(operands: Record<keyof Operands, Fixed>, times: Multiplier): (Term | Fixed)[];
  ofFloats(operands: Operands, from: FloatFormat, options: MultiplyOptions): Rounded;
}

const POLYNOMIALS = {
  add: {
    title: 'add',
    degree: 1,
    terms: ({ x, y }) => [x, y],
    ofFloats: ({ x, y }, from, options) => floatAdd(x, y, from, options),
  },
  sub: {
    title: 'subtract',
    degree: 1,
    terms: ({ x, y }) => [x, minus(y)],
    ofFloats: ({ x, y }, from, options) => floatSub(x, y, from, options),
  },
  mul: {
    title: 'multiply',
    degree: 2,
    terms: ({ x, y }, times) => [times(x, y)],
    ofFloats: ({ x, y }, from, options) => floatMul(x, y, from, options),
  },
  fma: {
    title: 'multiply and add',
    degree: 2,
    terms: ({ x, y, z }, times) => [times(x, y), z],
    ofFloats: ({ x, y, z }, from, options) => floatFma(x, y, z, from, options),
  },
  convert: {
    title: 'convert',
    degree: 1,
    terms: ({ x }) => [x],
    ofFloats: ({ x }, from, options) => floatConvert(x, from, options),
  },
} satisfies Record<string, Polynomial>;

/**
 * In fixed point the sum is exact before it is rounded. Leaving out its low columns would take every tie the same way,
 * so only a bound looser than faithful does that.
 */
export const sumFrom =
  (name: keyof typeof POLYNOMIALS, multiplier: Multiplier): ExactDesigner =>
  (spec) => {
    const { from, to, maxError } = spec;
    const polynomial: Polynomial = POLYNOMIALS[name];
    if (from instanceof FloatFormat) {
      return operation(spec, (operands, rounding) => polynomial.ofFloats(operands, from, { to, rounding, multiplier }));
    }
    const termsOf = ({ x, y = x, z = x }: Operands): (Term | Fixed)[] => {
      heading(polynomial.title);
      const numbers = { x: Fixed.fromBits(x, from), y: Fixed.fromBits(y, from), z: Fixed.fromBits(z, from) };
      return polynomial.terms(numbers, multiplier);
    };
    if (to instanceof FloatFormat) {
      return operation(spec, (operands, rounding) => {
        const exact = sum(termsOf(operands));
        return fixedToFloat(exact, to, rounding);
      });
    }
    const finest = polynomial.degree * from.fraction;
    if (isFixed(spec) && spec.rounding === 'faithful' && maxError > FAITHFUL && finest > to.fraction) {
      const budget = estimateBudget(spec, 'columns left out');
      const truncated = (operands: Operands): Rounded => {
        const total = sum(termsOf(operands), { fraction: to.fraction, maxError: budget.ulps });
        return { result: saturate(total, to).toBits(to), flags: flagBits({}) };
      };
      return operation(spec, truncated, budget);
    }
    return operation(spec, (operands, rounding) => asPattern(roundedSum(termsOf(operands), finest, to, rounding), to));
  };
