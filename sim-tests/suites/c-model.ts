import { expect } from 'vitest';
import type { BuiltCore } from '../../api/index.js';
import type { Field } from '../../dsl/interface/pinout.js';
import { hex, range } from '../../dsl/math/integer.js';
import { wordSimulator } from '../../dsl/sim/word-simulator.js';
import { runTool } from '../../emit/flows/tools.js';
import { sampled } from '../stimulus.js';
import { inFolder } from './support.js';

const limbs = ({ width }: Field): number[] => range(0, Math.ceil(width / 64) - 1);
const limbOf = (pattern: bigint, limb: number): string => hex(BigInt.asUintN(64, pattern >> BigInt(64 * limb)), 64);

function typeOf({ width, signed }: Field): string {
  const size = [8, 16, 32].find((bits) => width <= bits) ?? 64;
  return `${signed && width <= 64 ? '' : 'u'}int${size}_t`;
}

/** The C model among a core's files must compile without a warning, and give the netlist's bits for `count` words. */
export async function expectCModelEqual({ core, contract, files, manifest }: BuiltCore, count: number): Promise<void> {
  const { input, output } = core.pinout;
  const model = `${manifest.module}_model`;
  const words = [...sampled(contract, count, 1).inputs];
  const calls = words.map((word) => {
    const args = input.data.map((field, i) => {
      const values = limbs(field).map((limb) => `0x${limbOf(word[i], limb)}ULL`);
      return field.width > 64 ? `(const uint64_t[]){${values.join()}}` : `(${typeOf(field)})${values[0]}`;
    });
    const call = `${model}(${[...(core.stateful ? ['&state'] : []), ...args, ...output.data.map(({ name }) => name)].join()})`;
    return core.dropsWords ? `if (${call}) show(); else puts("");` : `${call}; show();`;
  });
  const prints = output.data.flatMap((field) =>
    limbs(field).map((limb) => `printf("%016llx ", (unsigned long long)${field.name}[${limb}]);`),
  );
  const main = `#include <stdio.h>
#include "${model}.h"
${output.data.map((field) => `static ${typeOf(field)} ${field.name}[${limbs(field).length}];`).join('\n')}
static void show(void) { ${prints.join(' ')} puts(""); }
int main(void) {
${core.stateful ? `${model}_state state; ${model}_reset(&state);` : ''}
${calls.join('\n')}
}
`;
  const simulate = wordSimulator(core);
  const expected = words.map((word) =>
    simulate(word)
      .flatMap((pattern, i) => {
        const field = output.data[i];
        const value = field.signed && field.width <= 64 ? BigInt.asIntN(field.width, pattern) : pattern;
        return limbs(field).map((limb) => `${limbOf(value, limb)} `);
      })
      .join(''),
  );
  await inFolder([...files, { name: 'main.c', text: main }], async (folder) => {
    const flags = [
      '-std=c99',
      '-pedantic',
      '-Wall',
      '-Wextra',
      '-Werror',
      '-fsanitize=shift',
      '-fsanitize-undefined-trap-on-error',
    ];
    await runTool('gcc', [...flags, 'main.c', `${model}.c`, '-o', 'main'], folder);
    expect((await runTool('./main', [], folder)).split('\n').slice(0, -1)).toEqual(expected);
  });
}
