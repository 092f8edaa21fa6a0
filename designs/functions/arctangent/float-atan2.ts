import type { Bits, Fixed, FloatFormat } from '../../../dsl/index.js';
import {
  barrelLeft,
  bits,
  concat,
  fixed,
  heading,
  HIGH,
  leadingZeros,
  normalised,
  pack,
  range,
  real,
  rom,
  saturate,
  select,
  shiftRight,
  unpack,
  unsigned,
  uq,
} from '../../../dsl/index.js';
import { counterWidth } from '../../../dsl/math/integer.js';
import { fromRadians, halfTurn, radiansPer } from '../../shared/angle.js';
import type { DigitPlan } from '../../shared/digit-plan.js';
import { relativeBudget, type FloatDesign, type FloatDesigner, type FloatSpec } from '../../shared/float-design.js';
import { parametersOf, type AngleKernel, type AngleKernelFor } from './kernel.js';

/** Leading fraction bits that decide whether the ratio of the significands is halved. */
const COMPARED_BITS = 5;
/** Just under atan 1/2: the least that the scaled angle of two normalised significands can be. */
const LEAST_ANGLE = 0.4636;
/** From half a turn down to the least scaled angle, the leading one moves this far. */
const MOST_PLACES = 3;

/** The vector in the first octant: the tangent of its angle is (y / x) 2^-scale, and at most 1. */
type Octant = {
  readonly x: Fixed;
  readonly y: Fixed;
  readonly scale: Fixed;
  readonly steep: Bits;
  readonly onAxis: Bits;
  readonly isNaN: Bits;
};

/**
 * With `halves`, y / x is in (1/2, 1 + 2^-COMPARED_BITS) and not (1/2, 2). Against 1, as in `atan`, a subnormal gives a
 * result that needs no more bits than it has itself, so nothing is normalised, unless the unit is under a radian.
 */
function toOctant(inX: Bits, inY: Bits, { format, angle }: FloatSpec, halves: boolean): Octant {
  const { fractionBits, width } = format;
  const [xSize, ySize] = [inX, inY].map((pattern) => unsigned(pattern.bottom(width - 1)));
  const steep = ySize.gt(xSize);
  const larger = unpack(select(steep, inY, inX), format);
  const smaller = unpack(select(steep, inX, inY), format);
  const normalises = inX.constant === undefined || radiansPer(angle) < 1;
  const [along, across] = [larger, smaller].map((value) => (normalises ? normalised(value) : value));

  // Zero and a zero have no ratio, but the kernel still wants a leading one. Two infinities have the ratio 1.
  const x = unsigned(concat(HIGH, along.significand.field(fractionBits, fractionBits)), fractionBits);
  const y = across.significand;
  const difference = along.exponent.sub(across.exponent);
  const apart = difference.within([0, difference.max]);
  const flags = { steep, isNaN: larger.isNaN };
  const onAxis = smaller.isZero.or(larger.isInfinite.and(smaller.isInfinite.not()));
  if (!halves) return { x, y, scale: apart, onAxis, ...flags };
  const halved = y.truncate(COMPARED_BITS).gt(x.truncate(COMPARED_BITS));
  const scale = select(halved, apart.sub(1), apart).within([0, apart.max]);
  return { x, y: select(halved, y.shr(1), y), scale, onAxis, ...flags };
}

/** Normalises z, whose top bit weighs 2^exponent, as far as the least exponent allows. */
function toSignificand(z: Bits, exponent: Fixed, format: FloatFormat): { significand: Fixed; exponent: Fixed } {
  const atFloor = concat(...range(0, MOST_PLACES - 1).map((places) => exponent.eq(format.minExponent + places)));
  const shift = leadingZeros(z.top(MOST_PLACES).or(atFloor));
  return {
    significand: unsigned(barrelLeft(z, shift.bits), z.width - 1),
    exponent: exponent.sub(shift).within([format.minExponent, exponent.max]),
  };
}

