import { boundInUlps, buildCore, FloatFormat, RequestError, type Core } from '../../dsl/index.js';
import type { Spec } from '../shared/design.js';
import { floatDesign } from '../shared/float-design.js';
import { betweenFormats, withOutputs, workingFormat, type PortDesign } from './adapters.js';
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

function sizedDesign({ function: name, method, spec, ports }: ResolvedRequest): PortDesign {
  const [[input], [output]] = [Object.values(spec.inputs), Object.values(spec.outputs)];
  const exactDesigner = method.exactFunctions?.[name];
  if (exactDesigner) return exactDesigner({ ...spec, from: input, to: output });
  const floatDesigner = method.floatFunctions?.[name];
  if (!(input instanceof FloatFormat && output instanceof FloatFormat && floatDesigner)) {
    return withOutputs(method.functions[name](spec as Spec), ports.outputs);
  }
  const { format, maxError } = workingFormat(input, output, spec.maxError);
  return betweenFormats(
    withOutputs(floatDesign(floatDesigner, { ...spec, format, maxError }), ports.outputs),
    input,
    format,
    output,
  );
}

export function designFor(request: ResolvedRequest): PortDesign {
  const design = sizedDesign(request);
  const bound = boundInUlps(Object.values(design.budgets));
  if (bound <= request.spec.maxError || request.spec.rounding !== 'faithful') return design;
  throw new RequestError(
    `--method ${request.method.name} reaches only ${bound} ulp here, not ${request.spec.maxError}; raise --max-error`,
  );
}
