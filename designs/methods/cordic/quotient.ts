import { ErrorBudget, Fixed, fixed, saturate, select, type Bits } from '../../../dsl/index.js';
import type { Spec } from '../../shared/design.js';

export type Operands = 'in_x' | 'in_y';

/** What every division by linear vectoring shares: the quotient's places, and its ends. */
export interface Quotient {
  /** The steps find a quotient of up to 2^top. */
  readonly top: number;
  /** It is rounded to nearest at so many bits, which is the only error. */
  readonly fraction: number;
  readonly budget: ErrorBudget;
  /** A quotient too large for the steps, as with a divisor of 0, gives the output's end on its side. 0 / 0 gives 0. */
  clamped(this: void, rounded: Fixed, dividend: Fixed, flags: { overflow: Bits; negative: Bits }): Fixed;
}

export function quotientFor({ inputs, outputs, maxError }: Spec<Operands, 'out_result'>): Quotient {
  const [input, output] = [inputs.in_x, outputs.out_result];
  const top = Math.min(output.magnitudeBits, input.magnitudeBits + input.fraction + 1);
  const fraction = Math.max(-top, output.fraction - Math.floor(Math.log2(2 * maxError)));
  const [least, most] = [output.min, output.max].map((end) => Fixed.ofUnits(end, output.fraction));
  return {
    top,
    fraction,
    budget: new ErrorBudget(output.fraction).chargeUlps('final rounding', 2 ** (output.fraction - fraction - 1)),
    clamped(rounded, dividend, { overflow, negative }) {
      const limit = select(dividend.isZero(), fixed(0), select(negative, least, most));
      return select(overflow, limit, saturate(rounded, output));
    },
  };
}
