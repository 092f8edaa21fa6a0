import { goldschmidtSqrt } from '../float/goldschmidt-sqrt.js';
import type { Method } from '../method.js';

export const goldschmidt: Method = {
  name: 'goldschmidt',
  summary: 'square root from a table seed and multiplications that each double its correct bits',
  functions: {},
  floatFunctions: { sqrt: goldschmidtSqrt },
};
