import type { Core } from '../dsl/core.js';
import type { OutputFile } from '../emit/verilog/index.js';
import { cosimulate, type SimulatorName } from './cosimulation.js';
import { unmetExpectations } from './expectations.js';
import { judgeFor } from './golden/index.js';
import type { CoreContract } from './golden/judge.js';
import { ProtocolError, Scoreboard } from './scoreboard.js';
import type { Stimulus } from './stimulus.js';
import { Tally, type Verdict } from './tally.js';
import { traffic } from './traffic.js';

/** A core, and everything that is claimed of it. */
export interface Subject {
  readonly core: Core;
  readonly rtl: readonly OutputFile[];
  readonly contract: CoreContract;
  readonly declared: { readonly latency: number; readonly interval: number; readonly errorBoundUlps: number };
}

export interface Run {
  readonly stimulus: Stimulus;
  readonly simulator: SimulatorName;
  /** Seeds the stalls. */
  readonly seed: number;
  readonly waveform?: string;
  readonly onProgress?: (checked: number, count: number) => void;
  readonly onResult?: (inputs: readonly bigint[], errors: readonly number[]) => void;
}

export interface Findings extends Verdict {
  /** As measured. */
  readonly latency: number | undefined;
  readonly cycles: number;
  readonly stalls: number;
  readonly resets: number;
}

/** Two checks that cannot share a mistake: the Verilog equals its netlist, and their bits are within MPFR's bound. */
export async function checkCore({ core, rtl, contract, declared }: Subject, run: Run): Promise<Findings> {
  const { stimulus, simulator, waveform } = run;
  const { errorBoundUlps } = declared;
  const reference = judgeFor(contract);
  const scoreboard = new Scoreboard(core, declared);
  const tally = new Tally(contract, errorBoundUlps);

  try {
    for await (const batch of cosimulate(
      { netlist: core.netlist, rtl, simulator, waveform },
      traffic(core, stimulus, run.seed),
    )) {
      for (const cycle of batch) {
        const done = scoreboard.observe(cycle);
        if (cycle.reset) reference.reset?.();
        if (!done) continue;
        reference.advance?.(done.inputs);
        const expected = stimulus.expected?.[tally.count];
        const unmet = expected && unmetExpectations(done, expected, { contract, reference, errorBoundUlps });
        for (const message of unmet ?? []) tally.fail(message, done.inputs);
        const errors = reference.errors(done.inputs, done.outputs);
        tally.add(done.inputs, errors);
        run.onResult?.(done.inputs, errors);
      }
      run.onProgress?.(tally.count, stimulus.count);
    }
    if (tally.count !== stimulus.count) throw new ProtocolError(`${stimulus.count} inputs gave ${tally.count} results`);
  } catch (error) {
    if (!(error instanceof ProtocolError)) throw error;
    tally.fail(error.message, error.inputs);
  }
  const { latency, cycles, stalls, resets } = scoreboard;
  return { ...tally.verdict(), latency, cycles, stalls, resets };
}
