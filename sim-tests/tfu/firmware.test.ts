import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generateTfu } from '../../api/modules/tfu.js';
import { requireTools, runTool } from '../../emit/flows/tools.js';
import { verilator } from '../drivers/verilator.js';
import { inFolder } from '../suites/support.js';

const STRICT = ['-Wall', '-Wextra', '-pedantic', '-Werror'];

const beside = (name: string) => ({ name, text: readFileSync(new URL(name, import.meta.url), 'utf8') });

test('the C driver runs a Park transform, and changes the base, on the Verilated RTL', async () => {
  requireTools(...verilator.tools);
  const { files, manifest } = generateTfu({ baseAddress: 0x4002_0000 });
  const output = await inFolder([...files, beside('park.c'), beside('bus.cpp')], async (folder) => {
    await runTool('gcc', ['-std=c99', ...STRICT, '-c', 'park.c'], folder);
    const [program, args] = verilator.compile([...manifest.rtl, 'bus.cpp', join(folder, 'park.o')], false);
    await runTool(program, [...args, '--prefix', 'Vtfu', '--top-module', 'tfu'], folder);
    return runTool(join(folder, 'obj_dir/Vtfu'), [], folder);
  });
  const worst = Object.fromEntries([...output.matchAll(/(\w+) (\S+)/g)].map(([, job, value]) => [job, Number(value)]));
  // Each of d and q is the sum of two results.
  expect(worst.park).toBeLessThan(2 * 2 ** -20);
  expect(worst.q15).toBeLessThan(2 ** -15);
  for (const job of ['polar', 'base2', 'baseE', 'base10', 'base16']) expect(worst[job], job).toBeLessThan(2 ** -20);
  expect(worst).toMatchObject({ refused: -2, buffers: 0, former: 0 });
});

test.each([
  ['tfu.h', 'device.h'],
  ['device.h', 'tfu.h'],
])('%s compiles before %s, which is as CMSIS makes one from the SVD file', async (...headers) => {
  const device = `#ifndef TFU_H
    #define TFU_H
    typedef enum { TFU_CHANNEL0_IRQn = 0 } IRQn_Type;
    typedef struct { volatile unsigned CSR; } TFU_Type;
    #define TFU_BASE 0x40000000UL
    #define TFU ((TFU_Type *)TFU_BASE)
    #endif\n`;
  const main = `#include <math.h>\n${headers.map((header) => `#include "${header}"\n`).join('')}
    typedef char is_the_address[TFU_BASE == 0x40000000 ? 1 : -1];
    int main(void) { return tfu_set_base(TFU_CHANNEL(0), TFU_BASE_OF(3)) + (int)TFU->CSR; }\n`;
  const files = [...generateTfu().files, { name: 'device.h', text: device }, { name: 'main.c', text: main }];
  await inFolder(files, async (folder) => {
    for (const language of ['-xc', '-xc -save-temps', '-std=c99', '-xc++'])
      expect(await runTool('gcc', [...language.split(' '), ...STRICT, '-fsyntax-only', 'main.c'], folder)).toBe('');
  });
});

test.each([
  ['-std=gnu11', 'static const'],
  ['-std=c99 -DTFU_BASE=TFU_BASE_OF', 'static const'],
  ['-xc++ -std=c++14', 'constexpr'],
])('TFU_BASE(b) initialises a constant under %s', async (options, kind) => {
  const text = `#include <math.h>\n#include "tfu.h"
    ${kind} uint32_t base = TFU_BASE(4);
    int main(void) { return base != TFU_BASE_2 / 2; }\n`;
  await inFolder([...generateTfu().files, { name: 'main.c', text }], async (folder) => {
    expect(await runTool('gcc', [...options.split(' '), '-Wall', '-Wextra', '-Werror', 'main.c'], folder)).toBe('');
    await runTool(join(folder, 'a.out'), [], folder);
  });
});

test('two headers compile together as C++, with each register where the SVD file puts it', async () => {
  const [first, second] = [generateTfu({ channels: 1, threads: 8 }), generateTfu({ name: 'aux', threads: 3, irq: 40 })];
  const svd = second.files.find(({ name }) => name === 'aux.svd')?.text ?? '';
  const registers = [...svd.matchAll(/<register>.*?<name>(\w+).*?<addressOffset>(\w+)/gs)];
  const strides = [...svd.matchAll(/<cluster>\s*<dim>\d+<\/dim>\s*<dimIncrement>(\w+).*?<name>(\w+)/gs)];
  expect(registers.map(([, name]) => name)).toEqual(['CSR', 'WDATA', 'RDATA', 'CTRL', 'STATUS', 'TABLE']);
  expect(strides.map(([, , name]) => name)).toEqual(['CHANNEL', 'THREAD']);
  const interrupts = [...svd.matchAll(/<interrupt>\s*<name>(\w+).*?<value>(\d+)/gs)].map((match) =>
    match.slice(1).join(' '),
  );
  expect(interrupts).toEqual(['AUX_CHANNEL0 40', 'AUX_CHANNEL1 41']);
  const claims = [
    ...registers.map(([, name, offset], i) => `offsetof(aux_${i < 3 ? 'thread' : 'channel'}_t, ${name}) == ${offset}`),
    ...strides.map(([, bytes, name]) => `sizeof(aux_${name.toLowerCase()}_t) == ${bytes}`),
    'offsetof(tfu_channel_t, CTRL) == 0x80',
  ];
  const includes = ['<stddef.h>', '"tfu.h"', '"aux.h"'].map((header) => `#include ${header}\n`);
  const text = [...includes, ...claims.map((claim) => `static_assert(${claim}, "");\n`)].join('');
  await inFolder([...first.files, ...second.files, { name: 'both.cpp', text }], async (folder) => {
    expect(await runTool('g++', [...STRICT, '-Wconversion', '-fsyntax-only', 'both.cpp'], folder)).toBe('');
  });
});
