import type { Method } from '../method.js';

/** By method name, the floating-point functions of this family. */
export const floatExponential: Readonly<Record<string, Pick<Method, 'floatFunctions' | 'maxPrecision'>>> = {};
