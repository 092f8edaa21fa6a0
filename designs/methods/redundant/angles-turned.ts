import { romTerm } from '../../../dsl/blocks/rom.js';
import { range, real, type Bits, type Real, type Term } from '../../../dsl/index.js';

/** As many as the smallest look-up table has inputs. In gates too, such a table costs less than the rows that it saves. */
const STEPS_PER_TABLE = 4;

/** Each is rounded once. */
export const tablesFor = (steps: number): number => Math.ceil(steps / STEPS_PER_TABLE);

/** The total of `angles`, each negated where its bit of `minus` is 1, as terms to be summed. */
export const anglesTurned = (minus: Bits, angles: readonly Real[], fraction: number): Term[] =>
  range(0, tablesFor(angles.length) - 1).map((table) => {
    const low = table * STEPS_PER_TABLE;
    const group = angles.slice(low, low + STEPS_PER_TABLE);
    const entries = group.reduce(
      (sums, angle) => [...sums.map((sofar) => sofar.add(angle)), ...sums.map((sofar) => sofar.sub(angle))],
      [real(0)],
    );
    const address = minus.slice(low + group.length - 1, low).named(`directions_${table}`);
    return romTerm(address, entries, fraction, `turned_${table}`, 'the total of the angles of these steps');
  });
