import { expBy } from '../../functions/exponential/float/exp.js';
import { logBy } from '../../functions/exponential/float/log.js';
import { powBy } from '../../functions/exponential/float/pow.js';
import { sincosByRatio } from '../../functions/trigonometric/float/ratio.js';
import { byComplexProduct } from '../../functions/trigonometric/kernel.js';
import { rotateBy, sincosBy } from '../../functions/trigonometric/sincos.js';
import type { Method } from '../../shared/method.js';
import { tableExpKernel } from './exp-kernel.js';
import { tableLogKernel } from './log-kernel.js';
import { tableRatioKernel } from './ratio-kernel.js';
import { tableTaylorKernel } from './sincos-kernel.js';
import { MAX_ORDER, MAX_TABLE_BITS } from './sincos-plan.js';

export const tableTaylor: Method = {
  name: 'table-taylor',
  summary: 'a table and a short Taylor series, in one sum of truncated products',
  functions: { sincos: sincosBy(tableTaylorKernel), rotate: rotateBy(byComplexProduct(tableTaylorKernel)) },
  floatFunctions: {
    sincos: sincosByRatio(tableRatioKernel),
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
