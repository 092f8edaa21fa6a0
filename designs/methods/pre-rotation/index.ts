import { arctangents } from '../../functions/arctangent/arctangents.js';
import { angleByKernel } from '../../functions/arctangent/atan2.js';
import { floatArctangents } from '../../functions/arctangent/float-atan2.js';
import type { AngleKernelFor } from '../../functions/arctangent/kernel.js';
import type { Method } from '../../shared/method.js';
import { planPreRotation, preRotationVectoring } from './kernel.js';

const kernel: AngleKernelFor = (options) => {
  const trials = options.trials === 3 ? 3 : 2;
  return {
    plan: (request) => planPreRotation(trials, request),
    run: (start, plan, scaling) => preRotationVectoring(trials, start, plan, scaling),
  };
};

export const preRotation: Method = {
  name: 'pre-rotation',
  summary: 'tries two or three turns and takes the best or none: two bits a step',
  functions: arctangents(angleByKernel(kernel)),
  floatFunctions: floatArctangents(kernel),
  options: [{ name: 'trials', summary: 'turns that a pre-rotation step tries; 2 if left out', min: 2, max: 3 }],
};
