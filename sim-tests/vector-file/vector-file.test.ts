import { expect, test } from 'vitest';
import { verify } from '../../api/index.js';
import { parseFloatFormat, q } from '../../dsl/index.js';
import { inFolder } from '../suites/support.js';
import { readVectors } from './index.js';

const HYPOT = { inputs: { in_x: q(12, 4), in_y: q(12, 4) }, outputs: { out_result: q(13, 4) } };
const withFile = (text, use) => inFolder([{ name: 'v.csv', text }], (folder) => use(`${folder}/v.csv`));
const read = (text, contract = HYPOT, raw = undefined) =>
  withFile(text, (path) => {
    const { inputs, expected } = readVectors(path, contract, raw);
    const results = [...(expected ?? [])];
    return [...inputs].map((word, i) => [...word, ...(results[i]?.outputs ?? [])]);
  });

const CLEAN = 'in_x,in_y,out_result\n1.5,-2,2.5\n0x0010,0x1.8p1,\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each(
  Object.entries({
    clean: CLEAN,
    'a byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16 with tabs': utf16(`\ufeff${CLEAN.replaceAll(',', '\t')}`),
    'big-endian UTF-16 with no mark': utf16(CLEAN).swap16(),
    'a title in a code page': Buffer.from(`Pr\u00fcfung of in_x,,\n,,\n${CLEAN}`, 'latin1'),
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    CR: CLEAN.replaceAll('\n', '\r'),
    'semicolons and decimal commas': 'sep=;\nin_x;in_y;out_result\n1,5;-2;2,5\n0x0010;0x1.8p1;\n',
    'quoted decimal commas': '"in_x","in_y","out_result"\n"1,5","\u22122","2,5"\n"0x0010","3",""\n',
    'blank lines, spaces and capitals': '\n IN_X , In_Y , OUT_RESULT \n\n 1.5 , -2 , 2.5E0 \n,,\n0X0010 , 0X1.8P+1\n\n',
    "NumPy's savetxt": '# in_x in_y out_result\n1.500000000000000000e+00 -2.000e+00  2.5e+00\n# more\n1 3\n',
    'other columns, in another order': ',out_result,notes,in_y,in_x,\n0,2.5,"a, b\nc",-2,1.5,\n1,,,3,1,\n',
  }),
)('reads %s', async (_, text) => {
  expect(await read(text)).toEqual([
    [0x18n, 0xffe0n, 0x28n],
    [0x10n, 0x30n, undefined],
  ]);
});

test.each([
  ['decimal', 'in_x,in_y,out_result\n24,-32,40\n16,48,\n'],
  ['decimal', '2.4000000e+01 65504 40.0\n16 48\n'],
  ['hex', 'in_y;in_x;out_result\nFFE0;0018;00028\n30;0x10;\n'],
  ['hex', '// 0x00000000\n@0\n0018 ffffffe0 00028\n0010 0030\n'],
])('reads raw %s codes in %j', async (raw, text) => {
  expect(await read(text, HYPOT, raw)).toEqual([
    [0x18n, 0xffe0n, 0x28n],
    [0x10n, 0x30n, undefined],
  ]);
});

test.each([
  [undefined, 'in_x,in_y\n8192,1\n', /the range is .* give --raw decimal/],
  [undefined, 'in_x,in_y\n7fff,1\n', /give --raw hex/],
  ['decimal', '1.5,1\n', /line 1, column 1: .*whole numbers/],
  ['decimal', '1,-32769\n', /line 1, column 2: .*does not fit/],
  ['hex', '1,1xxx\n', /hex digits/],
  ['hex', '1\n', /no column in_y/],
  ['hex', '1,1,1,1\n', /ports for only 3 columns/],
])('with raw codes %s, refuses %j', (raw, text, message) => expect(read(text, HYPOT, raw)).rejects.toThrow(message));

test.each(['\n', '\r\n', '\r'])(
  'a file of many chunks keeps its rows and line numbers, with the line end %j',
  async (end) => {
    const rows = Array.from({ length: 30_000 }, (_, i) => `${i % 2000},1,${i % 7}`);
    const text = ['in_x,in_y,out_result', ...rows, ''].join(end);
    await withFile(utf16(text), (path) => {
      const { count, inputs, expected } = readVectors(path, HYPOT);
      expect([count, [...expected].at(-1).source]).toEqual([30_000, `${path}, line 30001`]);
      expect([...inputs].findIndex(([x], i) => x !== BigInt(16 * (i % 2000)))).toBe(-1);
    });
  },
);

test('reads decimal commas in a single column, and decimals beyond a double', async () => {
  const contract = { inputs: { in_x: parseFloatFormat('f128') }, outputs: {} };
  expect(await read('in_x\n0,1\n-Inf\n', contract)).toEqual([[0x3ffb999999999999999999999999999an], [0xffffn << 112n]]);
});

test.each([
  ['in_x,in_y\n1,2\n\n1,2048\n', /v.csv, line 4, column 2: "2048" .* the range is -2048 to 2047.9375/],
  ['in_x,in_y\n0x10000,1\n', /line 2, column 1: .* more than 16 bits/],
  ['in_x,in_y\n1,\n', /line 2, column 2: in_y is empty/],
  ['in_x,in_y\n1,5,2,5\n', /line 2, column 3: .*decimal commas need semicolons/],
  ['in_x\tin_y\n1,234\t1\n', /line 2, column 1: "1,234" is ambiguous/],
  ['in_x;in_y\n1;1.234\n', /line 2, column 2: "1.234" is ambiguous/],
  ['in_x;in_y\n0,5;1\n0.5;1\n', /line 3, column 1: "0.5" has a decimal point, but earlier/],
  ['in_x,in_y\n7fff,1\n', /line 2, column 1: .*0x and a bit pattern/],
  ['in_x,in_y,out_reslut\n1,1,1\n', /line 1, column 3: .*did you mean out_result/],
  ['in_x,in_y,IN_X\n1,1,1\n', /line 1, column 3: in_x is there twice/],
  ['in_x,in_y\n1,1\n#DIV/0!,1\n', /line 3, column 1: "#DIV/],
  ['in_x\n1\n', /line 1: the header has no column in_y/],
  ['in_x,in_y\n1,1\n"1,1\n1,1\n', /line 3: a quotation mark is never closed/],
  ['1,2\n', /no header .* names the ports in_x, in_y/],
  ['in_x,in_y\n', /no vectors/],
  ['PK\x03\x04\0\0', /save it as CSV/],
])('refuses %j', (text, message) => expect(read(text)).rejects.toThrow(message));

test("either of the true value's neighbours may be expected, and nothing else", async () => {
  // The length of (1, 1) is 1.41.
  const text = 'in_x,in_y,out_result\n1,1,1\n1,1,2\n1,1,3\n3,4,6\n';
  const { failures } = await withFile(text, (vectors) => verify({ function: 'hypot', format: 'q8.0' }, { vectors }));
  expect(failures.map(({ message }) => /line \d/.exec(message)[0])).toEqual(['line 4', 'line 5']);
});

test('half a turn may be expected as +1, and columns that name no port are told of', async () => {
  const text = 'in_x,in_y,out_angle,wanted\n-0.5,0,1,7\n';
  const run = await withFile(text, (vectors) => verify({ function: 'atan2', width: 8 }, { vectors }));
  expect([run.failures, run.ignoredColumns]).toEqual([[], ['wanted']]);
});
