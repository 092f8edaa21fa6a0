import { createRequire } from 'node:module';
import type * as Gmp from 'gmp-wasm';
import { absolute } from './integer.js';

// `import` would scan the package's half megabyte for named exports on every start.
const { init } = createRequire(import.meta.url)('gmp-wasm') as typeof Gmp;
const { binding } = await init();

/** The exact number mantissa * 2^exponent. */
export interface Dyadic {
  readonly mantissa: bigint;
  readonly exponent: number;
}

export type MpfrFunction =
  | 'const_pi'
  | 'add'
  | 'sub'
  | 'mul'
  | 'div'
  | 'sqrt'
  | 'hypot'
  | 'pow'
  | 'sin'
  | 'cos'
  | 'tan'
  | 'atan'
  | 'atan2'
  | 'sinh'
  | 'cosh'
  | 'asinh'
  | 'acosh'
  | 'atanh'
  | 'exp'
  | 'exp2'
  | 'log'
  | 'log2';

const TO_NEAREST = 0;
const MOST_SIGNIFICANT_FIRST = 1;

const newFloat = (): number => {
  const pointer = binding.mpfr_t();
  binding.mpfr_init2(pointer, 64);
  return pointer;
};

const result = newFloat();
const operands = [newFloat(), newFloat()];
const integer = binding.mpz_t();
binding.mpz_init(integer);

let scratch = { pointer: 0, size: 0 };

function scratchBytes(size: number): Buffer {
  if (size > scratch.size) {
    binding.free(scratch.pointer);
    scratch = { pointer: binding.malloc(2 * size), size: 2 * size };
  }
  return Buffer.from(binding.mem.buffer, scratch.pointer, size);
}

function store(target: number, { mantissa, exponent }: Dyadic): number {
  const digits = absolute(mantissa).toString(16);
  const size = Math.ceil(digits.length / 2);
  scratchBytes(size).write(digits.padStart(2 * size, '0'), 'hex');
  binding.mpz_import(integer, size, MOST_SIGNIFICANT_FIRST, 1, 0, 0, scratch.pointer);
  if (mantissa < 0n) binding.mpz_neg(integer, integer);
  binding.mpfr_set_prec(target, 8 * size);
  binding.mpfr_set_z_2exp(target, integer, exponent, TO_NEAREST);
  return target;
}

function load(source: number): Dyadic {
  if (binding.mpfr_zero_p(source)) return { mantissa: 0n, exponent: 0 };
  const exponent = binding.mpfr_get_z_2exp(integer, source);
  const size = Math.ceil(binding.mpz_sizeinbase(integer, 2) / 8);
  scratchBytes(size);
  binding.mpz_export(scratch.pointer, 0, MOST_SIGNIFICANT_FIRST, 1, 0, 0, integer);
  const magnitude = BigInt(`0x${scratchBytes(size).toString('hex')}`);
  return { mantissa: binding.mpz_sgn(integer) < 0 ? -magnitude : magnitude, exponent };
}

/** An MPFR function of exact arguments, correctly rounded to `precision` bits. The result must be finite. */
export function mpfr(name: MpfrFunction, precision: number, ...args: Dyadic[]): Dyadic {
  const call = binding[`mpfr_${name}`];
  binding.mpfr_set_prec(result, precision);
  call(result, ...args.map((value, index) => store(operands[index], value)), TO_NEAREST);
  if (!binding.mpfr_number_p(result)) throw new RangeError(`${name} has no finite value here`);
  return load(result);
}
