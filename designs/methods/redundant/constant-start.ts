import { concat, Real, rom, type Bits, type Fixed } from '../../../dsl/index.js';
import { crossOf, type Axis, type CoordinateSystem } from './systems.js';

/** A start vector that is one of a few constants. */
export interface ConstantStart {
  readonly choice: Bits;
  readonly vectors: readonly Readonly<Record<Axis, Fixed>>[];
}

/** So many steps leave a constant vector in few enough states that rows of adders would only spell out their table. */
export const CONSTANT_STEPS = 3;

/** The vector after steps with these shifts, exact but for one rounding, which is less than their rows would lose. */
export function turnedConstant(
  { choice, vectors }: ConstantStart,
  clockwise: Bits,
  shifts: readonly number[],
  { system, fraction }: { system: CoordinateSystem; fraction: number },
): Record<Axis, Fixed> {
  const turned = (vector: Record<Axis, Real>, factor: number): Record<Axis, Real> => {
    const coordinate = (own: Axis): Real => {
      const { other, subtracts } = crossOf(system, own);
      return vector[own].add(vector[other].mul(subtracts ? -factor : factor));
    };
    return { x: coordinate('x'), y: coordinate('y') };
  };
  const states = shifts.reduce(
    (before, shift) => [1, -1].flatMap((sign) => before.map((vector) => turned(vector, sign * 2 ** -shift))),
    vectors.map(({ x, y }) => ({ x: Real.exact(x.min, -x.fraction), y: Real.exact(y.min, -y.fraction) })),
  );
  const address = concat(clockwise, choice);
  const tableOf = (axis: Axis): Fixed =>
    rom(address, (state) => states[state][axis], fraction).means(`${axis} after the first ${shifts.length} steps`);
  return { x: tableOf('x').named('x_early'), y: tableOf('y').named('y_early') };
}
