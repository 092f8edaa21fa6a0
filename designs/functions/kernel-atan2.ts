import { concat, ErrorBudget, Fixed, fixed, Format, HIGH, pow2, real, rom, select, uq } from '../../dsl/index.js';
import { fromRadians, halfTurn, radiansPer } from '../angle.js';
import { parametersOf, type AngleKernel, type AngleKernelFor } from '../kernels/angle-kernel.js';
import type { Design, Designer, Spec } from '../method.js';
import { toAngleFormat } from '../reduction/angle-output.js';
import { normalise } from '../reduction/normalise.js';

/** Of the error beside the final rounding, the part kept for rounding the axis's angle. */
const AXIS_SHARE = 1 / 32;

type AngleSpec = Spec<'in_x', 'out_angle'>;

/** The angle of any vector, whose true value is at most `largest` radians. */
function angleOfVector(
  kernel: AngleKernel,
  spec: AngleSpec,
  largest: number,
): Omit<Design<never, 'out_angle'>, 'body'> & { of(x: Fixed, y: Fixed): Fixed } {
  const { angle: unit, maxError } = spec;
  const output = spec.outputs.out_angle;
  const spare = (maxError - 0.501) * 2 ** -output.fraction;
  const plan = kernel.plan({
    mode: 'circular',
    unit: fromRadians(real(1), unit),
    xRange: [0.5, 1],
    ratio: 2,
    yBound: 1,
    maxError: spare * (1 - AXIS_SHARE),
  });
  const [{ fraction, angleFraction }] = plan.steps;
  const axes = [0, 0.5, 1].map((halfTurns) => halfTurn(unit).mul(halfTurns));
  const axisError = (bits: number): number => Math.max(...axes.map((axis) => axis.roundingError(bits)));
  let axisFraction = Math.max(angleFraction, output.fraction + 2);
  while (axisError(axisFraction) > spare * AXIS_SHARE) axisFraction++;

  // z starts with half a last place of the output, so that cutting it rounds it. Below the axis it has a shade less,
  // which sends ties away from zero and leaves no bias.
  const half = pow2(-output.fraction - 1);
  const axesByCase = [axes[0], axes[2], axes[1], axes[1]];
  const starts = [
    ...axesByCase.map((axis) => half.add(axis)),
    ...axesByCase.map((axis) => half.sub(axis).sub(pow2(-axisFraction))),
  ];

  return {
    of(inX, inY) {
      const scaled = normalise(inX, inY, spec.inputs.in_x);
      const [x, y] = [scaled.x, scaled.y].map((coordinate) => coordinate.truncate(Math.max(fraction, 1)));
      const [left, down] = [x.isNegative(), y.isNegative()];
      // The coordinate to turn onto need not be the larger one: at least 1/2 will do, and its top bit tells that.
      const steep = x.field(1, 1).xor(left).not().and(y.field(1, 1).xor(down));
      const along = select(steep, y, x).invertIf(select(steep, down, left));
      const across = select(steep, x, y).invertIf(select(steep, down.not(), left));
      // The top bit is set already, but for the zero vector, which so becomes (1/2, 0).
      const length = Fixed.fromBits(concat(HIGH, along.field(x.fraction, x.fraction - 1)), uq(0, x.fraction));
      const axis = rom(concat(down, steep, left), starts, axisFraction);
      const z = kernel.run({ x: length, y: across, z: axis }, plan);
      const bound = (largest / radiansPer(unit) + maxError * 2 ** -output.fraction) * (1 + 2 ** -40);
      return toAngleFormat(z.truncate(output.fraction).within(bound), unit, output);
    },
    budgets: {
      out_angle: new ErrorBudget(output.fraction)
        .charge('angle left after the last step', plan.residual)
        .charge('rounded shifts and step angles', plan.error - plan.residual + axisError(axisFraction))
        .chargeUlps('final rounding', 0.5),
    },
    parameters: parametersOf(plan),
  };
}

/** Fixed-point `atan2` and `atan` on a kernel that gives the angle alone. */
export const fixedArctangents = (kernelFor: AngleKernelFor): Record<'atan2' | 'atan', Designer> => ({
  atan2(spec: AngleSpec): Design<'in_x' | 'in_y', 'out_angle'> {
    const angle = angleOfVector(kernelFor(spec.options), spec, spec.inputs.in_x.signed ? Math.PI : Math.PI / 2);
    return { ...angle, body: ({ in_x, in_y }) => ({ out_angle: angle.of(in_x, in_y) }) };
  },
  atan(spec: AngleSpec): Design<'in_x', 'out_angle'> {
    const input = spec.inputs.in_x;
    const withOne = new Format(
      input.signed,
      Math.max(input.integer, input.signed ? 2 : 1),
      Math.max(input.fraction, 0),
    );
    const widened = { ...spec, inputs: { in_x: withOne } };
    const angle = angleOfVector(kernelFor(spec.options), widened, Math.atan(2 ** input.magnitudeBits));
    return { ...angle, body: ({ in_x }) => ({ out_angle: angle.of(fixed(1), in_x) }) };
  },
});
