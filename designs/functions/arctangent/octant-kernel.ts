import type { Fixed, Term } from '../../../dsl/index.js';
import type { Spec } from '../../shared/design.js';
import type { Scaling } from '../../shared/digit-turn.js';
import type { Octant } from './octant.js';

export interface OctantGoal extends Pick<Spec, 'angle' | 'target' | 'arithmetic' | 'options'> {
  /** In radians. It may be twice that while an `angleShift` is not 0. */
  readonly error: number;
  /** The vector comes with a `scaling`. Its coordinates are then exact, and y is over x / 2. */
  readonly isScaled: boolean;
}

/** 1/2 <= x < 1 and 0 <= y <= x. Each is within a last place of the kernel's `fraction`. */
export interface InOctant {
  readonly x: Fixed;
  readonly y: Fixed;
  readonly octant: Octant;
  readonly scaling?: Required<Scaling>;
}

/** The angle of a folded vector, with no recurrence. */
export interface OctantKernel {
  readonly fraction: number;
  /** In the angle's unit, by cause. */
  readonly errors: Readonly<Record<string, number>>;
  /** What they leave of the goal to the sum of the terms. */
  readonly sumError: number;
  readonly parameters: Readonly<Record<string, number>>;
  /** They add up to the angle that the vector had before it was folded. */
  terms(vector: InOctant): (Term | Fixed)[];
}

export type OctantKernelFor = (goal: OctantGoal) => OctantKernel;
