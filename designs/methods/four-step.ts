import { floatArctangents } from '../float/arctangent.js';
import { fourStepAcosh, fourStepAsinh } from '../float/asinh-acosh.js';
import { fourStepAtanh } from '../float/atanh.js';
import { expBy } from '../float/exp.js';
import { fourStepExp, fourStepLog, fourStepPowKernels } from '../float/four-step-kernels.js';
import { logBy } from '../float/log.js';
import { powBy } from '../float/pow.js';
import { fourStepRoot } from '../float/root.js';
import { fourStepSinhcosh } from '../float/sinhcosh.js';
import { arctangents } from '../functions/arctangents.js';
import { angleByKernel } from '../functions/kernel-atan2.js';
import type { AngleKernel } from '../kernels/angle-kernel.js';
import { fourStepVectoring, planFourStepVectoring } from '../kernels/four-step.js';
import type { Method } from '../method.js';

const kernel = (): AngleKernel => ({ plan: planFourStepVectoring, run: fourStepVectoring });

export const fourStep: Method = {
  name: 'four-step',
  summary: 'four CORDIC steps at once, chosen among 16 branches side by side',
  functions: arctangents(angleByKernel(kernel)),
  floatFunctions: {
    ...floatArctangents(kernel),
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
};
