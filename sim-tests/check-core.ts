import type { Core } from '../dsl/core.js';
import { hex } from '../dsl/math/integer.js';
import type { OutputFile } from '../emit/verilog/index.js';
import { cosimulate, type SimulatorName } from './cosimulation.js';
import { unmetExpectations } from './expectations.js';
import { judgeFor } from './golden/index.js';
import type { CoreContract } from './golden/judge.js';
import { ProtocolError, Scoreboard } from './scoreboard.js';
import type { Stimulus } from './stimulus.js';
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

/** Bit patterns in hex, by port. */
export type Patterns = Readonly<Record<string, string>>;

export interface OutputErrors {
  readonly name: string;
  readonly maxErrorUlps: number;
  /** Signed, so it shows a bias. */
  readonly meanErrorUlps: number;
  readonly meanAbsoluteErrorUlps: number;
  readonly worstInput: Patterns | undefined;
}

export interface Findings {
  readonly passed: boolean;
  /** Results checked. */
  readonly count: number;
  readonly errorBoundUlps: number;
  readonly maxErrorUlps: number;
  readonly outputs: readonly OutputErrors[];
  /** As measured. */
  readonly latency: number | undefined;
  readonly cycles: number;
  readonly stalls: number;
  readonly resets: number;
  readonly failures: readonly { readonly message: string; readonly input: Patterns | undefined }[];
}

const MOST_LISTED = 10;

class ErrorTally {
  private sum = 0;
  private absoluteSum = 0;
  largest = 0;
  worst: readonly bigint[] | undefined;
  overBound = 0;

  constructor(
    readonly name: string,
    private readonly bound: number,
  ) {}

  add(error: number, inputs: readonly bigint[]): void {
    const size = Math.abs(error);
    this.sum += error;
    this.absoluteSum += size;
    if (size > this.bound) this.overBound++;
    if (size > this.largest || !this.worst) [this.largest, this.worst] = [size, inputs];
  }

  means(count: number): Pick<OutputErrors, 'meanErrorUlps' | 'meanAbsoluteErrorUlps'> {
    return { meanErrorUlps: this.sum / (count || 1), meanAbsoluteErrorUlps: this.absoluteSum / (count || 1) };
  }
}

/** Two checks that cannot share a mistake: the Verilog equals its netlist, and their bits are within MPFR's bound. */
export async function checkCore({ core, rtl, contract, declared }: Subject, run: Run): Promise<Findings> {
  const { stimulus, simulator, waveform } = run;
  const { errorBoundUlps } = declared;
  const reference = judgeFor(contract);
  const scoreboard = new Scoreboard(core, declared);
  const tallies = Object.keys(contract.outputs).map((name) => new ErrorTally(name, errorBoundUlps));
  const patterns = (inputs: readonly bigint[] | undefined): Patterns | undefined =>
    inputs &&
    Object.fromEntries(
      Object.entries(contract.inputs).map(([name, { width }], i) => [name, `0x${hex(inputs[i], width)}`]),
    );
  const failures: Findings['failures'][number][] = [];
  let [count, mismatches] = [0, 0];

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
        const errors = reference.errors(done.inputs, done.outputs);
        errors.forEach((error, i) => tallies[i].add(error, done.inputs));
        run.onResult?.(done.inputs, errors);
        const unmet =
          stimulus.expected &&
          unmetExpectations(done, stimulus.expected[count], { contract, reference, errorBoundUlps });
        for (const message of unmet ?? [])
          if (++mismatches <= MOST_LISTED) failures.push({ message, input: patterns(done.inputs) });
        count++;
      }
      run.onProgress?.(count, stimulus.count);
    }
    if (count !== stimulus.count) throw new ProtocolError(`${stimulus.count} inputs gave ${count} results`);
  } catch (error) {
    if (!(error instanceof ProtocolError)) throw error;
    failures.push({ message: error.message, input: patterns(error.inputs) });
  }

  if (mismatches > MOST_LISTED)
    failures.push({ message: `${mismatches - MOST_LISTED} more results are not as expected`, input: undefined });
  for (const { name, overBound, largest, worst } of tallies.filter((tally) => tally.overBound > 0)) {
    const message = `${name} is over its bound of ${errorBoundUlps} ulp on ${overBound} inputs, by an error of up to ${largest.toFixed(3)} ulp`;
    failures.push({ message, input: patterns(worst) });
  }
  const { latency, cycles, stalls, resets } = scoreboard;
  return {
    passed: failures.length === 0,
    count,
    errorBoundUlps,
    maxErrorUlps: Math.max(...tallies.map(({ largest }) => largest)),
    outputs: tallies.map((tally) => ({
      name: tally.name,
      maxErrorUlps: tally.largest,
      ...tally.means(count),
      worstInput: patterns(tally.worst),
    })),
    latency,
    cycles,
    stalls,
    resets,
    failures,
  };
}
