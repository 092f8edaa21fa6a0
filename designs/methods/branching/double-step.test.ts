import { expect, test } from 'vitest';
import { generate } from '../../../api/index.js';

test.each([7, 15, 16, 23, 31, 63])('double-step takes ceil((n + 3) / 2) steps for n = %i fraction bits', (n) => {
  const { design, core } = generate({
    function: 'sincos',
    method: 'double-step',
    format: `q1.${n}`,
    arch: 'iterative',
  });
  expect(design.parameters.steps).toBe(Math.ceil((n + 3) / 2));
  expect(core.latency).toBeLessThanOrEqual(design.parameters.steps + 2);
});
