export { compute, type ComputeOptions, type FunctionPortNames } from './compute.js';
export { gainOf, stepAngle, type Vector } from './kernels/circular.js';
export { microRotation } from './kernels/micro-rotation.js';
export { factorLog, shiftAddStep, type Digit, type Pair } from './kernels/shift-add.js';
