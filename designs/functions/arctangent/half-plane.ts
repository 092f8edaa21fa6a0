import { constant, Fixed, heading, select, type Format } from '../../../dsl/index.js';
import { halfTurn, type AngleUnit } from '../../shared/angle.js';
import type { Vector } from '../../shared/circular.js';

/**
 * Turns a vector with x < 0 by half a turn, and starts z at the angle that this took away. The one's complement
 * leaves each coordinate within one last place of `fraction`; z is off by the rounding of half a turn.
 *
 * z also carries half a last place of `output`, so that truncating it later rounds it. Below the axis it carries a
 * shade less, which sends ties away from zero and leaves no bias.
 */
export function toRightHalfPlane(
  { x, y }: { x: Fixed; y: Fixed },
  { fraction, unit, angleFraction }: { fraction: number; unit: AngleUnit; angleFraction: number },
  output: Format,
): Vector {
  heading('turn the vector into the right half plane');
  const left = x.isNegative();
  const below = y.isNegative();
  const half = constant(halfTurn(unit), angleFraction);
  const roundUp = Fixed.ofUnits(1n, output.fraction + 1).truncate(angleFraction);
  const roundDown = roundUp.sub(Fixed.ofUnits(1n, angleFraction));
  return {
    x: x.truncate(fraction).invertIf(left).within([0, x.magnitude]),
    y: y.truncate(fraction).invertIf(left),
    z: select(left, select(below, roundDown.sub(half), roundUp.add(half)), select(below, roundDown, roundUp)),
  };
}
