import { boundInUlps, buildCore, FloatFormat, RequestError, type Core } from '../../dsl/index.js';
import { withEvenTies } from '../functions/axis-ties.js';
import { keyFor } from '../functions/expression/formula.js';
import type { Spec } from '../shared/design.js';
import { floatDesign, type FloatDesigner, type PatternDesigner } from '../shared/float-design.js';
import type { Method } from '../shared/method.js';
import { betweenFormats, withOutputs, workingFormat, type PortDesign, type PortFormats } from './adapters.js';
import { MOST_TABULATED_BITS, roundedToNearest, tabulated } from './nearest.js';
import type { ResolvedRequest } from './request.js';
import type { CatalogSpec } from './spec.js';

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

function faithfulDesign(key: string, method: Method, spec: CatalogSpec, outputs: PortFormats): PortDesign {
  const [[input], [output]] = [Object.values(spec.inputs), Object.values(spec.outputs)];
  if (!(input instanceof FloatFormat && output instanceof FloatFormat)) {
    return withOutputs(withEvenTies(key, spec as Spec, method.functions[key](spec as Spec)), outputs);
  }
  const onPatterns = method.patternFunctions?.[key]?.(spec as Parameters<PatternDesigner>[0]);
  if (onPatterns) return onPatterns;
  const { format, maxError } = workingFormat(input, output, spec.maxError);
  const design = floatDesign(method.floatFunctions?.[key] as FloatDesigner, { ...spec, format, maxError });
  return betweenFormats(withOutputs(design, outputs), input, format, output);
}

function sizedDesign({ function: name, method, spec, ports }: ResolvedRequest): PortDesign {
  const [key, [input], [output]] = [keyFor(name), Object.values(spec.inputs), Object.values(spec.outputs)];
  const exactDesigner = method.exactFunctions?.[key];
  if (exactDesigner) return exactDesigner({ ...spec, from: input, to: output });
  if (spec.rounding !== 'nearest') return faithfulDesign(key, method, spec, ports.outputs);

  // The choice between a sine and a cosine comes after each is rounded.
  const outputs = spec.wanted === 'select' ? spec.outputs : ports.outputs;
  const nearest = roundedToNearest(key, spec, (wider) => faithfulDesign(key, method, wider, outputs));
  const isTable = method.searches && input.width <= MOST_TABULATED_BITS;
  return withOutputs(isTable ? tabulated(nearest, spec) : nearest, ports.outputs);
}

export function designFor(request: ResolvedRequest): PortDesign {
  const design = sizedDesign(request);
  const bound = boundInUlps(Object.values(design.budgets));
  if (bound <= request.spec.maxError || request.spec.rounding !== 'faithful') return design;
  throw new RequestError(
    `--method ${request.method.name} reaches only ${bound} ulp here, not ${request.spec.maxError}; raise --max-error`,
  );
}
