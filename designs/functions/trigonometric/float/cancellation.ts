import { PI, real, type Real } from '../../../../dsl/index.js';
import { scaleDown } from '../../../../dsl/math/integer.js';
import { memoise } from '../../../shared/memoise.js';

export const ONE_OVER_PI: Real = real(1).div(PI);

/**
 * The least distance from m x to a whole number, over 0 < m < limit, where x = numerator / modulus and the distance is
 * in units of 1 / modulus. No m comes closer than the denominator of the last convergent of x that fits, and that
 * one's distance is the remainder at the same step of Euclid's algorithm.
 */
export function closestApproach(numerator: bigint, modulus: bigint, limit: bigint): bigint {
  let older = { multiple: 0n, distance: modulus };
  let newer = { multiple: 1n, distance: numerator };
  while (newer.distance > 0n) {
    const times = older.distance / newer.distance;
    const multiple = older.multiple + times * newer.multiple;
    if (multiple >= limit) break;
    [older, newer] = [newer, { multiple, distance: older.distance - times * newer.distance }];
  }
  return newer.distance;
}

/**
 * In half turns, the least distance from a multiple of pi/2 other than 0 to a float of that precision whose exponent is
 * at most `topExponent`. A binade's floats are m times its last place, so each binade is one continued fraction.
 */
export const worstCancellation = memoise((precision: number, topExponent: number): number => {
  const kept = 2 * precision + 64;
  const [modulus, limit] = [1n << BigInt(kept), 1n << BigInt(precision)];
  // The last place of the top binade, in quarter turns.
  const lastPlace = ONE_OVER_PI.toUnits(kept + topExponent - precision + 2, 'down');
  // Angles under 1 radian are more than a quarter of a quarter turn from pi/2.
  let closest = modulus / 4n;
  for (let exponent = topExponent; exponent >= 0; exponent--) {
    const distance = closestApproach(scaleDown(lastPlace, exponent - topExponent) % modulus, modulus, limit);
    if (distance < closest) closest = distance;
  }
  // Cutting 1 / pi moved each multiple by less than `limit` units.
  return Number(closest - limit) * 2 ** -(kept + 1);
});
