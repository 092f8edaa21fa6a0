import { expBy } from '../float/exp.js';
import { logBy } from '../float/log.js';
import { powBy } from '../float/pow.js';
import { tableExpKernel } from '../float/table-exp.js';
import { tableLogKernel } from '../float/table-log.js';
import type { Method } from '../method.js';

/** By method name, the floating-point functions of this family. */
export const floatExponential: Readonly<Record<string, Pick<Method, 'floatFunctions' | 'maxPrecision'>>> = {
  'table-taylor': {
    floatFunctions: {
      exp: expBy('e', tableExpKernel),
      exp2: expBy('2', tableExpKernel),
      log: logBy('e', tableLogKernel),
      log2: logBy('2', tableLogKernel),
      pow: powBy((goals) => ({ log: tableLogKernel(goals.log), exp: tableExpKernel(goals.exp) })),
    },
  },
};
