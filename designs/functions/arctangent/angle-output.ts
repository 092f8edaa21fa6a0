import { saturate, uq, type Fixed, type Format } from '../../../dsl/index.js';
import { turnBits, type AngleUnit } from '../../shared/angle.js';

/** A rounded angle in its port's format. It wraps where the format spans a whole turn, and is clamped where not. */
export function toAngleFormat(angle: Fixed, unit: AngleUnit, format: Format): Fixed {
  const turn = turnBits(unit);
  if (turn === undefined || format.integer < turn) return saturate(angle, format);
  return angle.wrap(format.signed ? format : uq(turn, format.fraction));
}
