// Gives C code the Verilated peripheral as its memory-mapped registers.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include "Vtfu.h"

extern "C" int firmware(void);

static Vtfu *chip;

static void clock_once() {
  chip->HCLK = 0;
  chip->HREADY = chip->HREADYOUT;
  chip->eval();
  chip->HCLK = 1;
  chip->eval();
}

extern "C" uint32_t bus_transfer(uintptr_t address, int write, uint32_t data) {
  chip->HSEL = address >> 12 == 0x40020;
  chip->HADDR = address & 0xfff;
  chip->HTRANS = 2;
  chip->HSIZE = 2;
  chip->HWRITE = write;
  clock_once();
  chip->HTRANS = 0;
  chip->HWDATA = data;
  for (int waits = 0; !chip->HREADYOUT && waits < 100; waits++) clock_once();
  if (!chip->HSEL || !chip->HREADYOUT || chip->HRESP) {
    std::fprintf(stderr, "bus fault at %#lx\n", (unsigned long)address);
    std::exit(1);
  }
  data = chip->HRDATA;
  clock_once();
  return data;
}

int main() {
  Vtfu model;
  chip = &model;
  chip->HRESETn = 0;
  clock_once();
  chip->HRESETn = 1;
  return firmware();
}
