import { LN2, log, range, real, type Real } from '../../../dsl/index.js';
import { LARGEST_BASE } from '../accuracy.js';
import { baseTwoTable, MOST_PRECISION } from '../registers.js';
import { hexWord } from './device.js';

const WORDS_A_LINE = 8;
const Q15_PRECISION = 5;

/** One call for each function, in the format with this many fraction bits. */
function calls(name: string, prefix: string, fraction: 15 | 31): string {
  const [value, pair] = [`int${fraction + 1}_t`, `${name}_pair_q${fraction}_t`];
  const calculate = `${name}_calculate_q${fraction}(thread, ${prefix}_CSR_FUNC_`;
  const ofPair = (call: string, func: string, a: string, b: string, results: string): string => `
/* ${results} */
static inline ${pair} ${name}_${call}_q${fraction}(${name}_thread_t *thread, ${value} ${a}, ${value} ${b}) {
  return ${calculate}${func}, ${a}, ${b});
}
`;
  const scaled = (func: string, result: string): string => `
/* ${result}, where x and the result both stand for 2^scale times their value; scale is 0 to 7. */
static inline ${value} ${name}_${func.toLowerCase()}_q${fraction}(${name}_thread_t *thread, ${value} x, unsigned scale) {
  return ${calculate}${func} | ${prefix}_CSR_SCALE(scale), x, 0).first;
}
`;
  return [
    ofPair('cos_sin', 'COS', 'angle', 'modulus', 'modulus cos(pi angle) first, and modulus sin(pi angle) second.'),
    ofPair('polar', 'MODULUS', 'x', 'y', 'hypot(x, y) first, and atan2(y, x) / pi second.'),
    scaled('ATAN', 'atan(x) / pi'),
    scaled('LOG', 'log_b(x)'),
    scaled('EXP', 'b^x'),
  ].join('');
}

/** NAME_BASE(b), as firmware may call it, in forms that give way to the NAME_BASE of a header made from the SVD file. */
function baseAlias(prefix: string): string {
  return `/* ${prefix}_BASE(b) is the same, unless a header made from the SVD file gives that name to the address. As a function it
   yields to that macro, whichever header comes first. Each squaring gives a bit of the logarithm. */
#ifndef ${prefix}_BASE
#if defined(__cplusplus) && __cplusplus >= 201402L
constexpr
#endif
static inline uint32_t ${prefix}_BASE(double b) {
  double logarithm = 0, bit = 1;
  int i = 0;
  if (!(b >= 2 && b <= ${2 * LARGEST_BASE})) return 0u;
  for (; i < 52; i++, b *= b, bit /= 2) {
    for (; b >= 2; b /= 2) logarithm += bit;
  }
  return (uint32_t)(2147483648.0 / logarithm + 0.5);
}

/* GNU C works out log2 as it compiles, so there a macro can initialise a static too. A CMSIS header withdraws the macro
   by naming its structure, which it does before it defines the address. */
#if defined(__GNUC__) && !defined(__clang__) && !defined(__cplusplus) && !defined(__STRICT_ANSI__) && defined(HUGE_VAL)
#pragma push_macro("${prefix}_BASE")
#define ${prefix}_BASE(b) ${prefix}_BASE_OF(b)
#define ${prefix}_Type _Pragma("pop_macro(\\"${prefix}_BASE\\")") ${prefix}_Type
#endif
#endif`;
}

