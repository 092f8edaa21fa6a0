import { oneOf } from '../designs/choice.js';
import type { CoreRequest } from '../designs/request.js';
import { RequestError } from '../dsl/errors.js';
import { checkCore, type Findings } from '../sim-tests/check-core.js';
import { SIMULATORS, type SimulatorName } from '../sim-tests/cosimulation.js';
import { BACKENDS } from '../sim-tests/drivers/rtl-simulation.js';
import { requireTools } from '../sim-tests/drivers/tools.js';
import { exhaustive, sampled, type Shard } from '../sim-tests/stimulus.js';
import { asGenerated, contractOf, type GeneratedCore } from './generate.js';

export const DEFAULT_COUNT = 10_000;
const MOST = 2 ** 32 - 1;

export interface VerifyOptions {
  /** `builtin` if left out. */
  readonly sim?: SimulatorName;
  /** Inputs to try: corners, then random ones. */
  readonly count?: number;
  /** Of the random inputs and stalls; 1 if left out. */
  readonly seed?: number;
  readonly exhaustive?: boolean;
  /** One part of an exhaustive sweep. */
  readonly shard?: Shard;
  /** Where to write a waveform. */
  readonly vcd?: string;
  readonly onProgress?: (checked: number, count: number) => void;
}

export interface Verification extends Findings {
  readonly module: string;
  readonly sim: SimulatorName;
  readonly exhaustive: boolean;
  readonly seed: number;
  /** Repeats the run, cycle for cycle. */
  readonly command: string;
}

function checkWhole(what: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new RequestError(`${what} is a whole number from ${least} to ${most}, not ${value}`);
}

/** Refuses wrong options and a missing simulator, before any core is built. */
export function checkVerifyOptions({ sim = 'builtin', count, seed, exhaustive: sweep, shard }: VerifyOptions): void {
  const simulator = oneOf('simulator', sim, SIMULATORS);
  if (count !== undefined) checkWhole('--count', count, 1, MOST);
  if (seed !== undefined) checkWhole('--seed', seed, 0, MOST);
  if (sweep && count !== undefined) throw new RequestError('give --exhaustive or --count, not both');
  if (shard) {
    if (!sweep) throw new RequestError('--shard splits a sweep, so it needs --exhaustive');
    checkWhole('the N of --shard I/N', shard.count, 1, MOST);
    checkWhole('the I of --shard I/N', shard.index, 1, shard.count);
  }
  if (simulator !== 'builtin') requireTools(...BACKENDS[simulator].tools);
}

/** Simulates a core and checks its results, handshake and timing. A failed check is a result, not an exception. */
export async function verify(core: CoreRequest | GeneratedCore, options: VerifyOptions = {}): Promise<Verification> {
  checkVerifyOptions(options);
  const { sim = 'builtin', count = DEFAULT_COUNT, seed = 1, exhaustive: sweep = false, shard } = options;
  const generated = asGenerated(core);
  const contract = contractOf(generated);
  const stimulus = sweep ? exhaustive(contract, shard) : sampled(contract, count, seed);
  const findings = await checkCore(
    { core: generated.core, rtl: generated.rtl, contract, declared: generated.manifest },
    { stimulus, simulator: sim, seed, waveform: options.vcd, onProgress: options.onProgress },
  );
  const inputs = sweep ? `--exhaustive${shard ? ` --shard ${shard.index}/${shard.count}` : ''}` : `--count ${count}`;
  const command = `arcsmith verify ${generated.request.args.join(' ')} --sim ${sim} ${inputs} --seed ${seed}`;
  return { module: generated.manifest.module, sim, exhaustive: sweep, seed, ...findings, command };
}
