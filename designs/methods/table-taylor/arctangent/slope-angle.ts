import { fractionFor, romTerm } from '../../../../dsl/blocks/rom.js';
import type { Bits, Fixed, Real } from '../../../../dsl/index.js';
import { atan, concat, fixed, minus, pow2, range, real, rom, select, sum } from '../../../../dsl/index.js';
import { shiftedDown } from './shifted-down.js';
import type { RoughSlope } from './slope.js';

/** 2^scale atan(t 2^-scale) for a rough slope t, given by its index. */
export interface SlopeAngle {
  readonly fraction: number;
  readonly error: number;
  of(index: Bits, scale: Fixed): Fixed;
}

/** Down to this error two scales have a table of their own, and then four. */
const FINEST_FOR_TWO_SCALES = 2 ** -20;

const slopeAt = ({ least, bits }: RoughSlope, index: number): Real => real(least + index / 2 ** bits);

/** For a scale of 0: one table. `radian` and `allowed` are in the angle's unit. */
export function plainSlopeAngle(slope: RoughSlope, radian: Real, allowed: number): SlopeAngle {
  const fraction = fractionFor(allowed);
  return {
    fraction,
    error: 2 ** -(fraction + 1),
    of: (index) => rom(index, (each) => atan(slopeAt(slope, each)).mul(radian), fraction).means('atan(slope)'),
  };
}

/**
 * t, less its bend. For the first few scales the bend is a table. For the others it is t^3 4^-scale / 3 - t^5 16^-scale
 * / 5 + ..., with a table and a shifter for each term. Such a term is off by under 9/8 last places, the table of t by
 * a half, and the series is cut where it is under a half too.
 */
export function scaledSlopeAngle(slope: RoughSlope, radian: Real, allowed: number): SlopeAngle {
  const scaleBits = allowed > radian.toNumber() * FINEST_FOR_TWO_SCALES ? 1 : 2;
  const nearScales = 2 ** scaleBits;
  const placesFor = (terms: number): number => 1 + (9 / 8) * terms;
  const fractionWith = (terms: number): number => fractionFor(allowed / (2 * placesFor(terms)));
  const termSize = (j: number): number => (radian.toNumber() * 4 ** (-j * nearScales)) / (2 * j + 1);
  let terms = 1;
  while (termSize(terms + 1) > 2 ** -(fractionWith(terms) + 1)) terms++;
  const fraction = fractionWith(terms);

  const cells = 2 ** slope.bits * (1 - slope.least);
  const bendAt = (address: number): Real => {
    const [t, gain] = [slopeAt(slope, address % cells), pow2(Math.floor(address / cells))];
    return t.sub(atan(t.div(gain)).mul(gain)).mul(radian);
  };
  const termAt = (j: number, index: number): Real =>
    range(0, 2 * j)
      .reduce((power) => power.mul(slopeAt(slope, index)), radian.mul(pow2(-2 * j * nearScales)))
      .div(2 * j + 1);
  return {
    fraction,
    error: placesFor(terms) * 2 ** -fraction,
    of(index, scale): Fixed {
      const [isNear, beyond] = [scale.lt(nearScales), scale.sub(nearScales)];
      const nearBend = rom(concat(scale.field(0, scaleBits), index), bendAt, fraction).means(
        'slope - 2^scale atan(slope 2^-scale)',
      );
      const bends = range(1, terms).map((j) => {
        const power = 2 * j + 1;
        const term = rom(index, (each) => termAt(j, each), fraction)
          .named(`slope_term_${power}`)
          .means(`slope^${power} / ${power}, at a scale of ${nearScales}`);
        const scaled = shiftedDown(term, beyond, 2 * j).named(`slope_term_${power}_scaled`);
        const bend = select(isNear, j === 1 ? nearBend : fixed(0), scaled).named(`slope_bend_${power}`);
        return j % 2 ? minus(bend) : bend;
      });
      const line = romTerm(
        index,
        (each) => slopeAt(slope, each).mul(radian),
        fraction,
        'slope_line',
        'the slope as an angle',
      );
      return sum([line, ...bends]).within([0, radian]);
    },
  };
}
