import { describe, expect, test } from 'vitest';
import { generate } from '../../../api/index.js';
import { bits, concat, defineModule, q, range, Simulator, total, type Bits, type Fixed } from '../../../dsl/index.js';
import { expectFaithful } from '../../../sim-tests/suites/support.js';
import { branchingZeroing, doubleStepZeroing } from '../branching/zeroing.js';
import { redundantZeroing } from './predicted-zeroing.js';
import { OCTANT } from './sincos-rotate.js';
import { directionsOf, type Zeroing } from './zeroing.js';

const ANGLE = q(-1, 13);
const [LAST_SHIFT, ANGLE_FRACTION] = [10, 17];

const zeroingIn = (arch, target) => (lastShift, fraction) =>
  redundantZeroing(OCTANT)(lastShift, fraction, { arch, target });
const estimating = zeroingIn('iterative', 'asic');

/** Every angle of an octant either way, in radians, with the directions that `watch` brings out: 1 is anticlockwise. */
function sweep(watch: (z: Fixed) => Bits[]): { angle: number; words: number[][] }[] {
  let words: Bits[] = [];
  const { netlist } = defineModule({
    name: 'm',
    inputs: { z: ANGLE },
    outputs: { all: 256 },
    body: ({ z }) => ({ all: concat(...(words = watch(z.truncate(ANGLE_FRACTION))).toReversed()).zeroExtend(256) }),
  });
  const simulator = new Simulator(netlist);
  return range(0, 2 ** ANGLE.width - 1).map((pattern) => {
    simulator.set('z', BigInt(pattern));
    const digits = Array.from(simulator.get('all').toString(2).padStart(256, '0'), (bit) => (bit === '1' ? -1 : 1));
    return {
      angle: Math.PI * Number(ANGLE.decode(BigInt(pattern))) * 2 ** -ANGLE.fraction,
      words: words.map(({ width }) => digits.splice(digits.length - width).reverse()),
    };
  });
}

function turnedBy({ steps }: Zeroing, directions: readonly number[]): number {
  const shifts = steps.flat();
  return total(directions.map((direction, k) => direction * Math.atan(2 ** -shifts[k])));
}

describe.each([
  ['redundant', estimating],
  ['branching', branchingZeroing],
  ['double-step', doubleStepZeroing],
])('%s', (method, scheme) => {
  test('leaves no more of the angle than its analysis says, and not much less', () => {
    const zeroing = scheme(LAST_SHIFT, ANGLE_FRACTION);
    const left = sweep((z) => [directionsOf(zeroing, z)]).map(
      ({ angle, words }) => angle - turnedBy(zeroing, words[0]),
    );
    const largest = Math.max(...left.map(Math.abs));
    expect(largest).toBeLessThanOrEqual(zeroing.error);
    expect(largest).toBeGreaterThan(0.6 * zeroing.error);
  });

  test.each(method === 'redundant' ? ['sincos', 'polar'] : ['sincos'])('%s has no carry chain in a row', (name) => {
    const wideAdders = (width: number): number =>
      generate({ function: name, method, width, arch: 'combinational' }).core.netlist.cells.filter(
        ({ operation, width: columns }) => operation.op === 'add' && columns > 12,
      ).length;
    // A prediction takes two more for the angle that is left, or one for the leading digits of y.
    const predicting = method === 'redundant' ? { sincos: 2, polar: 1 }[name] : 0;
    expect(wideAdders(32)).toBeLessThanOrEqual(4 + predicting);
    expect(wideAdders(32)).toBe(wideAdders(20));
  });
});

test('predicted directions leave no more of the angle than their analysis says, and overlapping changes none', () => {
  const [overlapped, plain] = ['asic', 'ice40'].map((target) =>
    zeroingIn('pipelined', target)(LAST_SHIFT, ANGLE_FRACTION),
  );
  const runs = sweep((z) => [directionsOf(overlapped, z), directionsOf(plain, z)]);
  expect(runs.filter(({ words }) => words[0].join() !== words[1].join())).toEqual([]);
  const largest = Math.max(...runs.map(({ angle, words }) => Math.abs(angle - turnedBy(plain, words[0]))));
  expect(largest).toBeLessThanOrEqual(plain.error);
  expect(largest).toBeGreaterThan(0.6 * plain.error);
});

test('redundant takes wrong directions, and its repeats make up for them', () => {
  const zeroing = estimating(LAST_SHIFT, ANGLE_FRACTION);
  const shifts = zeroing.steps.flat();
  const repeat = shifts.findIndex((shift, k) => shift === shifts[k - 1]);
  const runs = sweep((z) => [directionsOf(zeroing, z)]);
  // In angles of the repeated step. An exact sign would never leave more than one.
  const mostLeft = (taken: number): number =>
    Math.max(...runs.map(({ angle, words }) => Math.abs(angle - turnedBy(zeroing, words[0].slice(0, taken))))) /
    Math.atan(2 ** -shifts[repeat]);
  expect(mostLeft(repeat)).toBeGreaterThan(1.25);
  expect(mostLeft(repeat + 1)).toBeLessThan(1.05);
});

test.each([
  ['branching', branchingZeroing],
  ['double-step', doubleStepZeroing],
])('in %s, branches start, continue, and end in favour of either module', (_, scheme) => {
  const zeroing = scheme(LAST_SHIFT, ANGLE_FRACTION);
  // Each module carries the directions that it has taken. They differ between the two just while a branching lasts.
  const runs = sweep((z) => {
    const held: Bits[] = [];
    zeroing.run(z, bits(0, 0), (taken, rotations) => {
      held.push(taken);
      return concat(...rotations.map(({ clockwise }) => clockwise).toReversed(), taken);
    });
    return held;
  });

  const stories = runs.map(({ words }) => {
    const at = (step: number, module: number): string => words[2 * step + module].join();
    const events = range(1, zeroing.steps.length - 1).map((step) => {
      const [was, is] = [step - 1, step].map((each) => at(each, 0) !== at(each, 1));
      const [ahead, behind] = [0, 1].map((module) => at(step, module).startsWith(at(step - 1, module)));
      if (!was) return is ? 'start' : 'agree';
      if (is && ahead && behind) return 'continue';
      return `${ahead ? 'ahead' : 'behind'}-wins${is ? ' start' : ''}`;
    });
    return events.join(' ');
  });
  for (const story of [
    'start ahead-wins',
    'start behind-wins',
    'wins start',
    'wins agree',
    'start continue continue',
  ]) {
    expect(stories.filter((each) => each.includes(story)).length, story).toBeGreaterThan(0);
  }
  for (const winner of ['ahead', 'behind']) {
    expect(stories.filter((each) => each.includes(`continue ${winner}-wins`)).length, winner).toBeGreaterThan(0);
  }
});

test.each([
  ['sincos', 'branching'],
  ['sincos', 'double-step'],
  ['atan2', 'redundant'],
])('%s by %s meets a bound close to half an ulp', async (name, method) => {
  const run = await expectFaithful({ function: name, method, width: 8, maxError: 0.52 }, { count: 256 });
  expect(run.errorBoundUlps).toBeLessThanOrEqual(0.52);
});
