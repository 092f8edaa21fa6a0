import { describe, expect, test } from 'vitest';
import { evaluate, generate, type CoreRequest } from '../../../api/index.js';

/** y, x and the nearest angle by MPFR. The inputs are those of He et al. (2023), Table 10. */
const HE_CASES = [
  [0x4003bc40f9d0f2bdab3d776756ad81bcn, 0x4003136c6f31da68f9b59fde37a9987cn, 0x3fff040cfa4c18a99d4a224eda6478f6n],
  [0x40000d64aa5362167ba90edae51ed46dn, 0x4000557faa9d41bdc364e616606e6a7bn, 0x3ffe55f81f8ea346392516ba70bd7375n],
  [0x4006426a847f751cee6b57f49e471c9dn, 0x4004e265eca703a02c54201a3e85d11bn, 0x3fff367df31da86b616a89fd5d92a646n],
  [0x3fffc0c4e2b6e40db73621e047d71840n, 0x40046675def5fa535860cc95991d7b4dn, 0x3ffa4054f9ceaa7979c88445dc3c9428n],
  [0x4000dabae285616302494d63af9ee753n, 0x3fff079c82007a74952bf87b08baaeb4n, 0x3fff4ccb1bbf5bea7442ca60fc17e707n],
  [0x3fffc749be7eb3913f37f183e0b3976an, 0x400392583ecb3e6d21d3e8b18c9966d3n, 0x3ffb21346986115c69d4b44dfb408a7bn],
];
const bitsOf = (request: CoreRequest, values: readonly (string | bigint)[]): bigint[] =>
  evaluate(request, values).map(({ outputs }) => BigInt(outputs[0].bits));

test.each([
  ['four-step', 'q1.15', 9],
  ['pre-rotation', 'q1.15', 13],
  ['pre-rotation', 'f32', 17],
  ['four-step', 'f128', 32],
])('iterative atan2 by %s in %s takes at most %i cycles', (method, format, cycles) => {
  for (const target of ['asic', 'xc7']) {
    const { core } = generate({ function: 'atan2', method, format, arch: 'iterative', target } as CoreRequest);
    expect(core.latency).toBeLessThanOrEqual(cycles);
  }
});

describe.each(['four-step', 'pre-rotation'])('floating-point atan2 by %s', (method) => {
  const request = { function: 'atan2', method, arch: 'iterative' } as const;

  test('is faithful on the binary128 cases of He et al.', () => {
    const results = evaluate(
      { ...request, format: 'f128' },
      HE_CASES.flatMap(([y, x]) => [y, x]),
    );
    results.forEach(({ outputs: [{ bits, errorUlps }] }, i) => {
      expect([-1n, 0n, 1n]).toContain(BigInt(bits) - HE_CASES[i][2]);
      expect(Math.abs(errorUlps)).toBeLessThan(1);
    });
  });

  test('is exact on the axes and diagonals in half turns, for zeros and infinities too', () => {
    const [zero, one, infinity, least, minus] = [0n, 0x3c00n, 0x7c00n, 1n, 0x8000n];
    const cases = [
      [zero, zero, zero],
      [minus, zero, minus],
      [zero, minus, one],
      [minus, minus | one, minus | one],
      [least, zero, 0x3800n],
      [least, least, 0x3400n],
      [infinity, minus | infinity, 0x3a00n],
      [minus | 0x7bffn, infinity, minus],
    ];
    const angles = bitsOf(
      { ...request, format: 'f16', angle: 'pi' },
      cases.flatMap(([y, x]) => [y, x]),
    );
    expect(angles).toEqual(cases.map(([, , angle]) => angle));
  });
});

test('floating-point hypot neither overflows nor underflows on the way', () => {
  const [least, largest, infinity, nan] = [1n, 0x7f7fffffn, 0x7f800000n, 0x7fc00000n];
  const cases = [
    [3n * least, 4n * least, 5n * least],
    // 3, 4 and 5 times 2^125.
    [0x7ec00000n, 0x7f000000n, 0x7f200000n],
    [largest, 0x3f800000n, largest],
    [largest, largest, infinity],
    [nan, infinity, infinity],
  ];
  const lengths = bitsOf(
    { function: 'hypot', method: 'cordic', format: 'f32' },
    cases.flatMap(([x, y]) => [x, y]),
  );
  expect(lengths).toEqual(cases.map(([, , length]) => length));
});
