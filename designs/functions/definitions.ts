import { Expression, type Call } from '../../dsl/expression/expression.js';
import { halfTurn, type AngleUnit } from '../shared/angle.js';
import { treeOf, type Formula } from './expression/formula.js';

/** The size of an angle unit, in radians. */
export const unitOf = (unit: AngleUnit): Expression =>
  unit === 'radians' ? Expression.of(1) : Expression.pi.div(halfTurn(unit).toNumber());

/** In fixed point, an input outside these counts as the nearer end. */
const DOMAINS: Readonly<Record<string, readonly [low: number, high?: number]>> = {
  ...{ sqrt: [0], rsqrt: [0], log: [0], log2: [0], log10: [0], log1p: [-1] },
  ...{ asin: [-1, 1], acos: [-1, 1], atanh: [-1, 1] },
};

export interface Subject {
  readonly name: string;
  readonly port: string;
  readonly angle: AngleUnit;
  readonly isFixed: boolean;
  /** Of an expression. */
  readonly formula?: Formula | undefined;
}

function inputOf({ name, isFixed }: Subject): Expression {
  if (!isFixed || !Object.hasOwn(DOMAINS, name)) return Expression.x;
  const [low, high] = DOMAINS[name];
  const notBelow = Expression.x.combine('max', low);
  return high === undefined ? notBelow : notBelow.combine('min', high);
}

/** What one output of a function of one input is, as an expression. */
export function definitionOf(subject: Subject): Expression {
  const { name, port, angle, formula } = subject;
  if (formula) return treeOf(formula);
  const call = (name === 'sincos' || name === 'sinhcosh' ? port.replace('out_', '') : name) as Call;
  const x = inputOf(subject);
  if (name === 'sincos' || name === 'tan') return x.mul(unitOf(angle)).apply(call);
  return port === 'out_angle' ? x.apply(call).div(unitOf(angle)) : x.apply(call);
}
