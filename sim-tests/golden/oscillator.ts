import type { Judge } from './judge.js';

/** Judges an oscillator as the sine and cosine of the phase that it should have reached. */
export function oscillatorJudge(sincos: Judge, phaseBits: number): Judge {
  let accumulator = 0n;
  const next = ([frequency, offset]: readonly bigint[]): bigint[] => {
    const phase = BigInt.asUintN(phaseBits, accumulator + offset);
    accumulator = BigInt.asUintN(phaseBits, accumulator + frequency);
    return [phase];
  };
  let phase: bigint[] = [];
  return {
    reset: () => void (accumulator = 0n),
    advance: (inputs) => void (phase = next(inputs)),
    trueValues: () => sincos.trueValues(phase),
    errors: (_, results) => sincos.errors(phase, results),
  };
}
