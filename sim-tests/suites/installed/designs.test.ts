import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Desk } from './install.js';

test.each([
  ['fir', '--sim icarus', /s\d+_delayed/],
  ['park', '--arch iterative --interface axis', /s\d+_beta/],
  ['legendre', '--latency 12 --target xc7', /s\d+_raised/],
])('the %s example builds and verifies with %s, lint-clean and with its own names', async (name, options, signal) => {
  const desk = await Desk.open();
  desk.write(`${name}.ts`, readFileSync(join(desk.installed, `examples/${name}.ts`)));
  expect(desk.ok(`arcsmith build ${name}.ts --verify --count 1000 ${options}`)).toMatch(`PASS ${name}`);
  expect(desk.read(`build/${name}.v`)).toMatch(signal);
  expect(desk.ok(`verilator --lint-only -Wall build/${name}.v`)).toBe('');
  expect(readdirSync(desk.folder).sort()).toEqual(['build', `${name}.ts`]);
});

const design = (result, more = 'reference: ({ a }) => ({ y: a.mul(3) }),') => `import { defineDesign } from 'arcsmith';
import { WORD } from './lib/word.js';
interface Unused { lines: 'that the compiler drops' }
export const triple = defineDesign({
  name: 'triple', inputs: { a: WORD }, outputs: { y: WORD },
  body: ({ a }) => ({ y: ${result} }),
  ${more}
});`;
const LIBRARY = {
  'lib/word.ts':
    "import { q } from 'arcsmith/dsl';\nimport size from './size.json';\nconsole.log(size);\nexport const WORD = q(size.bits, 4);\n",
  'lib/size.json': '{ "bits": 4 }',
};

test.each([
  ['a type error', design('a.plus(a)'), /^arcsmith: my design.ts:6:\d+: Property 'plus' does not exist/],
  ['a width mismatch', design('a.add(a).shr(1).wrap(WORD)'), /my design.ts:6: wrap to q4.4 would drop fraction bits/],
  [
    'a reference that throws',
    design('a', "reference() { throw new Error('oops'); },"),
    /my design.ts:7: the reference fails for a = 0x0: oops/,
  ],
  ['a result that does not fit its port', design('a.mul(a)'), /my design.ts:4: width mismatch at the port y/],
  ['a signal as a condition', design('a.isNegative() ? a : a'), /my design.ts:6:\d+: a signal is no condition/],
  ['no reference', design('a', ''), /triple has nothing to be checked against/],
])('%s is reported with its place', async (_, source, message) => {
  const desk = await Desk.open({ ...LIBRARY, 'my design.ts': source });
  expect(desk.run(['arcsmith', 'verify', 'my design.ts'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test('a design that differs from its reference fails, with a command that repeats the run', async () => {
  const desk = await Desk.open({ ...LIBRARY, 'my design.ts': design('a.mul(3).wrap(WORD)') });
  expect(desk.run(['arcsmith', 'verify', 'my design.ts', '--exhaustive'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(
      /^FAIL[^]*y is over its bound of 1 ulp on \d+ inputs[^]*arcsmith verify 'my design.ts' --sim builtin --exhaustive/,
    ),
  });
});
