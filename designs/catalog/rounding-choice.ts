import { FloatFormat, RequestError } from '../../dsl/index.js';
import { ROUNDINGS, type RoundingSpec } from '../shared/rounding.js';
import { oneOf } from './choice.js';
import type { GivenFormats } from './request-formats.js';

/** The functions whose true result a core can know, so that it rounds in any mode and at any width. */
export const EXACT_OPERATIONS: readonly string[] = ['add', 'sub', 'mul', 'fma', 'div', 'sqrt', 'convert'];

export interface RoundingRequest extends Partial<RoundingSpec> {
  readonly function: string;
  readonly maxError?: number;
}

/** Checks `--rounding`, `--flags` and `--remainder` against the function, and fills in their defaults. */
export function resolveRounding(request: RoundingRequest, { format }: GivenFormats): RoundingSpec {
  const { function: name, flags = false, remainder = false } = request;
  const rounding = oneOf('rounding', request.rounding ?? 'faithful', ROUNDINGS);
  if (rounding !== 'faithful' && request.maxError !== undefined) {
    throw new RequestError(`--rounding ${rounding} settles every bit, so --max-error does not apply`);
  }
  const divides = (name === 'div' || name === 'sqrt') && !(format instanceof FloatFormat);
  if (remainder && !(divides && rounding === 'zero')) {
    throw new RequestError('--remainder is for fixed-point div and sqrt with --rounding zero');
  }
  const isExact = EXACT_OPERATIONS.includes(name);
  if (flags || (rounding !== 'faithful' && (isExact || rounding !== 'nearest'))) {
    const option = flags ? '--flags' : `--rounding ${rounding}`;
    throw new RequestError(
      isExact ? `no method gives ${name} with ${option}` : `${option} is for ${EXACT_OPERATIONS.join(', ')} only`,
    );
  }
  return { rounding, flags, remainder };
}
