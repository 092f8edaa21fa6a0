import { arctangents } from '../functions/arctangents.js';
import { scalingFreeAngle, scalingFreePolar } from '../functions/scaling-free-vectoring.js';
import type { Method } from '../method.js';

export const scalingFree: Method = {
  name: 'scaling-free',
  summary: 'vectoring whose direction bits are the angle: no angle adders along the pipeline',
  functions: { ...arctangents(scalingFreeAngle), polar: scalingFreePolar },
  refuses: {
    iterative: 'it saves the angle adder and register of every unrolled stage, and a loop has only one; use cordic',
  },
};
