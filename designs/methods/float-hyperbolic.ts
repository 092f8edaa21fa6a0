import { fourStepAcosh, fourStepAsinh } from '../float/asinh-acosh.js';
import { fourStepAtanh } from '../float/atanh.js';
import { expBy } from '../float/exp.js';
import { fourStepExp, fourStepLog, fourStepPowKernels } from '../float/four-step-kernels.js';
import { logBy } from '../float/log.js';
import { powBy } from '../float/pow.js';
import { fourStepRoot } from '../float/root.js';
import { fourStepSinhcosh } from '../float/sinhcosh.js';
import type { Method } from '../method.js';

/** By method name, the floating-point functions of this family. */
export const floatHyperbolic: Readonly<Record<string, Pick<Method, 'floatFunctions' | 'maxPrecision'>>> = {
  'four-step': {
    floatFunctions: {
      exp: expBy('e', fourStepExp),
      exp2: expBy('2', fourStepExp, '2'),
      log: logBy('e', fourStepLog),
      log2: logBy('2', fourStepLog, '2'),
      pow: powBy(fourStepPowKernels, '2'),
      root: fourStepRoot,
      sinhcosh: fourStepSinhcosh,
      asinh: fourStepAsinh,
      acosh: fourStepAcosh,
      atanh: fourStepAtanh,
    },
  },
};
