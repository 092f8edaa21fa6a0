import { DesignError, RequestError } from './errors.js';
import { elaborate, type Description, type Module, type Ports } from './module.js';
import type { Connection } from './netlist/cell.js';
import { clocked } from './schedule/clocked.js';
import type { Target } from './target.js';
import { combinationalDelay, MAX_LATENCY, schedule } from './schedule/schedule.js';

export const ARCHITECTURES = ['pipelined', 'iterative', 'combinational'] as const;
export const INTERFACES = ['stream', 'valid'] as const;

export type Architecture = (typeof ARCHITECTURES)[number];
export type Interface = (typeof INTERFACES)[number];

export interface CoreOptions {
  /** `pipelined` if left out. */
  readonly arch?: Architecture;
  /** Steps a cycle of an iterative core. */
  readonly unroll?: number;
  /** Exactly this many cycles. */
  readonly latency?: number;
  /** As few cycles as meet this clock, in MHz. */
  readonly frequency?: number;
  /** `asic` if left out. */
  readonly target?: Target;
  /** `stream` if left out. */
  readonly interface?: Interface;
}

/** A function turned into hardware. As a module it has all its ports, handshake included, and can be instantiated. */
export interface Core extends Module {
  readonly description: Description;
  readonly arch: Architecture;
  readonly interface: Interface;
  readonly target: Target;
  /** Rising edges from the one that takes an input to the one that can take its result. */
  readonly latency: number;
  /** Cycles from one input to the next, at full rate. */
  readonly interval: number;
  /** The longest path between registers or ports by the target's delay model, in ns. */
  readonly stageDelay: number;
}

const HANDSHAKE = ['in_valid', 'in_ready', 'out_valid', 'out_ready'];

/** Refuses options that contradict each other or are out of range. */
export function checkCoreOptions({ arch = 'pipelined', unroll, latency, frequency }: CoreOptions): void {
  const refuseIf = (wrong: boolean, message: string): void => {
    if (wrong) throw new RequestError(message);
  };
  const isCount = (value: number): boolean => Number.isInteger(value) && value >= 1 && value <= MAX_LATENCY;
  refuseIf(latency !== undefined && frequency !== undefined, 'give --latency or --frequency, not both');
  if (unroll !== undefined) {
    refuseIf(arch !== 'iterative', `--unroll needs --arch iterative; a ${arch} core is unrolled already`);
    refuseIf(!isCount(unroll), `--unroll is a whole number from 1 to ${MAX_LATENCY}, not ${unroll}`);
  }
  if (arch === 'combinational') {
    refuseIf(frequency !== undefined, 'a combinational core has no clock, so --frequency does not apply');
    refuseIf(latency !== undefined && latency !== 0, `a combinational core has latency 0, not ${latency}`);
  } else if (latency !== undefined) {
    refuseIf(latency === 0, 'a latency of 0 is impossible with a clock; use --arch combinational');
    refuseIf(!isCount(latency), `--latency is a whole number from 1 to ${MAX_LATENCY}, not ${latency}`);
  } else if (frequency !== undefined) {
    refuseIf(
      !(Number.isFinite(frequency) && frequency > 0),
      `--frequency is a number of MHz above 0, not ${frequency}`,
    );
  }
}

/** Builds a function that has no clock in it as combinational, pipelined or iterative hardware. */
export function buildCore<In extends Ports, Out extends Ports>(
  description: Description<In, Out>,
  options: CoreOptions = {},
): Core {
  checkCoreOptions(options);
  const { arch = 'pipelined', target = 'asic', interface: handshake = 'stream' } = options;
  const shapes: Ports = { ...description.inputs, ...description.outputs };
  const taken = HANDSHAKE.find((name) => Object.hasOwn(shapes, name));
  if (taken) throw new DesignError(`${taken} is a handshake port, so no data port can have that name`);

  const iterative = arch === 'iterative';
  let netlist = elaborate(description, { target, stepsPerCycle: iterative ? (options.unroll ?? 1) : undefined });
  let timing = { latency: 0, stageDelay: 0 };
  if (arch === 'combinational') timing.stageDelay = combinationalDelay(netlist, target);
  else {
    const placed = schedule(netlist, { ...options, target }, iterative);
    netlist = clocked(netlist, placed, { iterative, backPressure: handshake === 'stream' });
    timing = { latency: placed.latency, stageDelay: placed.stageDelay };
  }

  const ports = (connections: readonly Connection[]): Ports =>
    Object.fromEntries(connections.map(({ name }) => [name, HANDSHAKE.includes(name) ? 1 : shapes[name]]));
  return {
    netlist,
    inputs: ports(netlist.inputs),
    outputs: ports(netlist.outputs),
    description,
    arch,
    interface: handshake,
    target,
    ...timing,
    interval: iterative ? timing.latency : 1,
  };
}
