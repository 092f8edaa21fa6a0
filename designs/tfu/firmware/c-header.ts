import {
  CHANNEL_BYTES,
  CHANNEL_REGISTERS,
  REGISTERS,
  resetWord,
  THREAD_BYTES,
  THREAD_REGISTERS,
} from '../registers.js';
import type { Field, RegisterDescription } from '../registers.js';
import { cDriver } from './c-driver.js';
import { hexWord, linesOf, type Device } from './device.js';

const COMMENT_WIDTH = 110;

function comment(text: string, indent = ''): string[] {
  const lines = linesOf(text, COMMENT_WIDTH);
  return lines.map((line, i) => `${indent}${i === 0 ? '/*' : '  '} ${line}${i === lines.length - 1 ? ' */' : ''}`);
}

/** The members of a structure from offset `start` to `end`, with the gaps filled. */
function members(registers: Readonly<Record<string, RegisterDescription>>, start: number, end: number): string[] {
  let next = start;
  const gapTo = (offset: number): string[] =>
    offset > next ? [`  uint32_t reserved_${next.toString(16)}[${(offset - next) / 4}];`] : [];
  const lines = Object.entries(registers).flatMap(([name, { offset, access, summary, words }]) => {
    const gap = gapTo(offset);
    const length = words?.().length;
    next = offset + 4 * (length ?? 1);
    const type = `volatile ${access === 'read-only' ? 'const ' : ''}uint32_t`;
    return [...gap, ...comment(summary, '  '), `  ${type} ${name}${length ? `[${length}]` : ''};`];
  });
  return [...lines, ...gapTo(end)];
}

function fieldMacros(macro: string, { lsb, width, summary, values = {} }: Field): string[] {
  const mask = `${hexWord((2 ** width - 1) * 2 ** lsb)}u`;
  return [
    ...comment(summary),
    `#define ${macro}_Pos ${lsb}u`,
    `#define ${macro}_Msk ${mask}`,
    width === 1
      ? `#define ${macro} ${macro}_Msk`
      : `#define ${macro}(value) (((uint32_t)(value) << ${macro}_Pos) & ${macro}_Msk)`,
    ...Object.entries(values).map(
      ([name, each]) => `#define ${macro}_${name} ${hexWord(each.value * 2 ** lsb)}u /* ${each.summary} */`,
    ),
  ];
}

/** The registers and the driver, for C99 and C++. A header made from the SVD file has the guard NAME_H. */
export function cHeader(device: Device): string {
  const { name, channels, threads, baseAddress, mark, command } = device;
  const prefix = name.toUpperCase();
  const fields = Object.entries(REGISTERS).flatMap(([register, description]) =>
    description.fields
      ? [
          `#define ${prefix}_${register}_RESET ${hexWord(resetWord(description.fields))}u`,
          ...Object.entries(description.fields).flatMap(([field, each]) =>
            fieldMacros(`${prefix}_${register}_${field}`, each),
          ),
          '',
        ]
      : [],
  );
  return `/* ${mark} Do not edit.
   Remake: ${command} */

#ifndef ${prefix}_DRIVER_H
#define ${prefix}_DRIVER_H

#include <stddef.h>
#include <stdint.h>

#define ${prefix}_CHANNELS ${channels}
#define ${prefix}_THREADS ${threads} /* in each channel */

typedef struct {
${members(THREAD_REGISTERS, 0, THREAD_BYTES).join('\n')}
} ${name}_thread_t;

typedef struct {
  ${name}_thread_t THREAD[${prefix}_THREADS];
${members(CHANNEL_REGISTERS, threads * THREAD_BYTES, CHANNEL_BYTES).join('\n')}
} ${name}_channel_t;

#ifndef ${prefix}_BASE_ADDRESS
#define ${prefix}_BASE_ADDRESS ${hexWord(baseAddress)}u
#endif
#define ${prefix}_CHANNEL(c) ((${name}_channel_t *)(uintptr_t)${prefix}_BASE_ADDRESS + (c))
#define ${prefix}_THREAD(c, t) (&${prefix}_CHANNEL(c)->THREAD[t])

${fields.join('\n')}
${cDriver(name)}
#endif
`;
}
