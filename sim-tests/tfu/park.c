/* Firmware for the generated driver. Prints the largest error of each job, against the C library. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>

uint32_t bus_transfer(uintptr_t address, int write, uint32_t data);
#define TFU_READ(reg) bus_transfer((uintptr_t)&(reg), 0, 0)
#define TFU_WRITE(reg, value) bus_transfer((uintptr_t)&(reg), 1, value)
#include "tfu.h"

#define PI 3.14159265358979323846
#define Q31 2147483648.0
#define Q15 32768.0

typedef struct {
  int32_t d, q;
} dq_t;

/* The two channels work side by side: one scales the sine and cosine by alpha, the other by beta. */
static dq_t park(int32_t alpha, int32_t beta, int32_t angle) {
  tfu_thread_t *a = TFU_THREAD(0, 1), *b = TFU_THREAD(1, 3);
  dq_t out;
  tfu_write(a, angle);
  tfu_write(a, alpha);
  tfu_write(b, angle);
  tfu_write(b, beta);
  out.d = tfu_read(a);  /* alpha cos */
  out.q = -tfu_read(a); /* -alpha sin */
  out.q += tfu_read(b); /* beta cos */
  out.d += tfu_read(b); /* beta sin */
  return out;
}

/* A current of constant size that leads the rotor by a constant angle is constant in the rotor's frame. */
static void one_electrical_turn(void) {
  const double size = 0.8, lead = 0.3;
  const uint32_t setup = TFU_CSR_FUNC_COS | TFU_CSR_PRECISION(6) | TFU_CSR_NARGS | TFU_CSR_NRES;
  double worst = 0, polar = 0, q15 = 0;
  int step;
  tfu_configure(TFU_THREAD(0, 1), setup);
  tfu_configure(TFU_THREAD(1, 3), setup);
  tfu_set_arbitration(TFU_CHANNEL(0), TFU_CTRL_ARB_FIXED);
  for (step = -128; step < 128; step++) {
    const int16_t angle = (int16_t)(step * 255);
    const double theta = PI * angle / Q15;
    const dq_t i = park(lround(size * cos(theta + lead) * Q31), lround(size * sin(theta + lead) * Q31), angle * 65536);
    const tfu_pair_q31_t back = tfu_polar_q31(TFU_THREAD(0, 0), i.d, i.q);
    const tfu_pair_q15_t unit = tfu_cos_sin_q15(TFU_THREAD(1, 0), angle, -0x4000);
    worst = fmax(worst, fmax(fabs(i.d / Q31 - size * cos(lead)), fabs(i.q / Q31 - size * sin(lead))));
    polar = fmax(polar, fabs(back.first - hypot(i.d, i.q)) / Q31);
    polar = fmax(polar, fabs(back.second / Q31 - atan2(i.q, i.d) / PI));
    q15 = fmax(q15, fmax(fabs(unit.first / Q15 + cos(theta) / 2), fabs(unit.second / Q15 + sin(theta) / 2)));
    q15 = fmax(q15, fabs(tfu_atan_q15(TFU_THREAD(1, 0), angle, 2) / Q15 - atan(4 * angle / Q15) / PI / 4));
  }
  printf("park %g\npolar %g\nq15 %g\n", worst, polar, q15);
}

static double log_and_exp(uint32_t code, double base) {
  tfu_thread_t *thread = TFU_THREAD(1, 2);
  double worst = 0;
  int step;
  if (tfu_set_base(TFU_CHANNEL(1), code) != 0) return 1;
  for (step = 1; step < 50; step++) {
    const int32_t x = step * 43000001;
    worst = fmax(worst, fabs(tfu_log_q31(thread, x, 3) / Q31 - log(8 * (x / Q31)) / log(base) / 8));
    worst = fmax(worst, fabs(tfu_exp_q31(thread, -x, 1) / Q31 - pow(base, -2 * (x / Q31)) / 2));
  }
  return worst;
}

/* Counts the words in which a buffer differs from single calls, with one word and with two each way. */
static int buffers(void) {
  enum { COUNT = 9 };
  tfu_thread_t *thread = TFU_THREAD(0, 2);
  const uint32_t cosine = TFU_CSR_FUNC_COS | TFU_CSR_PRECISION(6);
  int32_t args[2 * COUNT], results[2 * COUNT];
  int i, two_args, two_results, wrong = 0;
  for (i = 0; i < 2 * COUNT; i++) args[i] = i * 110000001;
  for (two_args = 0; two_args < 2; two_args++) {
    for (two_results = 0; two_results < 2; two_results++) {
      const uint32_t csr = cosine | (two_args ? TFU_CSR_NARGS : 0) | (two_results ? TFU_CSR_NRES : 0);
      tfu_calculate_buffer(thread, csr, args, results, COUNT);
      for (i = 0; i < COUNT; i++) {
        const tfu_pair_q31_t one = tfu_cos_sin_q31(thread, args[i << two_args], two_args ? args[2 * i + 1] : INT32_MAX);
        wrong += (results[i << two_results] != one.first) + (two_results && results[2 * i + 1] != one.second);
      }
    }
  }
  tfu_calculate_buffer(thread, cosine, NULL, NULL, 0);
  return wrong;
}

static int former_name(void) {
  int tenths, wrong = 0;
  for (tenths = 10; tenths <= 170; tenths++) wrong += TFU_BASE(tenths / 10.0) != TFU_BASE_OF(tenths / 10.0);
  return wrong;
}

int firmware(void) {
  printf("buffers %d\nformer %d\n", buffers(), former_name());
  one_electrical_turn();
  printf("base10 %g\n", log_and_exp(TFU_BASE_10, 10));
  printf("baseE %g\n", log_and_exp(TFU_BASE_E, exp(1)));
  printf("base16 %g\n", log_and_exp(TFU_BASE_OF(16), 16));
  printf("base2 %g\n", log_and_exp(TFU_BASE_2, 2));
  printf("refused %d\n", tfu_set_base(TFU_CHANNEL(0), TFU_BASE(1.5)) + tfu_set_base(TFU_CHANNEL(0), TFU_BASE(17)));
  return tfu_ready(TFU_THREAD(1, 2));
}
