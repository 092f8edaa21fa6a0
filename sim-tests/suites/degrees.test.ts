import { expect, test } from 'vitest';
import { evaluate, generate, list } from '../../api/index.js';
import { CATALOG, expectFaithful, FLOAT_CATALOG, upTo } from './support.js';

const withAngles = list().filter(({ inputs, outputs }) =>
  [...inputs, ...outputs].some(({ name }) => name.endsWith('_angle')),
);
const hasAngle = (pair) => withAngles.some(({ name }) => name === pair.function);
const values = (request, inputs) =>
  evaluate({ ...request, angle: 'degrees' }, inputs).flatMap(({ outputs }) => outputs.map(({ value }) => value));

test('the catalog has angles', () => expect(withAngles.length).toBeGreaterThan(4));

test.each(CATALOG.filter(hasAngle))('$function by $method in fixed point', async (pair) => {
  const core = generate({ function: pair.function, method: pair.method, format: 'q10.2', angle: 'degrees' });
  await expectFaithful(core, upTo(300, core));
});

test.each(FLOAT_CATALOG.filter(hasAngle))('$function by $method in floating point', async (pair) => {
  for (const format of ['e3m2', 'f16']) {
    const core = generate({ function: pair.function, method: pair.method, format, angle: 'degrees' });
    await expectFaithful(core, upTo(512, core));
  }
});

test.each(['q9.7', 'uq9.7'])('the oscillator counts modulo 360 in %s', async (angleFormat) => {
  const request = { function: 'nco', angle: 'degrees', angleFormat };
  const { sfdr } = await expectFaithful(request, { count: 1000 });
  expect(sfdr.dBc).toBeGreaterThan(90);
  const sines = values(request, Array(6).fill([150, 0]).flat()).filter((_, i) => i % 2 === 0);
  expect([sines[1], sines[5]]).toEqual(['0.5', '0.5']);
});

test('exact values come out exactly', () => {
  expect(values({ function: 'sincos', format: 'q10.6', outputs: 'sin' }, [30, -330])).toEqual(['0.5', '0.5']);
  expect(values({ function: 'sincos', outputs: 'cos' }, [300])).toEqual(['0.5']);
  const sines = values({ function: 'sincos', format: 'f32', outputs: 'sin' }, [30, 180, -180, 45 * 2 ** 30, 270]);
  expect(sines).toEqual(['0.5', '0', '-0', '0', '-1']);
  expect(values({ function: 'atan2' }, [0.5, -0.5, 0, -1])).toEqual(['135', '180']);
  expect(values({ function: 'atan2', format: 'e3m2' }, [0, 0, 0, 0.0625])).toEqual(['0', '0']);
  expect(values({ function: 'atan', format: 'f16' }, [1, '-inf'])).toEqual(['45', '-90']);
});
