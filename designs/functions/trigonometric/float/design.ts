import type { Bits, Fixed, FloatFormat, Specials } from '../../../../dsl/index.js';
import {
  addBits,
  bits,
  concat,
  fixed,
  heading,
  HIGH,
  LOW,
  pack,
  select,
  shiftLeft,
  unsigned,
} from '../../../../dsl/index.js';
import { counterWidth } from '../../../../dsl/math/integer.js';
import { withNameSuffix } from '../../../../dsl/name-scope.js';
import type { FloatDesign, FloatSpec } from '../../../shared/float-design.js';
import type { Datapath } from './datapath.js';
import { planReduction, type ReducedAngle } from './reduction.js';

/** Rounds value * 2^(scale - 2), for a value in [2, 8): one multiplexer is all the normalising that it still needs. */
function rounded(value: Fixed, scale: Fixed, format: FloatFormat, specials?: Specials): Bits {
  const high = value.field(-2, 1);
  // Rounding half up reads no bit under the first one dropped.
  const kept = format.fractionBits + 1;
  const significand = unsigned(
    concat(HIGH, select(high, value.field(kept - 2, kept), value.field(kept - 1, kept))),
    kept,
  );
  const exponent = select(high, scale, scale.sub(1));
  return pack({ sign: LOW, significand, exponent }, format, specials).bottom(format.width - 1);
}

/**
 * Liang's prediction: sin(pi r) / r lies in [2.83, pi], so the shift that normalises r also brings its sine into
 * [2.83, 2 pi), and is known long before the sine is. A cosine is in [2.83, 4] at the shift of an r of 1/4.
 */
function roundedResult(
  angle: ReducedAngle,
  { value, series }: { value: Fixed; series: Fixed },
  cosine: Bits,
  boundary: number,
  format: FloatFormat,
): Bits {
  heading('normalise the results');
  const shiftBits = counterWidth(boundary - 1);
  const predicted = unsigned(select(cosine, bits(0, shiftBits), angle.leading.field(0, shiftBits))).means(
    'the shift that normalises the result',
  );
  // The two are rounded apart, so that the kernel's later result need not pass the shifter for subnormals.
  const fromKernel = withNameSuffix('_kernel', () =>
    rounded(shiftLeft(value.shl(2), predicted), predicted.neg(), format),
  );
  const specials = { isNaN: angle.invalid, isZero: angle.onAxis };
  const fromSeries = withNameSuffix('_series', () =>
    rounded(series, angle.deficit.sub(angle.leading), format, specials),
  );
  heading('take the series near a zero, and else the kernel');
  const nearZero = angle.distance.field(boundary, boundary - 2).eq(0);
  return select(nearZero.and(cosine.not()).or(angle.invalid), fromSeries, fromKernel);
}

/** The cosine is the sine a quadrant further on. */
const quadrantFor = ({ quadrant }: ReducedAngle, wantsCosine: Bits): Bits =>
  addBits(quadrant, concat(LOW, wantsCosine));

/** The sine is odd and the cosine even, and their exact zeros have no other sign than that (IEEE 754-2019, 9.2.1). */
function signOf(angle: ReducedAngle, wantsCosine: Bits): Bits {
  const quadrant = quadrantFor(angle, wantsCosine);
  const crossesZero = quadrant.bit(0).not();
  const below = quadrant.bit(1).xor(crossesZero.and(angle.before));
  const negative = below.and(crossesZero.and(angle.onAxis).not()).xor(angle.sign.and(wantsCosine.not()));
  return negative.and(angle.invalid.not());
}

/** Floating-point `sincos`: reduce to r, take sin(pi r) or cos(pi r) from a datapath, round, and give the sign. */
export function floatSincosWith(spec: FloatSpec, datapath: Datapath): FloatDesign<'in_angle' | 'in_select'> {
  const { format, wanted } = spec;
  const { boundary, budget } = datapath.allowance;
  const reduction = planReduction(spec, datapath.allowance.reduction);
  const parameters = { ...datapath.parameters, seriesBoundary: boundary, ...reduction.parameters };

  if (wanted !== 'both') {
    const port = wanted === 'select' ? 'out_result' : `out_${wanted}`;
    return {
      parameters,
      budgets: { [port]: budget },
      body({ in_angle, in_select }) {
        const angle = reduction.reduce(in_angle);
        const wantsCosine = wanted === 'select' ? in_select.bits : wanted === 'cos' ? HIGH : LOW;
        const cosine = angle.quadrant.bit(0).xor(wantsCosine);
        const magnitude = roundedResult(angle, datapath.either(angle, cosine), cosine, boundary, format);
        return { [port]: concat(signOf(angle, wantsCosine), magnitude) };
      },
    };
  }
  return {
    parameters,
    budgets: { out_sin: budget, out_cos: budget },
    body({ in_angle }) {
      const angle = reduction.reduce(in_angle);
      const { sin, cos, series } = datapath.both(angle);
      const across = roundedResult(angle, { value: sin, series }, LOW, boundary, format);
      const along = withNameSuffix('_cosine', () => rounded(cos.shl(2), fixed(0), format, { isNaN: angle.invalid }));
      heading('exchange the results by the quadrant, and give their signs');
      const swapped = angle.quadrant.bit(0);
      return {
        out_sin: concat(
          withNameSuffix('_sin', () => signOf(angle, LOW)),
          select(swapped, along, across),
        ),
        out_cos: concat(
          withNameSuffix('_cos', () => signOf(angle, HIGH)),
          select(swapped, across, along),
        ),
      };
    },
  };
}
