import type { Method } from '../../shared/method.js';
import { goldschmidtSqrt } from './sqrt.js';

export const goldschmidt: Method = {
  name: 'goldschmidt',
  summary: 'square root from a table seed and multiplications that each double its correct bits',
  functions: {},
  floatFunctions: { sqrt: goldschmidtSqrt },
};
