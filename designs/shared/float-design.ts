import { ErrorBudget, type Bits, type Fixed, type FloatFormat } from '../../dsl/index.js';
import type { Design, Spec } from './design.js';

export const SINCOS_OUTPUTS = ['both', 'sin', 'cos', 'select'] as const;

export type SincosOutputs = (typeof SINCOS_OUTPUTS)[number];

/** What a floating-point method is asked to build. Every float that it takes or gives is in `format`. */
export interface FloatSpec extends Omit<Spec, 'inputs' | 'outputs'> {
  readonly format: FloatFormat;
  /** For `sincos`. A design may ignore this and give `out_sin` and `out_cos`; the others are then derived. */
  readonly wanted: SincosOutputs;
  /** For `sincos`: an angle of larger magnitude, in its own unit, gives NaN. */
  readonly maxAngle: number | undefined;
}

/** Floats come and go as their bit patterns; the integer ports are numbers. */
export type FloatInputs<In extends string> = {
  readonly [Name in In]: Name extends 'in_n' | 'in_select' ? Fixed : Bits;
};

/**
 * A sized floating-point design. Start each budget with `relativeBudget` and charge relative errors to it: a relative
 * error e before the rounding is at most e 2^precision ulps after it.
 */
export interface FloatDesign<In extends string = string, Out extends string = string> extends Omit<
  Design<In, Out>,
  'body'
> {
  body(inputs: FloatInputs<In>): Readonly<Record<Out, Bits>>;
}

export type FloatDesigner = (spec: FloatSpec) => FloatDesign<never>;

/** Works on the ports' own formats, with none between. It gives nothing where the method's `FloatDesigner` does better. */
export type PatternDesigner = (
  spec: Omit<FloatSpec, 'format'> & Readonly<Record<'inputs' | 'outputs', Readonly<Record<string, FloatFormat>>>>,
) => FloatDesign<never> | undefined;

/** A budget for relative errors, with the final rounding charged. */
export const relativeBudget = (format: FloatFormat): ErrorBudget =>
  new ErrorBudget(format.precision).chargeUlps('final rounding', 0.5);

/**
 * An error of an ulp or more before the rounding can carry a result past a power of two, where rounding costs a whole
 * ulp of the true value and not half. A smaller one rounds back to that power.
 */
export const acrossBinades = (budget: ErrorBudget): ErrorBudget =>
  budget.ulps >= 1.5 ? budget.chargeUlps('rounding in the binade above', 0.5) : budget;

/** Sizes a design so that it keeps its bound `acrossBinades`. The designer need know nothing of that. */
export function floatDesign(designer: FloatDesigner, spec: FloatSpec): ReturnType<FloatDesigner> {
  const design = designer({
    ...spec,
    maxError: spec.maxError > 2 ? spec.maxError - 0.5 : Math.min(spec.maxError, 1.49),
  });
  const budgets = Object.entries(design.budgets).map(([port, budget]) => [port, acrossBinades(budget)] as const);
  return { ...design, budgets: Object.fromEntries(budgets) };
}
