import { cordicRotate, cordicSincos } from '../functions/cordic-rotation.js';
import { cordicAtan, cordicAtan2, cordicHypot, cordicPolar } from '../functions/cordic-vectoring.js';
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
  },
};
