import { boundInUlps, buildCore, type Core } from '../dsl/index.js';
import type { Design } from './method.js';
import type { ResolvedRequest } from './request.js';

/** A core from the catalog, with the request that it answers and the analysis behind its bound. */
export interface FunctionCore {
  readonly request: ResolvedRequest;
  readonly design: Design;
  readonly core: Core;
  readonly errorBoundUlps: number;
}

/** Builds a design's hardware, as a request asks. */
export function buildDesign(request: ResolvedRequest, design: Design): FunctionCore {
  const { name, spec, options } = request;
  const core = buildCore(
    { name, inputs: spec.inputs, outputs: spec.outputs, body: (inputs) => design.body(inputs) },
    options,
  );
  return { request, design, core, errorBoundUlps: boundInUlps(Object.values(design.budgets)) };
}

export const designFor = (request: ResolvedRequest): Design => request.method.functions[request.function](request.spec);
