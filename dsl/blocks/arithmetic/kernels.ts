import type { Bits } from '../../bits.js';
import type { Fixed } from '../../fixed.js';
import type { Format } from '../../format.js';
import type { Scaled } from '../float-unpack.js';

/** A quotient or a root rounded down, and exactly what that leaves of the dividend or the radicand. */
export type Floored = { readonly floor: Fixed; readonly remainder: Fixed; readonly isInexact: Bits };

/** Divides unsigned numbers. What it gives is arbitrary unless the quotient's floor fits the unsigned `format`. */
export type Divider = (dividend: Fixed, divisor: Fixed, format: Format) => Floored;

/** The root of an unsigned number, to `fraction` bits. A caller that has it with a significand in [1, 2) gives that too. */
export type Rooter = (radicand: Fixed, fraction: number, normal?: Scaled) => Floored;
