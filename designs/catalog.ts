import { cordicRotate, cordicSincos } from './functions/cordic-rotation.js';
import { cordicAtan, cordicAtan2, cordicHypot, cordicPolar } from './functions/cordic-vectoring.js';
import type { Method } from './method.js';

/** Every method. Help, `list` and the test matrix follow from this. `auto` takes the first that serves a request. */
export const METHODS: readonly Method[] = [
  {
    name: 'cordic',
    summary: 'classic CORDIC: one shift-and-add step a bit',
    functions: {
      sincos: cordicSincos,
      rotate: cordicRotate,
      polar: cordicPolar,
      atan2: cordicAtan2,
      atan: cordicAtan,
      hypot: cordicHypot,
    },
  },
];

export const methodsFor = (functionName: string): Method[] =>
  METHODS.filter(({ functions }) => Object.hasOwn(functions, functionName));
