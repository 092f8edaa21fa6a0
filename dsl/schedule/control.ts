import { addBits, Bits, bits, HIGH, LOW } from '../bits.js';
import { counterWidth } from '../math/integer.js';
import type { FoldedLoop } from '../netlist/cell.js';
import { select } from '../signal.js';
import { register } from '../state.js';
import type { Schedule } from './schedule.js';

export interface LoopControl {
  /** 1 in the cycle before the first step. */
  readonly start: Bits;
  readonly running: Bits;
  readonly counter: Bits;
}

/** The handshake of a core, and the enables that move its data. */
export interface Control {
  readonly inReady: Bits;
  readonly outValid: Bits;
  /** Enables the registers at the end of a stage. */
  load(stage: number): Bits;
  readonly loops: ReadonlyMap<FoldedLoop, LoopControl>;
}

/** A valid bit travels beside each word, and the whole pipeline stands still while its last word waits. */
export function pipelineControl({ latency }: Schedule, inValid: Bits, outReady: Bits): Control {
  const valid = Array.from({ length: latency }, (_, stage) => register(1, { reset: 0 }).named(`s${stage + 1}_valid`));
  const outValid = valid[latency - 1].value;
  const advance = outReady.or(outValid.not()).named('advance');
  valid.forEach((bit, stage) => bit.drive(stage === 0 ? inValid : valid[stage - 1].value, { enable: advance }));
  return { inReady: advance, outValid, load: () => advance, loops: new Map() };
}

/**
 * One word at a time. A token marks the stage that it has reached: a flip-flop for a plain stage, a counter through a
 * loop. Nothing moves behind the word, so a waiting result needs no stall logic.
 */
export function iterativeControl({ tasks, latency }: Schedule, inValid: Bits, outReady: Bits): Control {
  const busy = register(1, { reset: 0 }).named('busy');
  const done = register(1, { reset: 0 }).named('done');
  const inReady = busy.value.not().or(done.value.and(outReady)).named('ready');
  const tokens = [inValid.and(inReady).named('accept')];
  const loops = new Map<FoldedLoop, LoopControl>();

  for (let stage = 0; stage < latency; stage++) {
    if (stage === tokens.length) {
      const token = register(1, { reset: 0 }).named(`s${stage}_valid`);
      token.drive(tokens[stage - 1]);
      tokens.push(token.value);
    }
    for (const { loop } of tasks.filter((placed) => placed.stage === stage).map(({ task }) => task)) {
      if (!loop) continue;
      const start = tokens[stage];
      const width = counterWidth(loop.cycles);
      const running = register(1, { reset: 0 }).named(`s${stage + 1}_running`);
      const counter = register(width).named(`s${stage + 1}_step`);
      const inCycle = (cycle: number): Bits => running.value.and(counter.value.eq(cycle));
      const last = inCycle(loop.cycles - 1).named(`s${stage + 1}_last_step`);
      running.drive(start.or(running.value.and(last.not())));
      counter.drive(select(running.value, addBits(counter.value, bits(1, width)), bits(0, width)));
      loops.set(loop, { start, running: running.value, counter: counter.value });
      while (tokens.length <= stage + loop.cycles) tokens.push(inCycle(tokens.length - stage - 1));
    }
  }

  busy.drive(inValid, { enable: inReady });
  done.drive(tokens[latency - 1].or(outReady === HIGH ? LOW : done.value.and(outReady.not())));
  return { inReady, outValid: done.value, load: (stage) => tokens[stage], loops };
}
