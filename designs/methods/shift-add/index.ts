import { expFrom } from '../../functions/exponential/exp.js';
import { logFrom } from '../../functions/exponential/log.js';
import type { Method } from '../../shared/method.js';
import { shiftAddExpKernel, shiftAddLogKernel } from './kernels.js';

export const shiftAdd: Method = {
  name: 'shift-add',
  summary: 'a product of factors 1 + d 2^-i, and a table of their logarithms',
  functions: {
    exp: expFrom(shiftAddExpKernel, 'e'),
    exp2: expFrom(shiftAddExpKernel, 2),
    log: logFrom(shiftAddLogKernel, 'e'),
    log2: logFrom(shiftAddLogKernel, 2),
  },
};
