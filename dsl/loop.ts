import { Bits, bits } from './bits.js';
import { Elaboration } from './elaboration.js';
import { DesignError } from './errors.js';
import { Fixed, hull } from './fixed.js';
import { counterWidth, range, widthOfRange } from './math/integer.js';
import type { Cell, FoldedLoop } from './netlist/cell.js';
import { select, zipBundles, type Bundle, type Signal } from './signal.js';
import { Step } from './step.js';

type Body<T, State> = (state: State, step: Step<T>) => State;

/**
 * Runs a recurrence: `body` once for each of `steps` (or for 0 to `steps - 1`), each time on the state that the last
 * one returned. Combinational and pipelined cores get one copy of the body a step. An iterative core gets one copy
 * (K with `unroll`) around a state register, as wide as the widest step needs.
 *
 * The two forms give the same bits as long as the body computes with values. So take bits by position (`field`,
 * `toBits`) rather than through `bits` or `width`, which follow the range and differ between the forms.
 */
export function loop<State extends Bundle>(steps: number, start: State, body: Body<number, State>): State;
export function loop<T, State extends Bundle>(steps: readonly T[], start: State, body: Body<T, State>): State;
export function loop<T, State extends Bundle>(steps: number | readonly T[], start: State, body: Body<T, State>): State {
  const list = typeof steps === 'number' ? (range(0, steps - 1) as T[]) : steps;
  const { settings, insideFoldedLoop } = Elaboration.current;
  if (settings.stepsPerCycle === undefined || insideFoldedLoop || list.length === 0) {
    return unroll(list, start, body)[list.length];
  }
  return foldLoop(list, start, body, Math.min(settings.stepsPerCycle, list.length));
}

/** Runs one copy of the body, with `suffix` behind every name given in it. */
function runBody<T, State extends Bundle>(body: Body<T, State>, state: State, step: Step<T>, suffix: string): State {
  const elaboration = Elaboration.current;
  const outer = elaboration.nameSuffix;
  elaboration.nameSuffix += suffix;
  const next = zipBundles([body(state, step), state], ([leaf], path) => leaf.named(path || 'state'));
  elaboration.nameSuffix = outer;
  return next;
}

/** The state before each step and after the last. */
function unroll<T, State extends Bundle>(steps: readonly T[], start: State, body: Body<T, State>): State[] {
  const states = [start];
  steps.forEach((step, position) => {
    const suffix = `_${Number.isInteger(step) && Number(step) >= 0 ? Number(step) : position}`;
    states.push(runBody(body, states[position], new Step([step]), suffix));
  });
  return states;
}

/** A signal with the joint format and range of `history`, whose bits `build` makes. */
function spanning(history: readonly Signal[], path: string, build: (width: number, fraction: number) => Bits): Signal {
  if (history[0] instanceof Fixed) {
    const { fraction, min, max } = hull(history as Fixed[]);
    return Fixed.ofRange(fraction, min, max, () => build(widthOfRange(min, max), fraction));
  }
  if (history.some(({ width }) => width !== history[0].width)) {
    throw new DesignError(`width mismatch: the bits of ${path || 'the state'} change width from step to step`);
  }
  return build(history[0].width, 0);
}

/** `value` in the format of `like`, which the unrolled loop has shown to hold it. */
const recast = (value: Signal, like: Signal): Signal =>
  value instanceof Fixed ? spanning([like], '', (width, fraction) => value.field(fraction, width)) : value;

function foldLoop<T, State extends Bundle>(
  steps: readonly T[],
  start: State,
  body: Body<T, State>,
  copies: number,
): State {
  const elaboration = Elaboration.current;
  const { graph } = elaboration;
  const folded: FoldedLoop = { cycles: Math.ceil(steps.length / copies) };
  const recastAll = (values: State, like: State): State => zipBundles([values, like], ([a, b]) => recast(a, b));
  elaboration.insideFoldedLoop = true;

  // An unrolled run, which dead-bit removal drops again, finds the formats that every step's state fits.
  const history = unroll(steps, start, body);
  const registers = new Map<string, Cell>();
  const state = zipBundles(history, (leaves, path) =>
    spanning(leaves, path, (width) => {
      const register = graph.add({ op: 'loopState', loop: folded }, [], width, { name: path || 'state' });
      registers.set(path, register);
      return new Bits(register.output);
    }),
  );

  const width = counterWidth(folded.cycles);
  const counter = new Bits(graph.add({ op: 'loopCounter', loop: folded }, [], width, { name: 'step' }).output);
  const chain = [state];
  for (let copy = 0; copy < copies; copy++) {
    const step = new Step(
      steps.filter((_, position) => position % copies === copy),
      counter,
    );
    chain.push(recastAll(runBody(body, chain[copy], step, copies > 1 ? `_${copy}` : ''), state));
  }
  // The last cycle leaves out the copies for which no step remains.
  const lastCycle = counter.eq(bits(folded.cycles - 1, width));
  const next = select(lastCycle, chain[steps.length % copies || copies], chain[copies]);
  elaboration.insideFoldedLoop = false;

  return zipBundles([state, start, next, history[steps.length]], ([held, first, following, last], path) => {
    const register = registers.get(path);
    if (!register) return held;
    const fraction = held instanceof Fixed ? held.fraction : 0;
    register.inputs = [first, following].map(
      (value) => (value instanceof Fixed ? value.field(fraction, held.width) : value).nets,
    );
    const result = graph.add({ op: 'loopResult', loop: folded }, [register.output], held.width, register.annotation);
    return recast(
      spanning([held], path, () => new Bits(result.output)),
      last,
    );
  });
}
