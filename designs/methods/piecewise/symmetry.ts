import type { Expression } from '../../../dsl/expression/expression.js';
import { TAILS } from '../../../dsl/expression/rewrite.js';
import { Fixed, fixed, Format, select } from '../../../dsl/index.js';
import { halfTurn, turnBits } from '../../shared/angle.js';
import type { Spec } from '../../shared/design.js';
import { withSign } from '../../shared/relative.js';

/** How a function follows, exactly, from one that is not negative, of an argument that is not. */
export interface Fold {
  /** That function, if it is not the same one. */
  readonly half?: (size: Expression) => Expression;
  /** Its values count up to 2 to this power, even where the result's format is smaller. */
  readonly integerBits: number;
  /** The largest argument, in the input's last places, if not that of |x|. */
  readonly largest?: bigint;
  /** It is a range reduction too, so it pays for every input format. */
  readonly isNeeded?: boolean;
  split(x: Fixed): { readonly size: Fixed; readonly unfold: (ofSize: Fixed) => Fixed };
}

const sizeOf = (x: Fixed): Fixed =>
  withSign(x, x.isNegative())
    .within([0, 2 ** x.format.magnitudeBits])
    .named('size');

/** f(-x) = total - f(x). */
const mirrored = (total: number): Fold => ({
  integerBits: Math.ceil(Math.log2(total + 1)),
  split: (x) => ({
    size: sizeOf(x),
    unfold: (ofSize) => select(x.isNegative(), fixed(total), fixed(0)).addSub(ofSize, { subtract: x.isNegative() }),
  }),
});

const EVEN: Fold = { integerBits: 0, split: (x) => ({ size: sizeOf(x), unfold: (ofSize) => ofSize }) };

/** max(x, 0), plus or minus a tail that is the same on both sides. */
const ramp = (name: keyof typeof TAILS): Fold => ({
  half: (size) => (name === 'softplus' ? TAILS[name](size) : TAILS[name](size).neg()),
  integerBits: 1,
  split: (x) => ({
    size: sizeOf(x),
    unfold(tail) {
      const positivePart = select(x.isNegative(), fixed(0), x);
      return name === 'softplus' ? positivePart.add(tail) : positivePart.sub(tail);
    },
  }),
});

/** The tangent repeats each half turn, which is 2^bits. Its pole is positive in the first half of each turn. */
function halfTurns(bits: number, { fraction }: Format): Fold | undefined {
  if (bits + fraction < 2) return undefined;
  return {
    ...{ integerBits: 0, isNeeded: true, largest: 1n << BigInt(bits + fraction - 1) },
    split(x) {
      const rest = Fixed.fromBits(x.field(fraction, bits + fraction), new Format(true, bits, fraction));
      const isFirstPole = rest.eq(-(2 ** (bits - 1))).and(x.field(-bits, 1).not());
      return { size: sizeOf(rest), unfold: (ofSize) => withSign(ofSize, rest.isNegative().and(isFirstPole.not())) };
    },
  };
}

/** The symmetry of a named function, where it is exact in these formats. */
export function foldOf(name: string, port: string, { inputs, outputs, angle }: Spec): Fold | undefined {
  const [[input], { fraction }, turn] = [Object.values(inputs), outputs[port], turnBits(angle)];
  switch (name) {
    case 'tanh':
    case 'erf':
    case 'asin':
    case 'atan':
    case 'atanh':
    case 'recip':
      return mirrored(0);
    case 'sinhcosh':
      return port === 'out_sinh' ? mirrored(0) : EVEN;
    case 'sigmoid':
      return mirrored(1);
    case 'acos':
      return angle === 'radians' || (angle === 'turns' && fraction === 0)
        ? undefined
        : mirrored(halfTurn(angle).toNumber());
    case 'gelu':
    case 'silu':
    case 'softplus':
      return input.fraction <= fraction ? ramp(name) : undefined;
    case 'tan':
      return turn === undefined ? undefined : halfTurns(turn - 1, input);
    default:
      return undefined;
  }
}
