import { describe, test } from 'vitest';
import { EXACT_PAIRS, expectExact } from './exact-support.js';

const pairsOf = (...names) => EXACT_PAIRS.filter((pair) => names.includes(pair.function));

describe.each(pairsOf('add', 'sub', 'mul', 'div'))('$function by $method', (pair) => {
  test.each([['e4m3fn'], ['e4m3'], ['e5m2'], ['q1.7', 'q1.7'], ['uq4.4', 'uq5.3']])(
    'is exact on every pair of %s, in every mode',
    (format, outFormat = format) => expectExact({ ...pair, format, outFormat }, 'all'),
  );
});

describe.each(pairsOf('sqrt'))('$function by $method', (pair) => {
  test.each(['f16', 'bf16', 'q1.15', 'uq16.0'])('is exact on every %s, in every mode', (format) =>
    expectExact({ ...pair, format }, 'all'),
  );
});

test.each([
  ['f16', 'e4m3fn'],
  ['f16', 'bf16'],
  ['f16', 'f32'],
  ['f16', 'q8.8'],
  ['bf16', 'f16'],
  ['bf16', 'uq8.0'],
  ['q1.15', 'f16'],
  ['uq16.0', 'f16'],
  ['q8.8', 'q4.4'],
])('convert is exact from every %s to %s, in every mode', (format, outFormat) =>
  expectExact({ function: 'convert', format, outFormat }, 'all'),
);

test.each(pairsOf('fma'))('fma by $method is exact on every triple of e3m2, in every mode', (pair) =>
  expectExact({ ...pair, format: 'e3m2' }, 'all'),
);

test.each(EXACT_PAIRS.flatMap((pair) => ['f32', 'f64', 'f128', 'q64.64'].map((format) => ({ ...pair, format }))))(
  '$function by $method is exact on aimed inputs in $format',
  (request) => expectExact({ ...request, outFormat: request.function === 'convert' ? 'f16' : undefined }, 20_000),
);
