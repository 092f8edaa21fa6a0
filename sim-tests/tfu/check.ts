import type { TfuSize } from '../../designs/tfu/size.js';
import { mostWaitStates } from '../../designs/tfu/timing.js';
import { cosimulate, type Cycle, type Driver, type Setup } from '../cosimulation.js';
import { Random } from '../random.js';
import { AccuracyTable, type ErrorEntry } from './accuracy-table.js';
import { AhbMaster, AhbMonitor } from './ahb.js';
import { TfuModel, type Outcome } from './model.js';
import type { ResultWord } from './thread-model.js';
import { randomTraffic } from './traffic.js';

const RESET_ODDS = 1 / 5000;

export interface TfuRun {
  /** Calculations whose results are to be read and checked. */
  readonly count: number;
  readonly seed: number;
  readonly onProgress?: (checked: number, count: number) => void;
}

export interface TfuFindings {
  readonly passed: boolean;
  readonly count: number;
  readonly errors: readonly ErrorEntry[];
  readonly cycles: number;
  readonly resets: number;
  readonly waitStates: number;
  readonly longestWait: number;
  readonly errorResponses: number;
  /** Starts for which several threads were ready, by the arbitration mode. */
  readonly contests: TfuModel['contests'];
  /** The run ends at the first. */
  readonly failures: readonly { readonly message: string }[];
}

/** One cycle: the inputs, and the outputs that the documentation promises. HRDATA is 0 except where a read ends. */
interface Expected {
  readonly inputs: Readonly<Record<string, number>>;
  readonly outputs: Readonly<Record<string, bigint>>;
  readonly result: ResultWord | undefined;
}

/** Runs the master against the model, which gives HREADY, and notes in `expected` what each cycle must show. */
function* drive(ports: readonly string[], model: TfuModel, { count, seed }: TfuRun, expected: Expected[]): Driver {
  const random = new Random(seed);
  const master = new AhbMaster(random, randomTraffic(random, model));
  let errorBegun = false;
  for (let [cycle, done] = [0, 0]; done < count; cycle++) {
    const reset = cycle === 0 || random.chance(RESET_ODDS);
    if (reset) {
      model.reset();
      master.reset();
    }
    const { transfer } = master;
    const outcome: Outcome = !transfer || errorBegun ? {} : model.respond(transfer, master.data);
    const response = { ready: typeof outcome !== 'string', error: (errorBegun && !reset) || outcome === 'error' };
    errorBegun = outcome === 'error';
    const { read = 0, commit } = typeof outcome === 'string' ? {} : outcome;
    const result = typeof read === 'number' ? undefined : read;
    const outputs = {
      HREADYOUT: BigInt(response.ready),
      HRESP: BigInt(response.error),
      ...(typeof read === 'number' && { HRDATA: BigInt(read) }),
      ...model.lines,
    };
    model.advance();
    commit?.();
    if (result?.indices[0] === 0) done++;
    const inputs = master.cycle(response);
    expected.push({ inputs, outputs, result });
    yield { reset, inputs: ports.map((port) => BigInt(inputs[port])) };
  }
}

/** Drives the peripheral with random traffic. Checks the protocol, every output in every cycle, and every result. */
export async function checkTfu(setup: Setup, size: TfuSize, run: TfuRun): Promise<TfuFindings> {
  const [inputPorts, outputPorts] = [setup.netlist.inputs, setup.netlist.outputs].map((all) =>
    all.map(({ name }) => name),
  );
  const model = new TfuModel(size);
  const monitor = new AhbMonitor(mostWaitStates(size));
  const accuracy = new AccuracyTable();
  const totals = { count: 0, cycles: 0, resets: 0 };

  const faultIn = (cycle: Cycle, { inputs, outputs, result }: Expected): string | undefined => {
    if (cycle.reset) {
      totals.resets++;
      monitor.reset();
      return undefined;
    }
    const seen = (port: string): bigint | undefined => cycle.outputs[outputPorts.indexOf(port)];
    const shown = (value: bigint | undefined): string => (value === undefined ? 'X' : `0x${value.toString(16)}`);
    const broken = monitor.observe(inputs, { ready: seen('HREADYOUT') === 1n, error: seen('HRESP') === 1n });
    if (broken) return broken;
    const wrong = Object.keys(outputs).find((port) => seen(port) !== outputs[port]);
    if (wrong) return `${wrong} is ${shown(seen(wrong))} and should be ${shown(outputs[wrong])}`;
    const modelled = cycle.model[outputPorts.indexOf('HRDATA')];
    if (seen('HRDATA') !== modelled)
      return `HRDATA is ${shown(seen('HRDATA'))}, but the netlist gives ${shown(modelled)}`;
    if (result?.indices[0] === 0) totals.count++;
    return result && accuracy.judge(result, Number(modelled));
  };

  const expected: Expected[] = [];
  const failures: { message: string }[] = [];
  for await (const batch of cosimulate(setup, drive(inputPorts, model, run, expected))) {
    const due = expected.splice(0, batch.length);
    for (let i = 0; i < batch.length && failures.length === 0; i++, totals.cycles++) {
      const fault = faultIn(batch[i], due[i]);
      if (fault) failures.push({ message: `cycle ${totals.cycles}: ${fault}` });
    }
    if (failures.length > 0) break;
    run.onProgress?.(totals.count, run.count);
  }
  const { waitStates, longestWait, errorResponses } = monitor;
  const traffic = { waitStates, longestWait, errorResponses, contests: model.contests };
  return { passed: failures.length === 0, ...totals, ...traffic, errors: accuracy.entries, failures };
}
