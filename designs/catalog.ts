import type { Method } from './method.js';
import { cordic } from './methods/cordic.js';

/** Every method. Help, `list` and the test matrix follow from this. `auto` takes the first that serves a request. */
export const METHODS: readonly Method[] = [cordic];

export const methodsFor = (functionName: string): Method[] =>
  METHODS.filter(({ functions }) => Object.hasOwn(functions, functionName));
