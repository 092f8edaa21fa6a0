import { rotateBy, sincosBy } from '../functions/kernel-sincos.js';
import { byComplexProduct } from '../kernels/sincos-kernel.js';
import { tableTaylorKernel } from '../kernels/table-taylor.js';
import { MAX_ORDER, MAX_TABLE_BITS } from '../kernels/taylor-plan.js';
import type { Method } from '../method.js';

export const tableTaylor: Method = {
  name: 'table-taylor',
  summary: 'a table and a short Taylor series, in one sum of truncated products',
  functions: { sincos: sincosBy(tableTaylorKernel), rotate: rotateBy(byComplexProduct(tableTaylorKernel)) },
  refuses: { iterative: 'it has no recurrence to fold; use --arch pipelined with --latency' },
  options: [
    { name: 'tableBits', summary: 'address bits of the table', min: 1, max: MAX_TABLE_BITS },
    { name: 'order', summary: 'degree of the series', min: 1, max: MAX_ORDER },
  ],
};
