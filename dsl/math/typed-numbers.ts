import { PI } from './real.js';

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i;
const HEX_FLOAT = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d{1,5})$/i;
/** As in `1/3`, `-pi/6`, `2pi`, `3*pi/4` and `30deg`. */
const QUOTIENT = /^([+-]?)([\d.]+(?:e[+-]?\d+)?)?(?:\*?(pi|\u03c0)|(deg|\u00b0))?(?:\/([\d.]+))?$/i;

export const powerOfTen = (exponent: number): bigint => 10n ** BigInt(Math.max(0, exponent));

export type Ratio = readonly [negative: boolean, numerator: bigint, denominator: bigint];

/** The exact value of a decimal or a hex float. */
export function ratioOf(text: string): Ratio | undefined {
  const isHex = HEX_FLOAT.test(text);
  const match = (isHex ? HEX_FLOAT : DECIMAL).exec(text);
  if (!match) return undefined;
  const [, sign, whole, part = '', power = '0'] = match;
  const exponent = Number(power) - part.length * (isHex ? 4 : 1);
  const scale = (places: number): bigint => (isHex ? 1n << BigInt(Math.max(0, places)) : powerOfTen(places));
  return [sign === '-', BigInt((isHex ? '0x' : '') + whole + part) * scale(exponent), scale(-exponent)];
}

/** A number as people type it. `pi/6` and `30deg` are both the ratio 1/6, in half turns. */
export interface TypedNumber {
  readonly ratio: Ratio;
  readonly mark?: 'pi' | 'deg';
}

export function typedNumber(text: string): TypedNumber | undefined {
  const plain = ratioOf(text);
  if (plain) return { ratio: plain };
  const [, sign, factor, pi, degrees, divisor = '1'] =
    QUOTIENT.exec(text.replace(/\s*([*/])\s*|\s+(?=pi|deg)/gi, '$1')) ?? [];
  const [above, below] = [ratioOf(factor ?? (pi ? '1' : '')), ratioOf(divisor)];
  if (!above || !below || below[1] === 0n) return undefined;
  const ratio = [sign === '-', above[1] * below[2], above[2] * below[1] * (degrees ? 180n : 1n)] as const;
  return { ratio, mark: pi ? 'pi' : degrees ? 'deg' : undefined };
}

/** Its value where a turn is `turn`, or in radians, with pi to `bits` fraction bits. */
export function ratioIn({ ratio, mark }: TypedNumber, turn: number | undefined, bits: number): Ratio {
  if (!mark) return ratio;
  const [negative, numerator, denominator] = ratio;
  return turn === undefined
    ? [negative, numerator * PI.toUnits(bits), denominator << BigInt(bits)]
    : [negative, numerator * BigInt(turn), denominator * 2n];
}
