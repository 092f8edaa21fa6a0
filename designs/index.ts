export type { ComputeOptions, FunctionPortNames } from './catalog/compute-types.js';
export { compute } from './catalog/compute.js';
export { microRotation } from './methods/cordic/micro-rotation.js';
export { factorLog, shiftAddStep, type Digit, type Pair } from './methods/shift-add/step.js';
export { gainOf, stepAngle, type Vector } from './shared/circular.js';
