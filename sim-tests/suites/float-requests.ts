import type { CoreRequest } from '../../api/index.js';
import { ANGLE_UNITS } from '../../designs/shared/angle.js';
import { parseFloatFormat, TARGETS } from '../../dsl/index.js';
import type { Random } from '../random.js';
import type { FloatPair } from './support.js';

/** Those of the named formats that a method reaches. */
export const reachable = ({ maxPrecision }: FloatPair, formats: readonly string[]): string[] =>
  formats.filter((name) => (parseFloatFormat(name)?.precision ?? Infinity) <= maxPrecision);

/** A valid floating-point request, drawn at random, with at most `mostBits` in its exponent and in its fraction. */
export function randomFloatRequest(pair: FloatPair, random: Random, mostBits: number): CoreRequest {
  const format = (): string => {
    const exponentBits = 3 + random.below(Math.min(mostBits, 15, pair.maxWidth - 3) - 2);
    const most = Math.min(mostBits, pair.maxPrecision - 1, pair.maxWidth - 1 - exponentBits);
    return `e${exponentBits}m${2 + random.below(most - 1)}`;
  };
  const arch = random.pick(pair.architectures);
  return {
    function: pair.function,
    method: pair.method,
    format: format(),
    outFormat: random.chance(0.2) ? format() : undefined,
    angle: random.pick(ANGLE_UNITS),
    arch,
    unroll: arch === 'iterative' && random.chance(0.3) ? 2 + random.below(2) : undefined,
    target: random.pick(TARGETS),
  };
}
