import { mpfrExtended, type Dyadic, type Extended, type MpfrFunction } from '../math/mpfr.js';
import { MOST_PRECISION } from './enclose.js';
import type { Expression } from './expression.js';
import { inPrimitives } from './rewrite.js';

const MINUS_ONE: Dyadic = { mantissa: -1n, exponent: 0 };

const isNegative = (value: Extended): boolean => (typeof value === 'string' ? value[0] === '-' : value.mantissa < 0n);

/** The value at a zero, an infinity or NaN, by IEEE 754's rules for each operation in turn. NaN always gives NaN. */
export function atSpecial(root: Expression, x: Extended): Extended {
  const known = new Map<Expression, Extended>();
  const apply = (name: MpfrFunction, ...args: Extended[]): Extended => mpfrExtended(name, MOST_PRECISION, ...args);

  const node = (expression: Expression): Extended => {
    const { op, args, value } = expression;
    if (op === 'x' || op === 'number') return op === 'x' ? x : value;
    const operands = args.map(valueOf);
    const [a] = operands;
    if (operands.includes('nan')) return 'nan';
    if (op === 'neg' || op === 'abs') return op === 'neg' || isNegative(a) ? apply('mul', a, MINUS_ONE) : a;
    // Their tails would be infinity times 0.
    const isRamp = op === 'gelu' || op === 'silu';
    if (isRamp && (typeof a === 'string' || a.mantissa === 0n)) return a === '-inf' ? '-0' : a;
    const primitive = inPrimitives(expression);
    if (primitive !== expression) return valueOf(primitive);
    return apply(op === 'pi' ? 'const_pi' : (op as MpfrFunction), ...operands);
  };

  const valueOf = (expression: Expression): Extended => {
    if (!known.has(expression)) known.set(expression, node(expression));
    return known.get(expression) as Extended;
  };

  return x === 'nan' ? x : valueOf(root);
}
