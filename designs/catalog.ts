import { ncoOn } from './functions/nco.js';
import type { Method } from './method.js';
import { branching } from './methods/branching.js';
import { cordic } from './methods/cordic.js';
import { doubleStep } from './methods/double-step.js';
import { fourStep } from './methods/four-step.js';
import { goldschmidt } from './methods/goldschmidt.js';
import { hybrid } from './methods/hybrid.js';
import { preRotation } from './methods/pre-rotation.js';
import { redundant } from './methods/redundant.js';
import { scalingFree } from './methods/scaling-free.js';
import { shiftAdd } from './methods/shift-add.js';
import { table } from './methods/table.js';
import { tableTaylor } from './methods/table-taylor.js';
import { tcordic } from './methods/tcordic.js';

/** Whatever computes a sine and a cosine makes an oscillator too. */
const withNco = ({ functions, ...method }: Method): Method => ({
  ...method,
  functions: 'sincos' in functions ? { ...functions, nco: ncoOn(functions.sincos) } : functions,
});

/** Every method. Help, `list` and the test matrix follow from this. */
export const METHODS: readonly Method[] = [
  cordic,
  redundant,
  branching,
  doubleStep,
  hybrid,
  table,
  tcordic,
  tableTaylor,
  scalingFree,
  preRotation,
  fourStep,
  shiftAdd,
  goldschmidt,
].map(withNco);

export type NumberKind = 'fixed' | 'float';

export const methodsFor = (functionName: string, kind: NumberKind): Method[] =>
  METHODS.filter(({ functions, floatFunctions = {} }) =>
    Object.hasOwn(kind === 'fixed' ? functions : floatFunctions, functionName),
  );
