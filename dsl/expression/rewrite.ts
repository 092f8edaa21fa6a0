import { Expression, type Unary } from './expression.js';

const of = (value: number): Expression => Expression.of(value);

const sigmoid = (x: Expression): Expression => of(1).div(x.neg().apply('exp').add(1));

/** max(x, 0), and a tail in |x| that dies away. In this form nothing overflows or cancels far from 0. */
const ramp = (x: Expression, tail: (size: Expression) => Expression): Expression =>
  x.combine('max', 0).add(tail(x.apply('abs')));

/** By how much each activation differs from max(x, 0), as a function of |x|. */
export const TAILS = {
  gelu: (size) => size.mul(size.mul(of(0.5).apply('sqrt')).apply('erfc')).mul(-0.5),
  silu: (size) => size.div(size.apply('exp').add(1)).neg(),
  softplus: (size) => size.neg().apply('exp').apply('log1p'),
} satisfies Record<string, (size: Expression) => Expression>;

const COMPOSITES: Partial<Record<Expression['op'], (x: Expression) => Expression>> = {
  recip: (x) => of(1).div(x),
  rsqrt: (x) => of(1).div(x.apply('sqrt')),
  sigmoid,
  gelu: (x) => ramp(x, TAILS.gelu),
  silu: (x) => ramp(x, TAILS.silu),
  softplus: (x) => ramp(x, TAILS.softplus),
};

export type Primitive = Exclude<Unary, 'recip' | 'rsqrt' | 'sigmoid' | keyof typeof TAILS>;

const known = new WeakMap<Expression, Expression>();

/** The expression with its outermost function written in those that MPFR has. */
export function inPrimitives(expression: Expression): Expression {
  const composite = COMPOSITES[expression.op];
  if (!composite) return expression;
  if (!known.has(expression)) known.set(expression, composite(expression.args[0]));
  return known.get(expression) as Expression;
}
