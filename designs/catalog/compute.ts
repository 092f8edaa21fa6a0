import { Elaboration } from '../../dsl/elaboration.js';
import { hull } from '../../dsl/fixed.js';
import { DesignError, Fixed, Format, RequestError, type Bits, type FloatFormat, type Signal } from '../../dsl/index.js';
import { widthOfRange } from '../../dsl/math/integer.js';
import { netsIn, signalOf } from '../../dsl/signal.js';
import type { MethodOption } from '../shared/method.js';
import type { RoundingSpec } from '../shared/rounding.js';
import { designFor } from './function-core.js';
import { resolveRequest, type CoreRequest } from './request.js';
import { MIN_WIDTH } from './signatures.js';

type Ports<In extends string, Out extends string> = { inputs: In; outputs: Out };
type OfOne =
  | 'exp'
  | 'exp2'
  | 'log'
  | 'log2'
  | 'sqrt'
  | 'atanh'
  | 'asinh'
  | 'acosh'
  | 'sigmoid'
  | 'tanh'
  | 'gelu'
  | 'silu'
  | 'softplus'
  | 'erf'
  | 'rsqrt'
  | 'recip'
  | 'log10'
  | 'log1p'
  | 'expm1';

/** The ports of each function in the catalog. */
export type FunctionPortNames = Record<OfOne, Ports<'in_x', 'out_result'>> &
  Record<'hypot' | 'pow' | 'mul' | 'div', Ports<'in_x' | 'in_y', 'out_result'>> & {
    sincos: Ports<'in_angle', 'out_sin' | 'out_cos'>;
    nco: Ports<'in_frequency' | 'in_phase', 'out_sin' | 'out_cos'>;
    rotate: Ports<'in_x' | 'in_y' | 'in_angle', 'out_x' | 'out_y'>;
    polar: Ports<'in_x' | 'in_y', 'out_magnitude' | 'out_angle'>;
    atan2: Ports<'in_y' | 'in_x', 'out_angle'>;
    atan: Ports<'in_x', 'out_angle'>;
    asin: Ports<'in_x', 'out_angle'>;
    acos: Ports<'in_x', 'out_angle'>;
    tan: Ports<'in_angle', 'out_result'>;
    sinhcosh: Ports<'in_x', 'out_sinh' | 'out_cosh'>;
    root: Ports<'in_x' | 'in_n', 'out_result'>;
  };

/** Any other text is an expression in x. */
type PortsOf<F extends string> = F extends keyof FunctionPortNames ? FunctionPortNames[F] : Ports<'in_x', 'out_result'>;

type Formats<F> = Readonly<Partial<Record<'format' | 'outFormat' | 'angleFormat', F>>>;

export type ComputeOptions = Pick<
  CoreRequest,
  'angle' | 'method' | 'optimize' | 'maxError' | 'maxAngle' | 'domain' | keyof RoundingSpec | MethodOption['name']
>;

/** The narrowest port format that holds all the signals. */
function formatOf(signals: readonly Signal[]): Format | undefined {
  const numbers = signals.filter((signal) => signal instanceof Fixed);
  if (numbers.length === 0) return undefined;
  const { fraction, min, max } = hull(numbers.map((number) => number.truncate(Math.max(0, number.fraction))));
  const width = Math.max(widthOfRange(min, max), fraction + (min < 0n ? 1 : 0), MIN_WIDTH);
  return new Format(min < 0n, width - fraction, fraction);
}

/**
 * A function of the catalog, or an expression, as part of the design being described, and scheduled with it. Each result is faithful for
 * the signals given. Fixed-point formats follow from those signals if left out; floats are bits, so name their format.
 */
export function compute<F extends string>(
  name: F,
  inputs: Readonly<Record<PortsOf<F>['inputs'], Fixed>>,
  options?: ComputeOptions & Formats<Format>,
): Record<PortsOf<F>['outputs'], Fixed>;
export function compute<F extends string>(
  name: F,
  inputs: { readonly [Port in PortsOf<F>['inputs']]: Port extends 'in_n' ? Fixed : Bits },
  options: ComputeOptions & Formats<FloatFormat> & { readonly format: FloatFormat },
): Record<PortsOf<F>['outputs'], Bits>;
export function compute(
  name: string,
  inputs: Readonly<Record<string, Signal>>,
  options: ComputeOptions & Formats<Format | FloatFormat> = {},
): Record<string, Signal> {
  const { target, arithmetic, stepsPerCycle } = Elaboration.current.settings;
  const { in_angle, ...others } = inputs;
  const inferred =
    name === 'nco' ? undefined : formatOf(name === 'sincos' || name === 'tan' ? [in_angle] : Object.values(others));
  try {
    const request = resolveRequest({
      ...options,
      function: name,
      format: (options.format ?? inferred)?.toString(),
      outFormat: options.outFormat?.toString(),
      angleFormat: (options.angleFormat ?? (name === 'rotate' ? formatOf([in_angle]) : undefined))?.toString(),
      arch: stepsPerCycle === undefined ? 'pipelined' : 'iterative',
      target,
      arithmetic,
    });
    const onPorts = (ports: typeof request.ports.inputs, signals: typeof inputs): Record<string, Signal> =>
      Object.fromEntries(
        Object.entries(ports).map(([port, shape]) => [
          port,
          signalOf(netsIn(signals[port], shape, `${port} of ${name}`), shape),
        ]),
      );
    return designFor(request).body(onPorts(request.ports.inputs, inputs));
  } catch (error) {
    // The request stands in a source file, so say where.
    throw error instanceof RequestError ? new DesignError(error.message) : error;
  }
}
