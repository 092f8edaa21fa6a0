import {
  concat,
  constant,
  ErrorBudget,
  Fixed,
  heading,
  LN2,
  rom,
  round,
  saturate,
  select,
  unsigned,
  type Real,
} from '../../../dsl/index.js';
import { logIn, type Kernel, type KernelGoal, type LogPlanner } from '../exponential/kernel.js';
import { toMantissa } from '../exponential/mantissa.js';
import type { Design, Spec } from '../../shared/design.js';
import type { Vector } from '../../shared/circular.js';

/** What is known of the true start vector. */
export interface StartVector {
  readonly firstStep: number;
  /** On the magnitude of its angle. */
  readonly reach: number;
  /** Its length, sqrt(x^2 - y^2) if it is hyperbolic, lies between these. */
  readonly shortest: number;
  readonly longest: number;
  /** How far the hardware's coordinates are from it, in their last places. */
  readonly startError: number;
}

export interface AngleKernel extends Pick<Kernel, 'budget' | 'parameters'> {
  /** Fraction bits of x and y. */
  readonly fraction: number;
  /** Fraction bits of z. Its start may be off by half a last place. */
  readonly angleFraction: number;
  /** z plus atanh(y / x), as a logarithm to the goal's base. */
  angleOf(start: Vector): Fixed;
}

/** Sizes a hyperbolic vectoring that gives `weight` times the angle within a goal. */
export type AnglePlanner = (goal: KernelGoal, start: StartVector, weight: number) => AngleKernel;

/** Near the middle of [1, 2), and short. The angles about it are small enough to start at step 3. */
const PIVOT = 1.5;

/** The vector (m + c, m - c) has the angle ln(m / c) / 2 and the length 2 sqrt(m c). */
export const logKernelFrom =
  (planner: AnglePlanner): LogPlanner =>
  (goal) => {
    const start = { firstStep: 3, reach: 0.203, shortest: 2.449, longest: 3.465, startError: 1 };
    const kernel = planner(goal, start, 2);
    const z = constant(logIn(goal.base, PIVOT).div(2), kernel.angleFraction);
    return {
      budget: kernel.budget,
      parameters: kernel.parameters,
      evaluate(mantissa) {
        const m = mantissa.truncate(kernel.fraction);
        return kernel.angleOf({ x: m.add(PIVOT), y: m.sub(PIVOT), z }).shl(1);
      },
    };
  };

/**
 * atanh |x| = ln(far / near) / 2, with near = 1 - |x| and far = 1 + |x|. Once near is scaled into [1, 2), that is the
 * angle of (far + near, far - near), plus ln 2 / 2 for each place. |x| >= 1 gives the output's end on that side.
 */
export const atanhFrom =
  (planner: AnglePlanner) =>
  ({ inputs, outputs, maxError, arch, target }: Spec<'in_x', 'out_result'>): Design<'in_x', 'out_result'> => {
    const [{ fraction }, output] = [inputs.in_x, outputs.out_result];
    const spent = new ErrorBudget(output.fraction).chargeUlps('final rounding', 0.5);
    const start = { firstStep: 2, reach: 0.347, shortest: 2, longest: 4, startError: 2 };
    const kernel = planner({ base: 'e', spent, maxError, arch, target }, start, 1);
    return {
      body({ in_x }) {
        heading('form the vector whose hyperbolic angle is wanted');
        const negative = in_x.isNegative();
        const below = unsigned(in_x.field(fraction, fraction), fraction);
        const near = select(negative, below, constant(1, fraction).sub(below));
        const { mantissa, shift } = toMantissa(near.field(fraction, fraction + 1));
        const far = constant(2, fraction).sub(near).truncate(kernel.fraction);
        const scaled = mantissa.truncate(kernel.fraction);
        // For a negative x the two change places.
        const y = select(negative, scaled, far).sub(select(negative, far, scaled));
        const halfLogarithm = (address: number): Real => LN2.mul(address >> 1).div(address % 2 ? -2 : 2);
        const z = rom(concat(shift.bits, negative), halfLogarithm, kernel.angleFraction).means('+-shift * ln 2 / 2');
        const angle = kernel.angleOf({ x: far.add(scaled), y, z });

        heading('round and clamp');
        const outsideDomain = in_x.ge(1).or(in_x.le(-1));
        const [least, most] = [output.min, output.max].map((end) => Fixed.ofUnits(end, output.fraction));
        const rounded = saturate(round(angle, output.fraction), output);
        return { out_result: select(outsideDomain, select(negative, least, most), rounded) };
      },
      budgets: { out_result: kernel.budget },
      parameters: kernel.parameters,
    };
  };
