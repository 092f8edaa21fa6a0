import { tableTaylorSincos } from '../float/sincos/table-taylor.js';
import { tcordicSincos } from '../float/sincos/tcordic.js';
import type { Method } from '../method.js';

/** By method name, the floating-point functions of this family. */
export const floatSincos: Readonly<Record<string, Pick<Method, 'floatFunctions' | 'maxPrecision'>>> = {
  'table-taylor': { floatFunctions: { sincos: tableTaylorSincos } },
  tcordic: { floatFunctions: { sincos: tcordicSincos } },
};
