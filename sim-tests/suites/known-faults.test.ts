// Faults that other cores and generators have had, each tried on every method that could have it.
import { describe, expect, test } from 'vitest';
import { contractOf } from '../../api/generate.js';
import { evaluate, generate } from '../../api/index.js';
import { ARCHITECTURES, range, Simulator } from '../../dsl/index.js';
import { checkCore } from '../check-core.js';
import { cosimulate } from '../cosimulation.js';
import { CATALOG, expectFaithful } from './support.js';

const methodsOf = (name) => CATALOG.filter((pair) => pair.function === name).map(({ method }) => method);
const lsb = (units) => BigInt.asUintN(16, BigInt(units));
const outputs = (request, values) => evaluate(request, values)[0].outputs;
const ULP = 2 ** -15;

describe.each(methodsOf('polar'))('polar by %s', (method) => {
  const core = generate({ function: 'polar', method });

  test('leaves no gain in the magnitude', () => {
    expect(outputs(core, [lsb(3), lsb(4)])[0].bits).toBe('0x00005');
  });

  test('takes the most negative input', () => {
    const [magnitude, angle] = outputs(core, [-1, -1]);
    expect(Math.abs(Number(magnitude.value) - Math.SQRT2)).toBeLessThan(ULP);
    expect(angle.value).toBe('-0.75');
  });
});

describe.each(CATALOG.filter((pair) => ['polar', 'atan2', 'hypot'].includes(pair.function)))(
  '$function by $method',
  (pair) => {
    const core = generate({ function: pair.function, method: pair.method });

    test('is faithful on every short vector', async () => {
      const inputs = range(-20, 20).flatMap((x) => range(-20, 20).map((y) => [lsb(x), lsb(y)]));
      const findings = await checkCore(
        { ...core, contract: contractOf(core), declared: core.manifest },
        { stimulus: { count: inputs.length, inputs }, simulator: 'builtin', seed: 1 },
      );
      expect(findings).toMatchObject({ failures: [], count: 41 * 41 });
    });

    test('gives 0 for the zero vector', () => {
      for (const { value } of outputs(core, [0, 0])) expect(value).toBe('0');
    });
  },
);

test.each(methodsOf('atan2'))('atan2 by %s does not overflow inside', (method) => {
  const [angle] = outputs({ function: 'atan2', method }, [lsb(17177), lsb(-26325)]);
  expect(Math.abs(Number(angle.value) - Math.atan2(17177, -26325) / Math.PI)).toBeLessThan(ULP);
  expect(Number(angle.trueValue)).toBeCloseTo(0.81598, 5);
});

describe.each(CATALOG.filter((pair) => pair.function === 'sincos'))(
  'sincos by $method',
  ({ method, architectures }) => {
    const request = { function: 'sincos', method, arch: architectures.at(-1) };

    test('clamps +1 and keeps -1', () => {
      const results = evaluate(request, [0, 0.5, -1, -0.5]).map((result) => result.outputs.map(({ bits }) => bits));
      expect(results).toEqual([
        ['0x0000', '0x7fff'],
        ['0x7fff', '0x0000'],
        ['0x0000', '0x8000'],
        ['0x8000', '0x0000'],
      ]);
    });

    test.each(['pi', 'turns', 'radians'])(
      'is faithful on every angle code in %s, far past half a turn',
      async (angle) => {
        await expectFaithful({ ...request, format: 'q5.7', outFormat: 'q1.11', angle }, { exhaustive: true });
      },
    );

    test('has no mean error over a period', async () => {
      const run = await expectFaithful(request, { exhaustive: true });
      for (const { meanErrorUlps } of run.outputs) expect(Math.abs(meanErrorUlps)).toBeLessThan(0.02);
    });
  },
);

describe.each(ARCHITECTURES.filter((arch) => arch !== 'combinational'))('a %s core', (arch) => {
  const generated = generate({ function: 'sincos', method: 'cordic', width: 10, arch });
  const { netlist, latency, interval } = generated.core;

  /** Offers the angles 1, 2, 3 and so on without a pause, and logs the edges at which words move. */
  function stream(cycles, takes) {
    const simulator = new Simulator(netlist);
    simulator.tick({ reset: true });
    const [taken, results] = [[], []];
    for (let edge = 0; edge < cycles; edge++) {
      simulator.set('in_valid', 1n);
      simulator.set('in_angle', BigInt(taken.length + 1));
      simulator.set('out_ready', takes(edge) ? 1n : 0n);
      if (simulator.get('out_valid') && takes(edge)) results.push({ edge, sine: simulator.get('out_sin') });
      if (simulator.get('in_ready')) taken.push(edge);
      simulator.tick();
    }
    return { taken, results };
  }

  test('loses and repeats nothing while out_ready stays low', () => {
    const { results } = stream(700, (edge) => edge >= 500);
    const expected = evaluate(generated, range(1, results.length).map(BigInt)).map(({ outputs }) =>
      BigInt(outputs[0].bits),
    );
    expect(results.length).toBeGreaterThan(10);
    expect(results.map(({ sine }) => sine)).toEqual(expected);
  });

  test("keeps the manifest's latency and interval, back to back", () => {
    const { taken, results } = stream(200, () => true);
    expect(generated.manifest).toMatchObject({ latency, interval });
    expect(results.map(({ edge }) => edge - latency)).toEqual(taken.slice(0, results.length));
    expect(taken).toEqual(taken.map((_, i) => i * interval));
  });

  test('shows no X on Icarus after one cycle of reset', async () => {
    function* driver() {
      for (let edge = 0; edge <= latency + 1; edge++)
        yield { reset: edge === 0, inputs: [edge === 1 ? 1n : 0n, 5n, 1n] };
    }
    const cycles = [];
    for await (const batch of cosimulate({ netlist, rtl: generated.rtl, simulator: 'icarus' }, driver()))
      cycles.push(...batch);
    expect(cycles[0].outputs).toContain(undefined);
    for (const { outputs } of cycles.slice(1)) expect(outputs.slice(0, 2)).not.toContain(undefined);
    expect(cycles.at(-1).outputs).toEqual([1n, 1n, ...cycles.at(-1).model.slice(2)]);
  });
});
