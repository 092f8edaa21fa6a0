import { FloatFormat, Format, RequestError } from '../../dsl/index.js';
import { divisionRemainder } from '../functions/arithmetic/divide.js';
import { FLAGS_FORMAT, MODE_FORMAT } from '../functions/arithmetic/operation.js';
import { rootRemainder } from '../functions/arithmetic/square-root.js';
import { EXACT_OPERATIONS, ROUNDINGS, type Rounding, type RoundingSpec } from '../shared/rounding.js';
import { oneOf } from './choice.js';
import { METHODS } from './methods.js';
import type { FunctionPorts } from './ports.js';
import type { GivenFormats } from './request-formats.js';

export interface RoundingRequest extends Partial<RoundingSpec> {
  readonly function: string;
  readonly method?: string;
  readonly maxError?: number;
}

/** Arithmetic on floats and every conversion round to nearest, unless the request names what cannot. */
function defaultRounding({ function: name, method, maxError }: RoundingRequest, hasFloats: boolean): Rounding {
  const named = METHODS.find((each) => each.name === method);
  const canBeExact = maxError === undefined && (!named || named.exactFunctions?.[name] !== undefined);
  return EXACT_OPERATIONS.includes(name) && canBeExact && (hasFloats || name === 'convert') ? 'nearest' : 'faithful';
}

/** Checks `--rounding`, `--flags` and `--remainder` against the function, and fills in their defaults. */
export function resolveRounding(request: RoundingRequest, { format, outFormat }: GivenFormats): RoundingSpec {
  const { function: name, flags = false, remainder = false } = request;
  const hasFloats = format instanceof FloatFormat || outFormat instanceof FloatFormat;
  const asked = oneOf('rounding', request.rounding ?? defaultRounding(request, hasFloats), ROUNDINGS);
  // Flags tell of one definite result, and the nearest is faithful.
  const rounding = flags && asked === 'faithful' ? 'nearest' : asked;
  const option = flags ? '--flags' : `--rounding ${rounding}`;
  if (!EXACT_OPERATIONS.includes(name) && (flags || (rounding !== 'faithful' && rounding !== 'nearest'))) {
    throw new RequestError(`${option} is for ${EXACT_OPERATIONS.join(', ')} only`);
  }
  if (rounding !== 'faithful' && request.maxError !== undefined) {
    throw new RequestError(`${option} settles every bit, so --max-error does not apply`);
  }
  if (remainder && !((name === 'div' || name === 'sqrt') && !hasFloats && rounding === 'zero')) {
    throw new RequestError('--remainder is for fixed-point div and sqrt with --rounding zero');
  }
  return { rounding, flags, remainder };
}

/** A function's ports, with those that its rounding adds behind them. */
export function withRoundingPorts(name: string, ports: FunctionPorts, spec: RoundingSpec): FunctionPorts {
  const [inputs, outputs] = [{ ...ports.inputs }, { ...ports.outputs }];
  const [from, to] = [inputs.in_x, outputs.out_result];
  if (spec.rounding === 'dynamic') inputs.in_rounding = MODE_FORMAT;
  if (spec.remainder && from instanceof Format && to instanceof Format) {
    outputs.out_remainder = (name === 'div' ? divisionRemainder : rootRemainder)(from, to);
  }
  if (spec.flags) outputs.out_flags = FLAGS_FORMAT;
  return { inputs, outputs };
}
