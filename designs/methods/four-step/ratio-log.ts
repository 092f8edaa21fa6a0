import { normalised, real, sum, type Fixed, type Scaled } from '../../../dsl/index.js';
import { spareUlps, type Kernel } from '../../functions/exponential/float/kernel-goal.js';
import { ln2Multiple, ln2Pieces } from '../../functions/exponential/float/ln2-multiple.js';
import { relativeBudget, type FloatSpec } from '../../shared/float-design.js';
import { ownDatapath, parametersOf } from './float-kernels.js';
import { planFourStepVectoring } from './kernel.js';

/**
 * The positive number power ln 2 + 2 atanh(y 2^-scale / x). A small result has the power 0 and a scale that brings
 * y / x up to between 1/4 and 1/2, so nothing cancels; any other has the scale 0.
 */
export type RatioLog = { readonly x: Fixed; readonly y: Fixed; readonly scale: Fixed; readonly power: Fixed };

export interface RatioLogKernel extends Kernel {
  of(ratio: RatioLog): Scaled;
}

/** The result times 2^scale is at least this, unless it is subnormal; its ulp is then no smaller than this one's. */
const LEAST = 0.44;

/** No looser bound buys relative errors beyond this. It keeps their products within `SECOND_ORDER`. */
const MOST_ERROR = 2 ** -7;
export const SECOND_ORDER = 1 + 2 * MOST_ERROR;

/** The relative error that a design may make before its final rounding. */
export const allowedError = (spec: FloatSpec): number =>
  Math.min(spareUlps(spec) * 2 ** -spec.format.precision, MOST_ERROR) / SECOND_ORDER;

/** The last half of asinh, acosh and atanh, with a relative error of at most `allowed`. */
export function ratioLog(spec: FloatSpec, xRange: readonly [number, number], allowed: number): RatioLogKernel {
  const { format, target } = spec;
  const mostPower = Math.max(format.maxExponent + 2, format.precision + 1);
  const lastPlaces = ln2Pieces(Math.ceil(Math.log2(mostPower)) + 1, target) / 2;
  const ln2Fraction = Math.ceil(Math.log2((16 * lastPlaces) / (allowed * LEAST)));
  const ln2Error = lastPlaces * 2 ** -ln2Fraction;
  const plan = planFourStepVectoring({
    mode: 'hyperbolic',
    unit: real(2),
    xRange: [xRange[0] / SECOND_ORDER, xRange[1] * SECOND_ORDER],
    ratio: 0.5 + MOST_ERROR / 2,
    maxError: allowed * LEAST - ln2Error,
  });
  return {
    error: (plan.error + ln2Error) / LEAST,
    parameters: parametersOf(plan),
    of({ x, y, scale, power }) {
      // z starts from the multiple of ln 2, which is ready long before the vector is.
      const multiple = sum(ln2Multiple(power, ln2Fraction));
      const { z } = ownDatapath({ x, y, z: multiple }, plan, { scale });
      const significand = z.within([0, Number(power.max) * Math.LN2 + 1.2]);
      return normalised({ significand, exponent: scale.neg() }, significand.format.integer + 1);
    },
  };
}

export const ratioLogBudget = ({ format }: FloatSpec, { error }: RatioLogKernel): ReturnType<typeof relativeBudget> =>
  relativeBudget(format).charge('logarithm', error * SECOND_ORDER);
