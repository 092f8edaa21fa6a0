import { Format } from '../../dsl/format.js';
import { TURN } from './functions.js';
import type { CoreContract, Judge } from './judge.js';

/** A whole turn, in last places of an oscillator's phase. */
export const turnOfPhase = ({ angle, inputs }: CoreContract): bigint =>
  BigInt(TURN[angle] ?? 1) << BigInt((inputs.in_frequency as Format).fraction);

/** Judges an oscillator as the sine and cosine of the phase that it should have reached. */
export function oscillatorJudge(contract: CoreContract, judgeFor: (sincos: CoreContract) => Judge): Judge {
  const format = contract.inputs.in_phase as Format;
  const in_angle = new Format(false, format.integer, format.fraction);
  const sincos = judgeFor({ ...contract, function: 'sincos', inputs: { in_angle } });
  const turn = turnOfPhase(contract);
  let accumulator = 0n;
  const moved = (pattern: bigint): bigint => (accumulator + format.decode(pattern) + turn) % turn;
  const next = ([frequency, offset]: readonly bigint[]): bigint[] => {
    const phase = moved(offset);
    accumulator = moved(frequency);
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
