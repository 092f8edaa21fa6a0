import type { Dyadic } from '../math/mpfr.js';
import { dyadicOf } from '../math/real.js';

/** The functions of one argument that an expression may name. Angles are in radians. */
export const CALLS = [
  ...(['abs', 'sqrt', 'rsqrt', 'recip', 'exp', 'exp2', 'expm1', 'log', 'log2', 'log10', 'log1p'] as const),
  ...(['sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh'] as const),
  ...(['erf', 'sigmoid', 'gelu', 'silu', 'softplus'] as const),
] as const;

export type Call = (typeof CALLS)[number];

/** `overX` is its argument divided by x, and the limit of that at 0, where the argument must be 0. */
export type Unary = Call | 'neg' | 'erfc' | 'overX';

export type Binary = 'add' | 'sub' | 'mul' | 'div' | 'pow' | 'min' | 'max';

type Operand = Expression | number | bigint | Dyadic;

/** A real function of x, as a tree. A number stands for exactly itself. */
export class Expression {
  readonly isConstant: boolean;

  private constructor(
    readonly op: 'x' | 'pi' | 'number' | Unary | Binary,
    readonly args: readonly Expression[] = [],
    readonly value: Dyadic = { mantissa: 0n, exponent: 0 },
  ) {
    this.isConstant = op !== 'x' && args.every(({ isConstant }) => isConstant);
  }

  static readonly x = new Expression('x');
  static readonly pi = new Expression('pi');

  static of(value: Operand): Expression {
    if (value instanceof Expression) return value;
    return new Expression('number', [], typeof value === 'object' ? value : dyadicOf(value));
  }

  apply(op: Unary): Expression {
    return new Expression(op, [this]);
  }

  combine(op: Binary, other: Operand): Expression {
    return new Expression(op, [this, Expression.of(other)]);
  }

  add(other: Operand): Expression {
    return this.combine('add', other);
  }

  sub(other: Operand): Expression {
    return this.combine('sub', other);
  }

  mul(other: Operand): Expression {
    return this.combine('mul', other);
  }

  div(other: Operand): Expression {
    return this.combine('div', other);
  }

  neg(): Expression {
    return this.apply('neg');
  }

  /** The same with `inner` in the place of x. */
  at(inner: Expression): Expression {
    if (this.op === 'x') return inner;
    if (this.isConstant) return this;
    return new Expression(
      this.op,
      this.args.map((arg) => arg.at(inner)),
    );
  }
}