function arctangent(
  kernel: AngleKernel,
  spec: FloatSpec,
): Omit<FloatDesign<never, 'out_angle'>, 'body'> & {
  of(x: Bits, y: Bits): Bits;
} {
  const { format, angle: unit } = spec;
  const radian = fromRadians(real(1), unit);
  const leastAngle = LEAST_ANGLE * radian.toNumber();
  const allowed = Math.min((spec.maxError - 0.501) * 2 ** -format.precision, 1 / 32) * leastAngle;
  // Beside the kernel's error come the rounding of the axis's angle and one cut: a last place of z and a half.
  const errorOf = ({ error, steps }: DigitPlan): number => error + 1.5 * 2 ** -steps[0].angleFraction;
  const planFor = (ratio: number, share = 1): DigitPlan => {
    const plan = kernel.plan({
      mode: 'circular',
      unit: radian,
      xRange: [1, 2],
      ratio,
      yBound: 2,
      maxError: share * allowed,
    });
    return errorOf(plan) <= allowed ? plan : planFor(ratio, share - 1 / 64);
  };
  const [plain, compared] = [planFor(2), planFor(1 + 2 ** -COMPARED_BITS)];
  const halves = compared.steps.length < plain.steps.length;
  const plan = halves ? compared : plain;
  const [{ fraction, angleFraction }] = plan.steps;
  const topExponent = Math.floor(Math.log2(halfTurn(unit).toNumber()));
  const zWidth = topExponent + 1 + angleFraction;

  function of(inX: Bits, inY: Bits): Bits {
    heading('fold the vector into the first octant');
    const { x, y, scale, steep, onAxis, isNaN } = toOctant(inX, inY, spec, halves);
    const left = inX.msb;
    const axis = rom(
      concat(steep, left),
      [0, 1, 0.5, 0.5].map((turns) => halfTurn(unit).mul(turns)),
      angleFraction,
    ).means('the nearest axis');

    heading('find the scale of the angle');
    // Next to the positive x axis the angle stays scaled, unless it is subnormal. Elsewhere it joins the axis's angle.
    const staysScaled = steep.or(left).not();
    const excess = scale.sub(topExponent - format.minExponent);
    const isTiny = excess.isNegative().not();
    const shifts = uq(counterWidth(zWidth + 2));
    const places = select(staysScaled, saturate(excess, shifts), saturate(scale, shifts));
    const angleShift = select(onAxis, fixed(shifts.max), places);
    const scaledExponent = select(isTiny, fixed(format.minExponent), fixed(topExponent).sub(scale));
    const exponent = select(staysScaled, scaledExponent, fixed(topExponent)).within([format.minExponent, topExponent]);

    heading('turn the vector onto the x axis');
    const toward = y.truncate(fraction).invertIf(steep.xor(left));
    // A folded loop has a shifter in front of z anyway. Unrolled, one behind the last step costs less than one in each.
    const z =
      spec.arch === 'iterative'
        ? kernel.run({ x, y: toward, z: axis }, plan, { scale, angleShift })
        : axis.add(
            shiftRight(kernel.run({ x, y: toward, z: fixed(0) }, plan, { scale }), angleShift).truncate(angleFraction),
          );

    heading('normalise the angle');
    // An angle that underflows altogether may come out a few last places below zero.
    const bounded = z.within([-leastAngle, halfTurn(unit).toNumber() + leastAngle]);
    const result = toSignificand(bounded.field(angleFraction, zWidth), exponent, format);
    // In degrees, a narrow format's scale does not reach far enough to take an angle of 0 down to the least exponent.
    const isZero = radiansPer(unit) < 1 ? bounded.isNegative().or(onAxis.and(staysScaled)) : bounded.isNegative();
    return pack({ sign: inY.msb, ...result }, format, { isNaN, isZero });
  }

  const out_angle = relativeBudget(format)
    .charge('angle left after the last step', plan.residual / leastAngle)
    .charge('rounded shifts and step angles', (errorOf(plan) - plan.residual) / leastAngle);
  return { of, budgets: { out_angle }, parameters: parametersOf(plan) };
}

/** Floating-point `atan2` and `atan` on a kernel that gives the angle alone. */
export const floatArctangents = (kernelFor: AngleKernelFor): Record<'atan2' | 'atan', FloatDesigner> => ({
  atan2(spec): FloatDesign<'in_x' | 'in_y', 'out_angle'> {
    const angle = arctangent(kernelFor(spec.options), spec);
    return { ...angle, body: ({ in_x, in_y }) => ({ out_angle: angle.of(in_x, in_y) }) };
  },
  atan(spec): FloatDesign<'in_x', 'out_angle'> {
    const { maxExponent, fractionBits, width } = spec.format;
    const one = bits(BigInt(maxExponent) << BigInt(fractionBits), width);
    const angle = arctangent(kernelFor(spec.options), spec);
    return { ...angle, body: ({ in_x }) => ({ out_angle: angle.of(one, in_x) }) };
  },
});
