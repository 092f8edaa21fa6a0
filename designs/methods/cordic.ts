import { floatHypot } from '../float/hypot.js';
import { cordicDiv, cordicMul } from '../functions/cordic-linear.js';
import { cordicAtanh, cordicLogKernel } from '../functions/cordic-logarithms.js';
import { cordicRotate, cordicSincos } from '../functions/cordic-rotation.js';
import { cordicSinhcosh } from '../functions/cordic-sinhcosh.js';
import { cordicSqrt } from '../functions/cordic-sqrt.js';
import { cordicAtan, cordicAtan2, cordicHypot, cordicPolar } from '../functions/cordic-vectoring.js';
import { expFrom } from '../functions/kernel-exp.js';
import { logFrom } from '../functions/kernel-log.js';
import { hyperbolicRotation } from '../kernels/hyperbolic-rotation.js';
import type { Method } from '../method.js';

export const cordic: Method = {
  name: 'cordic',
  summary: 'classic CORDIC: one shift-and-add step a bit',
  functions: {
    sincos: cordicSincos,
    rotate: cordicRotate,
    polar: cordicPolar,
    atan2: cordicAtan2,
    atan: cordicAtan,
    hypot: cordicHypot,
    sinhcosh: cordicSinhcosh,
    atanh: cordicAtanh,
    exp: expFrom(hyperbolicRotation, 'e'),
    exp2: expFrom(hyperbolicRotation, 2),
    log: logFrom(cordicLogKernel, 'e'),
    log2: logFrom(cordicLogKernel, 2),
    sqrt: cordicSqrt,
    mul: cordicMul,
    div: cordicDiv,
  },
  floatFunctions: { hypot: floatHypot(cordicHypot) },
};
