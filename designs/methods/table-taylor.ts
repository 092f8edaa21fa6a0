import { expBy } from '../float/exp.js';
import { logBy } from '../float/log.js';
import { powBy } from '../float/pow.js';
import { tableTaylorSincos } from '../float/sincos/table-taylor.js';
import { tableExpKernel } from '../float/table-exp.js';
import { tableLogKernel } from '../float/table-log.js';
import { rotateBy, sincosBy } from '../functions/kernel-sincos.js';
import { byComplexProduct } from '../kernels/sincos-kernel.js';
import { tableTaylorKernel } from '../kernels/table-taylor.js';
import { MAX_ORDER, MAX_TABLE_BITS } from '../kernels/taylor-plan.js';
import type { Method } from '../method.js';

export const tableTaylor: Method = {
  name: 'table-taylor',
  summary: 'a table and a short Taylor series, in one sum of truncated products',
  functions: { sincos: sincosBy(tableTaylorKernel), rotate: rotateBy(byComplexProduct(tableTaylorKernel)) },
  floatFunctions: {
    sincos: tableTaylorSincos,
    exp: expBy('e', tableExpKernel),
    exp2: expBy('2', tableExpKernel),
    log: logBy('e', tableLogKernel),
    log2: logBy('2', tableLogKernel),
    pow: powBy((goals) => ({ log: tableLogKernel(goals.log), exp: tableExpKernel(goals.exp) })),
  },
  options: [
    { name: 'tableBits', summary: 'address bits of the table', min: 1, max: MAX_TABLE_BITS },
    { name: 'order', summary: 'degree of the series', min: 1, max: MAX_ORDER },
  ],
};
