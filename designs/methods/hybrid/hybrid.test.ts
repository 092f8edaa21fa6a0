import { expect, test } from 'vitest';
import { generate } from '../../../api/index.js';

const sincos = (method, request) => generate({ function: 'sincos', method, arch: 'combinational', ...request });

test('hybrid takes a third of the steps one after another', () => {
  expect(sincos('hybrid', { width: 36 }).design.parameters.serialSteps).toBe(12);
});
