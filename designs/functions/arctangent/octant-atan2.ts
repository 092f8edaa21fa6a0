import { concat, ErrorBudget, Fixed, heading, HIGH, LOW, sum, unsigned } from '../../../dsl/index.js';
import { radiansPer } from '../../shared/angle.js';
import { relativeBudget, type FloatSpec } from '../../shared/float-design.js';
import { spareUlps } from '../exponential/kernel.js';
import type { AngleDesigner } from './arctangents.js';
import { LEAST_ANGLE, type ScaledAngle } from './float-angle.js';
import { toUnitRatio } from './float-unit-ratio.js';
import type { OctantKernel, OctantKernelFor } from './octant-kernel.js';
import { foldVector } from './octant.js';

const charged = (budget: ErrorBudget, { errors, sumError }: OctantKernel, scale = 1): ErrorBudget =>
  Object.entries({ ...errors, 'last sum': sumError }).reduce(
    (sofar, [cause, error]) => sofar.charge(cause, error / scale),
    budget,
  );

/** The angle of a fixed-point vector, by a kernel for the first octant. Its last sum does the rounding. */
export const angleInOctant =
  (kernelFor: OctantKernelFor): AngleDesigner =>
  (spec) => {
    const { fraction } = spec.outputs.out_angle;
    const error = 0.999 * spareUlps(spec.maxError) * 2 ** -fraction * radiansPer(spec.angle);
    const kernel = kernelFor({ ...spec, error, isScaled: false });
    const folding = { top: spec.inputs.in_x.magnitudeBits, fraction: kernel.fraction, normalise: true, order: true };
    return {
      angleOf(inX, inY): Fixed {
        const { y, octant, ...folded } = foldVector(inX, inY, folding);
        // The top bit is set already, but for the zero vector, which so becomes (1/2, 0).
        const x = unsigned(concat(HIGH, folded.x.field(kernel.fraction, kernel.fraction - 1)), kernel.fraction);
        const terms = kernel.terms({ x, y, octant });
        heading('add up the angle, and round it');
        const angle = sum(terms, { fraction, maxError: 0.5 + kernel.sumError * 2 ** fraction });
        return angle;
      },
      budget: charged(new ErrorBudget(fraction), kernel).chargeUlps('final rounding', 0.5),
      parameters: kernel.parameters,
    };
  };

/**
 * The same for floats. An error weighs most in the binade of the least scaled angle. An angle that is shifted is over
 * a radian, or subnormal with a last place eight times that binade's, so it can bear twice the error.
 */
export const scaledAngleInOctant =
  (kernelFor: OctantKernelFor) =>
  (spec: FloatSpec): ScaledAngle => {
    const { format, angle: unit } = spec;
    const binadeEnd = 2 ** Math.ceil(Math.log2(LEAST_ANGLE / radiansPer(unit)));
    const error = 0.999 * spareUlps(spec.maxError) * 2 ** -format.precision * binadeEnd * radiansPer(unit);
    const kernel = kernelFor({ ...spec, error, isScaled: true });
    // Rounded down, one bit past the finest result. Rounding that half up equals rounding the sum once.
    const fraction = format.precision + 1 - Math.log2(binadeEnd);
    const precision = { fraction, maxError: 0.5 + kernel.sumError * 2 ** fraction };
    return {
      angleFraction: fraction,
      fold: (inX, inY) => toUnitRatio(inX, inY, format),
      angleOf({ x, y, scale, angleShift, steep, left }): Fixed {
        const octant = { steep, left, below: LOW };
        const terms = kernel.terms({ x: x.shr(1), y: y.shr(1), octant, scaling: { scale, angleShift } });
        heading('add up the angle');
        const angle = sum([...terms, Fixed.ofUnits(-1n, fraction + 1)], precision);
        return angle;
      },
      budgets: { out_angle: charged(relativeBudget(format), kernel, binadeEnd) },
      parameters: kernel.parameters,
    };
  };
