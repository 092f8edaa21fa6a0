export { compute, type ComputeOptions, type FunctionPortNames } from './compute.js';
