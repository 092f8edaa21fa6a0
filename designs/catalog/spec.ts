import type { FloatSpec } from '../shared/float-design.js';
import type { RoundingSpec } from '../shared/rounding.js';
import type { FunctionPorts } from './ports.js';

/** What is asked of a method, in formats of either kind. Its ports are the function's own, whatever `--outputs` says. */
export type CatalogSpec = Omit<FloatSpec, 'format'> & RoundingSpec & FunctionPorts;
