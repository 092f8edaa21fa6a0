import { OPTIMIZATIONS, type Optimization } from '../../dsl/approximate/prices.js';
import type { Architecture, Fabric } from '../../dsl/index.js';
import { WINNERS } from './auto-winners.js';
import type { NumberKind } from './methods.js';

export { OPTIMIZATIONS, type Optimization };

/** The last two are for a `--frequency` or a `--latency` that the first choice cannot meet. */
export const GOALS = [...OPTIMIZATIONS, 'clock', 'cycles'] as const;

export type Goal = (typeof GOALS)[number];

export interface Situation {
  readonly function: string;
  readonly kind: NumberKind;
  readonly arch: Architecture;
  readonly target: Fabric;
  /** Only the methods that round correctly compete. */
  readonly exact?: boolean;
}

export const keyOf = ({ function: name, kind, arch, target, exact }: Situation): string =>
  `${name} ${kind} ${arch} ${target}${exact ? ' exact' : ''}`;

/** The method that the area and delay models favour for results of so many `bits`, if there is more than one. */
export function bestMethod(situation: Situation, goal: Goal, bits: number): string | undefined {
  const key = keyOf({ ...situation, function: situation.function === 'nco' ? 'sincos' : situation.function });
  const ranges = (WINNERS[key] ?? WINNERS[keyOf({ ...situation, exact: false })])?.[GOALS.indexOf(goal)]
    .split(' ')
    .map((range) => range.split(':'));
  return ranges?.find(([, most]) => most === undefined || bits <= Number(most))?.[0];
}
