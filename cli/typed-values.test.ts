import { expect, test } from 'vitest';
import { evaluate } from '../api/index.js';
import { arcsmith, ROOT } from '../sim-tests/suites/command-line.js';
import { inFolder } from '../sim-tests/suites/support.js';

const inputsOf = (request, values) => evaluate(request, values).map(({ inputs }) => inputs[0].bits);

test('eval takes negative values of every kind, before and after its options', () => {
  const { stdout } = arcsmith('eval exp -inf --format f16 -pi/4 -0x1p1 --json -1/4 -nan', ROOT);
  const bits = JSON.parse(stdout).results.map(({ inputs }) => inputs[0].bits);
  expect(bits).toEqual(['0xfc00', '0xba48', '0xc000', '0xb400', '0x7e00']);
});

test.each([
  ['pi', '0x02ab'],
  ['turns', '0x0155'],
  ['radians', '0x0861'],
])('pi/6 and 30deg are that angle in %s', (angle, bits) => {
  const spellings = ['pi/6', '2*PI/12', '0.5pi / 3', '\u03c0/6', '30deg', '30\u00b0'];
  expect(inputsOf({ function: 'sincos', format: 'q4.12', angle }, spellings)).toEqual(spellings.map(() => bits));
});

test('pi is right to the last bit of binary64, and what is no number is refused', () => {
  expect(inputsOf({ function: 'sqrt', format: 'f64' }, ['pi', '1/3'])).toEqual([
    '0x400921fb54442d18',
    '0x3fd5555555555555',
  ]);
  for (const text of ['pi/0', '/2', 'deg', '30deg', '2*', 'pi2', '1.2.3/4'])
    expect(() => evaluate({ function: 'sqrt', format: 'q8.0' }, [text]), text).toThrow(/is no value/);
});

test('a format and a frequency may be spelt as elsewhere, on the command line and in a project file', () => {
  const cores = [
    { function: 'atan', format: 'sfix8_En7', frequency: '0.25 GHz' },
    { function: 'sincos', format: 'half', maxAngle: 'pi/2' },
  ];
  return inFolder([{ name: 'arcsmith.config.json', text: JSON.stringify({ cores }) }], (folder) => {
    const built = arcsmith('build --json', folder);
    expect(built.stderr).toBe('sfix8_En7 means q1.7\nhalf means f16\n');
    const generated = arcsmith('generate atan --format Q7 --frequency 250MHz --json', folder);
    expect(generated.stderr).toBe('Q7 means q1.7\n');
    expect(JSON.parse(generated.stdout)).toEqual(JSON.parse(built.stdout).cores[0]);
    expect(JSON.parse(generated.stdout).command).toContain('--frequency 250 ');
  });
});

test('--max-angle pi takes in the float that stands for pi, and no more than its neighbour', () => {
  const request = { function: 'sincos', format: 'f32', maxAngle: 'pi', outputs: 'cos' };
  expect(evaluate(request, ['pi', '0x40490fdd']).map(({ outputs }) => outputs[0].value === 'nan')).toEqual([
    false,
    true,
  ]);
});

test('eval shows the bits of a design that has no reference', () => {
  const text = `import { defineDesign } from 'arcsmith';
    import { q } from 'arcsmith/dsl';
    export default defineDesign({ name: 'twice', inputs: { in_a: q(8) }, outputs: { out_y: q(9) }, body: ({ in_a }) => ({ out_y: in_a.add(in_a) }) });`;
  return inFolder([{ name: 'twice.ts', text }], (folder) => {
    expect(arcsmith('eval twice.ts -3', folder).stdout).toMatch(/out_y +q9.0 +0x1fa +-6\n$/);
  });
});
