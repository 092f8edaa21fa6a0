import { fixed, range, select, Step, type Bits, type Fixed } from '../../../dsl/index.js';
import { inCarrySave, type CarrySave, type CarrySaveVector, type TcordicPlan } from './kernel.js';

/**
 * Steps i and i + 1 at once, by Zhu's equation (6), so that no shifter waits for another:
 *
 *     x' = x - s t x 2^-(2i+1) - (s + t/2) y 2^-i        y' = y - s t y 2^-(2i+1) + (s + t/2) x 2^-i
 *
 * Six words are cut and three last places added back, where two single steps have four and two.
 */
function doubleStep({ x, y }: CarrySaveVector, i: Step, s: Bits, t: Bits, plan: TcordicPlan): CarrySaveVector {
  const cut = (word: Fixed, subtract: Bits): Fixed => word.truncate(plan.fraction).invertIf(subtract);
  const coordinate = (own: CarrySave, other: CarrySave, first: Bits, second: Bits): CarrySave => {
    const turns = [other.sum, other.carry].flatMap((word) => {
      const shifted = word.shr(i);
      return [cut(shifted, first), cut(shifted.shr(1), second)];
    });
    const crossed = [own.sum, own.carry].map((word) => cut(word.shr(i.map((k) => 2 * k + 1)), s.xor(t).not()));
    return inCarrySave([own.sum, own.carry, ...turns, ...crossed, fixed(3).shr(plan.fraction)], plan);
  };
  return { x: coordinate(x, y, s, t), y: coordinate(y, x, s.not(), t.not()) };
}

export type Rotation = { readonly shift: number; readonly forward: Bits };

/**
 * Rotations commute and their directions are known beforehand. So the repeated steps, and the first if one is left
 * over, are wired in before the loop. The rest are evenly spaced pairs, whose shifters the loop's counter steers.
 */
export function inPairs(steps: readonly Rotation[]): { wired: Rotation[]; pairs: Rotation[][] } {
  const distinct = steps.filter(({ shift }, k) => shift !== steps[k + 1]?.shift);
  const paired = distinct.slice(distinct.length % 2);
  return {
    wired: steps.filter((step) => !paired.includes(step)),
    pairs: range(0, paired.length / 2 - 1).map((k) => paired.slice(2 * k, 2 * k + 2)),
  };
}

/** The vector after a cycle of a loop that takes one pair a cycle, and may go on when the pairs are done. */
export function afterPair(
  vector: CarrySaveVector,
  pairs: readonly Rotation[][],
  cycle: Step,
  plan: TcordicPlan,
): CarrySaveVector {
  const hasPair = (each: number): boolean => each < pairs.length;
  const pair = new Step(cycle.values.filter(hasPair), cycle.counter).map((each) => pairs[each]);
  if (pair.values.length === 0) return vector;
  const [s, t] = pair.pick((steps) => steps.map(({ forward }) => forward));
  const shift = pair.map(([first]) => first.shift);
  const turned = doubleStep(vector, shift, s, t, plan);
  return select(cycle.test(hasPair), turned, vector);
}
