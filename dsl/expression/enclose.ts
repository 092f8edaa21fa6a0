import { Elementary, type Enclosure } from './elementary.js';
import type { Expression } from './expression.js';
import {
  compare,
  end,
  exactly,
  greater,
  holdsZero,
  hull,
  Intervals,
  isPoint,
  isPole,
  lesser,
  magnitude,
  point,
  unitsOf,
  whole,
  type Interval,
} from './interval.js';
import { inPrimitives, type Primitive } from './rewrite.js';
import type { Series } from './series.js';

/** The last resort for one input. A quantity that this many bits cannot tell from a whole number counts as that number. */
export const MOST_PRECISION = 1024;

/** Encloses expressions, and their Taylor coefficients, over intervals of x. */
export class Encloser {
  readonly intervals: Intervals;
  private readonly functions: Elementary;
  private readonly constants = new Map<Expression, Enclosure>();
  private readonly snaps: boolean;

  constructor(precision: number) {
    this.snaps = precision >= MOST_PRECISION;
    this.intervals = new Intervals(precision);
    this.functions = new Elementary(this.intervals, this.snaps);
  }

  /** The first `length` coefficients in u of f(x + step u), for every x in the interval. */
  series(expression: Expression, x: Interval, step = whole(1), length = 1): Enclosure {
    const variable = this.functions.constant(x, length).map((term, k) => (k === 1 ? step : term));
    return this.evaluate(expression, variable, new Map());
  }

  private evaluate(given: Expression, x: Series, known: Map<Expression, Enclosure>): Enclosure {
    const expression = inPrimitives(given);
    const { isConstant } = expression;
    const memory = isConstant ? this.constants : known;
    let result = memory.get(expression);
    if (!result)
      memory.set(expression, (result = this.tidied(this.node(expression, isConstant ? [whole(0)] : x, known))));
    return isConstant && typeof result !== 'string' ? this.functions.constant(result[0], x.length) : result;
  }

  private tidied(result: Enclosure): Enclosure {
    if (typeof result === 'string') return result;
    const [values] = result;
    if (isPole(values)) return [values];
    if (!this.snaps || magnitude(values).top > MOST_PRECISION / 4) return result;
    const nearest = end(unitsOf(values.high, 0));
    const straddles = compare(values.low, nearest) < 0 && compare(nearest, values.high) < 0;
    return straddles && this.functions.isNarrow(values) ? [point(nearest)] : result;
  }

  private node({ op, args, value }: Expression, x: Series, known: Map<Expression, Enclosure>): Enclosure {
    const { functions } = this;
    if (op === 'x') return x;
    if (op === 'pi' || op === 'number') return [op === 'pi' ? functions.pi : exactly(value)];
    const operands = args.map((arg) => this.evaluate(arg, x, known));
    if (operands.includes('none')) return 'none';
    if (operands.includes('unknown')) return 'unknown';
    const [a, b] = operands as Series[];
    switch (op) {
      case 'add':
      case 'sub':
        return functions.total(a, op === 'add' ? b : functions.neg(b));
      case 'mul':
        return functions.product(a, b);
      case 'div':
        return functions.quotient(a, b);
      case 'pow':
        return functions.power(a, b);
      case 'abs':
        return functions.abs(a, isPoint(x[0]));
      case 'max':
        return functions.greatest(a, b, isPoint(x[0]));
      case 'min':
        return functions.neg(functions.greatest(functions.neg(a), functions.neg(b), isPoint(x[0])));
      case 'overX':
        return this.overX(args[0], a, x);
      default:
        return functions.call(op as Exclude<Primitive, 'overX' | 'abs'>, a);
    }
  }

  /** With f(0) = 0, f(x) / x is the mean of f' from 0 to x. So its coefficient k is a mean of f's coefficient k + 1. */
  private overX(f: Expression, series: Series, x: Series): Enclosure {
    const [values, step = whole(1)] = x;
    const divided = holdsZero(values) ? undefined : this.functions.div(series, x);
    if (divided && isPoint(values)) return divided;
    const fromZero = this.series(f, hull(values, whole(0)), step, x.length + 1);
    if (typeof fromZero === 'string' || fromZero.length <= x.length) return divided ?? 'unknown';
    return fromZero.slice(1).map((term, k) => {
      const mean = this.intervals.div(term, step);
      const other = divided?.[k] ?? mean;
      return { low: greater(mean.low, other.low), high: lesser(mean.high, other.high) };
    });
  }
}
