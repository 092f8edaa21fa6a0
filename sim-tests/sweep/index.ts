import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { createInterface } from 'node:readline';
import { range } from '../../dsl/math/integer.js';
import { wordSimulator } from '../../dsl/sim/word-simulator.js';
import { ToolError } from '../../emit/flows/tools.js';
import { Workspace } from '../../emit/flows/workspace.js';
import { checkCore, type Findings, type Run, type Subject } from '../check-core.js';
import { judgeFor } from '../golden/index.js';
import { sampled, type Sweep } from '../stimulus.js';
import { Tally } from '../tally.js';
import { BLOCK, harnessFiles } from './harness.js';

/** The sweep itself never stalls, so a short run of the usual kind checks the handshake first. */
const HANDSHAKE_WORDS = 2000;
/** A core that is this wrong is not worth hours of MPFR. */
const MOST_FAILURES = 1000;

const VERILATOR = [
  ...'--cc --exe --build -j 2 --prefix Vsweep -Wno-fatal -O3 --x-assign fast --x-initial fast'.split(' '),
  ...['OPT_FAST=-O2', 'OPT_GLOBAL=-O2'].flatMap((flag) => ['-MAKEFLAGS', flag]),
];

/**
 * Sweeps a Verilated core at full speed on every processor. Doubles clear the results that are well within the bound.
 * MPFR and the netlist judge the rest, and each block's worst, so every figure but the mean is MPFR's.
 */
export async function sweepCore(
  subject: Subject,
  sweep: Sweep,
  run: Pick<Run, 'seed' | 'onProgress'>,
): Promise<Findings> {
  const { core, rtl, contract, declared } = subject;
  const handshake = await checkCore(subject, {
    stimulus: sampled(contract, HANDSHAKE_WORDS, run.seed),
    simulator: 'verilator',
    seed: run.seed,
  });
  if (!handshake.passed) return handshake;

  const [reference, simulate, tally] = [
    judgeFor(contract),
    wordSimulator(core),
    new Tally(contract, declared.errorBoundUlps),
  ];
  let { cycles } = handshake;
  const take = (line: string): void => {
    const [kind, ...fields] = line.split(' ');
    if (kind === 'stuck') return tally.fail('the core stopped giving results');
    if (kind === 'block') {
      const [count, blockCycles, ...sums] = fields.map(Number);
      tally.addSums(count, sums);
      cycles += blockCycles;
      return run.onProgress?.(tally.count, sweep.count);
    }
    const [code, ...results] = fields.map((digits) => BigInt(`0x${digits}`));
    const word = sweep.wordOf(code);
    if (simulate(word).some((pattern, i) => pattern !== results[i]))
      tally.fail('the Verilog and the netlist differ', word);
    tally[kind === 'close' ? 'add' : 'addExtreme'](word, reference.errors(word, results));
  };

  const files = [...rtl, ...harnessFiles(core, contract, declared.errorBoundUlps)];
  await Workspace.with(files, async (work) => {
    await work.run('verilator', ...VERILATOR, ...files.map(({ name }) => name));
    const lanes = availableParallelism();
    const children = range(0, lanes - 1).map((lane) => {
      const args = [sweep.start + lane * BLOCK, sweep.start + sweep.count, lanes].map(String);
      return spawn('./obj_dir/Vsweep', args, { cwd: work.folder, stdio: ['ignore', 'pipe', 'inherit'] });
    });
    try {
      await Promise.all(
        children.map(async (child) => {
          child.on('error', (error) => tally.fail(error.message));
          for await (const line of createInterface({ input: child.stdout })) {
            if (tally.failureCount >= MOST_FAILURES) return;
            take(line);
          }
        }),
      );
    } finally {
      for (const child of children) child.kill();
    }
  });
  if (tally.failureCount === 0 && tally.count !== sweep.count) {
    throw new ToolError(`the sweep stopped early, after ${tally.count} of ${sweep.count} inputs`);
  }
  return { ...handshake, ...tally.verdict(), cycles };
}
