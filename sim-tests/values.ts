import { RequestError } from '../dsl/errors.js';
import type { Format } from '../dsl/format.js';
import { absolute, bitLength, scaleDown } from '../dsl/math/integer.js';
import type { Dyadic } from '../dsl/math/mpfr.js';

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i;
const LONGEST_VALUE = 1000;

/** numerator / denominator to nearest, ties to even, both non-negative. */
function divideToNearest(numerator: bigint, denominator: bigint): bigint {
  const quotient = numerator / denominator;
  const twiceRest = 2n * (numerator % denominator);
  return twiceRest > denominator || (twiceRest === denominator && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** A value in decimal: exact, or rounded if that takes more than `places` places. */
export function toDecimal({ mantissa, exponent }: Dyadic, places = Math.max(0, -exponent)): string {
  const scaled = scaleDown(absolute(mantissa) * 10n ** BigInt(places), Math.max(0, exponent));
  const shift = Math.min(Math.max(0, -exponent), bitLength(scaled) + 1);
  const digits = divideToNearest(scaled, 1n << BigInt(shift))
    .toString()
    .padStart(places + 1, '0');
  const [whole, part] = [
    digits.slice(0, digits.length - places),
    digits.slice(digits.length - places).replace(/0+$/, ''),
  ];
  return `${mantissa < 0n && /[1-9]/.test(digits) ? '-' : ''}${whole}${part && `.${part}`}`;
}

export const unitsToDecimal = (units: bigint, { fraction }: Format): string =>
  toDecimal({ mantissa: units, exponent: -fraction });

/** The pattern for a user's value: `0x` and a bit pattern, or a decimal, which is rounded exactly, never through a double. */
export function parseValue(text: string, format: Format, port: string): bigint {
  const refuse = (reason: string): never => {
    throw new RequestError(
      `${JSON.stringify(text.slice(0, 60))} is no value for ${port} (${format.toString()}): ${reason}`,
    );
  };
  if (text.length > LONGEST_VALUE) refuse(`it is longer than ${LONGEST_VALUE} characters`);
  if (/^0x[\da-f]+$/i.test(text)) {
    return bitLength(BigInt(text)) <= format.width ? BigInt(text) : refuse(`it has more than ${format.width} bits`);
  }
  const [, sign, whole, part = '', power = '0'] =
    DECIMAL.exec(text) ?? refuse('write a decimal, or 0x and a bit pattern');
  const exponent = Number(power) - part.length;
  const numerator = (BigInt(whole + part) * 10n ** BigInt(Math.max(0, exponent))) << BigInt(format.fraction);
  const units = (sign === '-' ? -1n : 1n) * divideToNearest(numerator, 10n ** BigInt(Math.max(0, -exponent)));
  if (units < format.min || units > format.max) {
    refuse(`the range is ${unitsToDecimal(format.min, format)} to ${unitsToDecimal(format.max, format)}`);
  }
  return format.encode(units);
}