/** The functions of the C header. They use integers only, but for the one that works out a base. */
export function cDriver(name: string): string {
  const prefix = name.toUpperCase();
  const table = baseTwoTable().map((word) => `${hexWord(word)}u,`);
  const tableLines = range(0, table.length / WORDS_A_LINE - 1).map((line) =>
    table.slice(line * WORDS_A_LINE, (line + 1) * WORDS_A_LINE).join(' '),
  );
  const inQ31 = (value: Real): string => `${hexWord(Number(value.toUnits(31)))}u`;
  return `/* The driver. Give each task and interrupt handler a thread of its own, and none needs a lock. */

/* Define these first to send the accesses elsewhere, such as to a simulation. */
#ifndef ${prefix}_READ
#define ${prefix}_READ(reg) (reg)
#define ${prefix}_WRITE(reg, value) ((reg) = (value))
#endif

/* Sets the thread's CSR, and discards whatever the thread held. */
static inline void ${name}_configure(${name}_thread_t *thread, uint32_t csr) {
  ${prefix}_WRITE(thread->CSR, csr | ${prefix}_CSR_FLUSH);
}

static inline void ${name}_write(${name}_thread_t *thread, int32_t word) {
  ${prefix}_WRITE(thread->WDATA, (uint32_t)word);
}

/* Waits on the bus for a result that is on its way. With none on its way, it is a bus error. */
static inline int32_t ${name}_read(${name}_thread_t *thread) {
  return (int32_t)${prefix}_READ(thread->RDATA);
}

static inline int ${name}_ready(${name}_thread_t *thread) {
  return (${prefix}_READ(thread->CSR) & ${prefix}_CSR_RRDY) != 0;
}

/* Runs \`count\` calculations with the setup \`csr\`, each written while the one before it runs. A calculation takes two
   words of \`args\` with NARGS and gives two of \`results\` with NRES, and otherwise one, as with ARGSIZE and RESSIZE.
   The two may be one buffer, if a calculation gives no more words than it takes. */
static inline void ${name}_calculate_buffer(${name}_thread_t *thread, uint32_t csr, const int32_t *args, int32_t *results, size_t count) {
  const int two_args = (csr & (${prefix}_CSR_NARGS | ${prefix}_CSR_ARGSIZE)) == ${prefix}_CSR_NARGS;
  const int two_results = (csr & (${prefix}_CSR_NRES | ${prefix}_CSR_RESSIZE)) == ${prefix}_CSR_NRES;
  size_t i;
  ${name}_configure(thread, csr);
  for (i = 0; i <= count; i++) {
    if (i < count) {
      ${name}_write(thread, *args++);
      if (two_args) ${name}_write(thread, *args++);
    }
    if (i > 0) {
      *results++ = ${name}_read(thread);
      if (two_results) *results++ = ${name}_read(thread);
    }
  }
}

/* ${prefix}_CTRL_ARB_ROUND_ROBIN or ${prefix}_CTRL_ARB_FIXED. */
static inline void ${name}_set_arbitration(${name}_channel_t *channel, uint32_t mode) {
  ${prefix}_WRITE(channel->CTRL, mode);
}

/* A base b is given as log_b(2) 2^31. ${prefix}_BASE_OF(b) makes that with log2 from <math.h>. */
#define ${prefix}_BASE_2 ${inQ31(real(1))}
#define ${prefix}_BASE_E ${inQ31(LN2)}
#define ${prefix}_BASE_10 ${inQ31(LN2.div(log(10)))}
#define ${prefix}_BASE_OF(b) ((b) >= 2 ? (uint32_t)(2147483648.0 / log2(b) + 0.5) : 0u)

${baseAlias(prefix)}

/* Sets the base of LOG and EXP for all the channel's threads, which must not start either meanwhile.
   Returns 0, or -1 with nothing written if the base is not from 2 to ${LARGEST_BASE}. */
static inline int ${name}_set_base(${name}_channel_t *channel, uint32_t base) {
  static const uint32_t base_two[${table.length}] = {
    ${tableLines.join('\n    ')}
  };
  unsigned i;
  if (base > ${prefix}_BASE_2 || base < ${prefix}_BASE_2 / ${Math.log2(LARGEST_BASE)}) return -1;
  for (i = 0; i < ${table.length}; i++) {
    const int64_t scaled = (int64_t)(int32_t)base_two[i] * base + 0x40000000;
    ${prefix}_WRITE(channel->TABLE[i], (uint32_t)((uint64_t)scaled >> 31));
  }
  return 0;
}

typedef struct {
  int32_t first, second;
} ${name}_pair_q31_t;

typedef struct {
  int16_t first, second;
} ${name}_pair_q15_t;

/* One whole calculation at PRECISION ${MOST_PRECISION}. \`function\` holds the FUNC and SCALE fields. */
static inline ${name}_pair_q31_t ${name}_calculate_q31(${name}_thread_t *thread, uint32_t function, int32_t arg1, int32_t arg2) {
  ${name}_pair_q31_t results;
  ${name}_configure(thread, function | ${prefix}_CSR_PRECISION(${MOST_PRECISION}) | ${prefix}_CSR_NARGS | ${prefix}_CSR_NRES);
  ${name}_write(thread, arg1);
  ${name}_write(thread, arg2);
  results.first = ${name}_read(thread);
  results.second = ${name}_read(thread);
  return results;
}

/* The same in q1.15, at PRECISION ${Q15_PRECISION}. */
static inline ${name}_pair_q15_t ${name}_calculate_q15(${name}_thread_t *thread, uint32_t function, int16_t arg1, int16_t arg2) {
  ${name}_pair_q15_t results;
  uint32_t word;
  ${name}_configure(thread, function | ${prefix}_CSR_PRECISION(${Q15_PRECISION}) | ${prefix}_CSR_ARGSIZE | ${prefix}_CSR_RESSIZE);
  ${name}_write(thread, (int32_t)((uint32_t)(uint16_t)arg2 << 16 | (uint16_t)arg1));
  word = (uint32_t)${name}_read(thread);
  results.first = (int16_t)(word & 0xffffu);
  results.second = (int16_t)(word >> 16);
  return results;
}
${calls(name, prefix, 31)}${calls(name, prefix, 15)}`;
}
