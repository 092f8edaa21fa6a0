import { floatArctangents } from '../float/arctangent.js';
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
  floatFunctions: floatArctangents(kernel),
};
