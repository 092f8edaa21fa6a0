// Whole numbers whose product, quotient or root is as near to a rounding border as any can be without being on it.
// Random operands come that near once in 2^precision draws.
import type { Random } from '../random.js';

/** 1 / odd, modulo 2^bits. Each of Newton's steps doubles the true bits. */
function inverse(odd: bigint, bits: number): bigint {
  let result = 1n;
  for (let known = 1; known < bits; known *= 2) result = BigInt.asUintN(bits, result * (2n - odd * result));
  return result;
}

/** A factor of `width` bits whose product with `odd` ends in `dropped` bits that are `miss` past none, or past a half. */
export function hardFactor(odd: bigint, width: number, dropped: number, miss: bigint, random: Random): bigint {
  const bits = Math.max(1, Math.min(dropped, width));
  const ending = (random.bits(1) << BigInt(bits - 1)) + miss;
  return (random.bits(width - bits) << BigInt(bits)) | BigInt.asUintN(bits, ending * inverse(odd, bits));
}

/** A dividend x for which x 2^places is 1 more or less than a multiple of `odd`. */
export function hardDividend(odd: bigint, places: number, random: Random): bigint {
  const miss = random.chance(0.5) ? 1n : -1n;
  const quotient = BigInt.asUintN(places, -miss * inverse(odd, places));
  return (quotient * odd + miss) >> BigInt(places);
}

/** A radicand x for which x 2^places misses the square of a number of `rootBits` by little. */
export function hardRadicand(rootBits: number, places: number, random: Random): bigint {
  const miss = 1n + 8n * BigInt(random.below(32) - 16);
  // Hensel's lifting: a root modulo 2^k is one modulo 2^(k + 1) as it is, or with 2^(k - 1) added.
  let root = 1n;
  for (let bit = 3n; bit < places; bit++) if (((root * root - miss) >> bit) & 1n) root += 1n << (bit - 1n);
  const low = Math.max(1, places - 1);
  const upper = random.bits(Math.max(0, rootBits - low)) << BigInt(low);
  root = upper | BigInt.asUintN(low, random.chance(0.5) ? root : -root);
  return (root * root - miss) >> BigInt(places);
}
