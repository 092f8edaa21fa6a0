/** Bits needed for a non-negative integer; 0 for zero. */
export const bitLength = (value: bigint): number => (value === 0n ? 0 : value.toString(2).length);

/** Bits needed to count from 0 to `count - 1`, at least one. */
export const counterWidth = (count: number): number => Math.max(1, bitLength(BigInt(count - 1)));

export const mask = (width: number): bigint => (1n << BigInt(width)) - 1n;

export const bitOf = (value: bigint, index: number): boolean => ((value >> BigInt(index)) & 1n) === 1n;

export const absolute = (value: bigint): bigint => (value < 0n ? -value : value);

export const least = (...values: bigint[]): bigint => values.reduce((a, b) => (a < b ? a : b));

export const greatest = (...values: bigint[]): bigint => values.reduce((a, b) => (a > b ? a : b));

/** floor(value * 2^exponent). */
export const scaleDown = (value: bigint, exponent: number): bigint => value << BigInt(exponent);

/** ceil(value * 2^exponent). */
export const scaleUp = (value: bigint, exponent: number): bigint => -scaleDown(-value, exponent);

/** value * 2^exponent to nearest, ties upward. */
export const scaleNearest = (value: bigint, exponent: number): bigint => (scaleDown(value, exponent + 1) + 1n) >> 1n;

/** Width of the narrowest binary number, two's complement if `min` is negative, that holds the range. */
export const widthOfRange = (min: bigint, max: bigint): number =>
  min < 0n ? 1 + bitLength(greatest(~min, max, 0n)) : Math.max(1, bitLength(max));

/** The integers from `first` to `last`, both included. */
export const range = (first: number, last: number): number[] =>
  Array.from({ length: Math.max(0, last - first + 1) }, (_, index) => first + index);

export const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** Hexadecimal digits of a bit pattern, padded to its width. */
export const hex = (value: bigint, width: number): string => value.toString(16).padStart(Math.ceil(width / 4), '0');
