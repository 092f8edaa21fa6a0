import { addSubModulo, fromBinary, leadingDigits, namedDigits, shiftedLeft } from '../../../dsl/blocks/signed-digit.js';
import { heading, loop } from '../../../dsl/index.js';
import { angleTableError, stepAngle } from '../../shared/circular.js';
import { afterStep, integerDigits, largestOf, mostOf, repeatedSteps, type Residual } from './repeated-steps.js';
import { scaleAt, scaledAngle, type Zeroing } from './zeroing.js';

/** Takes each direction from an estimate of the sign, and repeats steps to make up for the wrong ones. */
export function redundantZeroing(lastShift: number, angleFraction: number): Zeroing {
  let residual: Residual = { last: Math.PI / 4, above: 0, below: 0 };
  let drift = 0;
  const steps = repeatedSteps(1, lastShift).map((step) => {
    const unit = Math.PI * 2 ** -scaleAt(step.shift);
    const blind = step.shift === 1 ? 0 : unit * 2 ** -step.lookahead;
    const { last, above, below } = residual;
    const integer = integerDigits(-(last + below + drift) / unit, (last + above + drift + blind) / unit);
    residual = afterStep(residual, step, drift, blind);
    drift += Math.PI * angleTableError(step.shift, step.shift, 'pi', angleFraction);
    return { ...step, integer };
  });
  const modulus = Math.max(...steps.map(({ integer }) => integer));

  return {
    steps: steps.map(({ shift }) => [shift]),
    error: largestOf(residual),
    run(z, start, turn) {
      heading('drive the angle to zero by its estimated sign, and turn the vector');
      return loop(steps, { w: fromBinary(z.shl(scaleAt(1))), load: start }, ({ w, load }, step) => {
        const shift = step.map((each) => each.shift);
        const lookahead = mostOf(step, (each) => each.lookahead);
        const estimate = leadingDigits(w, lookahead, lookahead + mostOf(step, (each) => each.integer));
        const clockwise = estimate.msb.named('clockwise');
        const angle = scaledAngle(shift, (k) => stepAngle(k, 'pi'), angleFraction);
        const rest = namedDigits('w', addSubModulo(w, angle, clockwise.not(), modulus));
        const advance = step.map((each) => each.advance);
        return { w: shiftedLeft(rest, advance), load: turn(load, [{ clockwise, shift }]) };
      }).load;
    },
  };
}
