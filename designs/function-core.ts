import { boundInUlps, buildCore, FloatFormat, type Core } from '../dsl/index.js';
import { betweenFormats, commonFormat, withOutputs, type PortDesign } from './adapters.js';
import type { Spec } from './method.js';
import type { ResolvedRequest } from './request.js';

/** A core from the catalog, with the request that it answers and the analysis behind its bound. */
export interface FunctionCore {
  readonly request: ResolvedRequest;
  readonly design: PortDesign;
  readonly core: Core;
  readonly errorBoundUlps: number;
}

/** Builds a design's hardware, as a request asks. */
export function buildDesign(request: ResolvedRequest, design: PortDesign): FunctionCore {
  const { name, ports, options } = request;
  const core = buildCore({ name, ...ports, body: (inputs) => design.body(inputs) }, options);
  return { request, design, core, errorBoundUlps: boundInUlps(Object.values(design.budgets)) };
}

export function designFor({ function: name, method, spec, ports }: ResolvedRequest): PortDesign {
  const [[input], [output]] = [Object.values(spec.inputs), Object.values(spec.outputs)];
  const floatDesigner = method.floatFunctions?.[name];
  if (!(input instanceof FloatFormat && output instanceof FloatFormat && floatDesigner)) {
    return withOutputs(method.functions[name](spec as Spec), ports.outputs);
  }
  const format = commonFormat(input, output);
  // A second rounding adds half an ulp and halves the rest at least, so a bound below 1 must be tighter to begin with.
  const roundsTwice = format.toString() !== output.toString();
  const maxError = roundsTwice ? Math.min(spec.maxError, 2 * spec.maxError - 1.01) : spec.maxError;
  return betweenFormats(
    withOutputs(floatDesigner({ ...spec, format, maxError }), ports.outputs),
    input,
    format,
    output,
  );
}
