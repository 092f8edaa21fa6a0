import { describe, expect, test } from 'vitest';
import { evaluate, generate, verify, type CoreRequest } from '../../../../api/index.js';
import { FloatFormat } from '../../../../dsl/index.js';
import { hardestRadians } from '../../../../sim-tests/inputs/float-hard.js';
import { expectClaimsHold, expectFaithful } from '../../../../sim-tests/suites/support.js';
import { ANGLE_UNITS } from '../../../shared/angle.js';

const CORES = [
  { method: 'table-taylor', arch: 'combinational' },
  { method: 'tcordic', arch: 'combinational' },
  { method: 'tcordic', arch: 'iterative' },
] as const;

const sincos = (request: Omit<CoreRequest, 'function'>): CoreRequest => ({ function: 'sincos', ...request });

const resultsOf = (request: CoreRequest, angles: readonly (string | bigint)[]): string[][] =>
  evaluate(request, angles).map(({ outputs }) => outputs.map(({ bits }) => bits));

describe.each(CORES)('floating-point sincos by $method, $arch', (core) => {
  test('is faithful next to the multiples of pi/2 in every binade of f32', () => {
    const rows = evaluate(sincos({ ...core, format: 'f32' }), hardestRadians(new FloatFormat(8, 23)));
    expect(rows[0].inputs[0].bits).toBe('0x6f79be45');
    for (const { outputs } of rows) for (const { errorUlps } of outputs) expect(Math.abs(errorUlps)).toBeLessThan(1);
  });

  test('gives the exact values, zeros and NaN of sinPi and cosPi', () => {
    const angles = ['0', '0x8000', '0.5', '-0.5', '1', '-1', '1.5', '-3', '1025', '65504', '0xfc00', '0x7e01'];
    expect(resultsOf(sincos({ ...core, format: 'f16', angle: 'pi' }), angles).map(String)).toEqual([
      '0x0000,0x3c00',
      '0x8000,0x3c00',
      '0x3c00,0x0000',
      '0xbc00,0x0000',
      '0x0000,0xbc00',
      '0x8000,0xbc00',
      '0xbc00,0x0000',
      '0x8000,0xbc00',
      '0x0000,0xbc00',
      '0x0000,0x3c00',
      '0x7e00,0x7e00',
      '0x7e00,0x7e00',
    ]);
  });

  test.each(['sin', 'cos', 'select'] as const)('is faithful with --outputs %s', async (outputs) => {
    const angle = ANGLE_UNITS[(CORES.indexOf(core) + outputs.charCodeAt(1)) % ANGLE_UNITS.length];
    await expectFaithful(sincos({ ...core, format: 'e4m4', angle, outputs }), { exhaustive: true });
  });

  test.each([0.6, 4])('keeps to --max-error %d', async (maxError) => {
    const run = await verify(sincos({ ...core, format: 'e5m9', maxError }), { count: 300 });
    expect(run.failures).toEqual([]);
    expect(run.errorBoundUlps).toBeLessThanOrEqual(maxError);
  });
});

test('table-taylor is faithful next to the diagonals, where the leading bits may name the farther axis', () => {
  const halved = hardestRadians(new FloatFormat(8, 23)).map((pattern) => pattern - (1n << 23n));
  const rows = evaluate(sincos({ method: 'table-taylor', arch: 'combinational', format: 'f32' }), halved);
  for (const { outputs } of rows) for (const { errorUlps } of outputs) expect(Math.abs(errorUlps)).toBeLessThan(1);
});

test.each(ANGLE_UNITS)('table-taylor is faithful on every angle of two short formats, in %s', async (angle) => {
  for (const format of ['e3m2', 'e5m6']) {
    const core = generate(sincos({ method: 'table-taylor', arch: 'combinational', format, angle }));
    await expectFaithful(core, { exhaustive: true });
    expectClaimsHold(core, 200);
  }
});

test.each(ANGLE_UNITS)('--max-angle gives NaN beyond it and nowhere else, in %s', async (angle) => {
  for (const maxAngle of [1e-9, 0.3, 4, 1e9]) {
    const request = sincos({ method: 'table-taylor', arch: 'combinational', format: 'e5m3', angle, maxAngle });
    await expectFaithful(request, { exhaustive: true });
  }
});

test("table-taylor takes Liang's table of 13 bits at first order", async () => {
  const request = { method: 'table-taylor', format: 'f32', angle: 'turns', outputs: 'sin' } as const;
  const core = generate(sincos({ ...request, tableBits: 13, order: 1, latency: 4 }));
  expect(core.manifest.parameters).toMatchObject({ tableBits: 13, order: 1 });
  await expectFaithful(core, { count: 500 });
});

test('table-taylor takes a small table, and refuses one that is too small', async () => {
  const request = sincos({ method: 'table-taylor', format: 'f32', angle: 'pi', arch: 'combinational', order: 2 });
  const core = generate({ ...request, tableBits: 7 });
  expect(core.manifest.parameters).toMatchObject({ tableBits: 7, order: 2 });
  await expectFaithful(core, { count: 500 });
  expect(() => generate({ ...request, tableBits: 2 })).toThrow(/raise --table-bits or --order/);
});

test('iterative tcordic takes at most 36 cycles in f64, and is right at its worst cancellation', () => {
  const core = generate(sincos({ method: 'tcordic', format: 'f64', arch: 'iterative' }));
  expect(core.manifest.latency).toBeLessThanOrEqual(36);
  const [{ inputs, outputs }] = evaluate(core, hardestRadians(new FloatFormat(11, 52)).slice(0, 1));
  expect(inputs[0].bits).toBe('0x7506ac5b262ca1ff');
  for (const { errorUlps } of outputs) expect(Math.abs(errorUlps)).toBeLessThan(1);
});
