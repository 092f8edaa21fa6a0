import { absolute, isZero, opposite, whole, type Interval, type Intervals } from './interval.js';

/**
 * Bounds on a function's Taylor coefficients, f^(k) / k!, wherever in an interval it is expanded. A function that may
 * have a kink or an infinite slope there has only the first, which bounds its values.
 */
export type Series = readonly Interval[];

const NOTHING = whole(0);

/** The recurrences of Taylor arithmetic (Moore, 1966). A result is as long as its shortest operand. */
export class SeriesArithmetic {
  constructor(private readonly on: Intervals) {}

  constant(value: Interval, length: number): Series {
    return Array.from({ length }, (_, k) => (k === 0 ? value : NOTHING));
  }

  /** The sum of a[j] b[k - j], for j from `first` to `last`. */
  private convolved(a: Series, b: Series, k: number, first: number, last = k): Interval {
    let total = NOTHING;
    for (let j = first; j <= last; j++) {
      if (!isZero(a[j]) && !isZero(b[k - j])) total = this.on.add(total, this.on.mul(a[j], b[k - j]));
    }
    return total;
  }

  private built(length: number, first: Interval, next: (k: number, earlier: Series) => Interval): Series {
    const series = [first];
    for (let k = 1; k < length; k++) series.push(next(k, series));
    return series;
  }

  add(a: Series, b: Series): Series {
    return a.slice(0, b.length).map((term, k) => this.on.add(term, b[k]));
  }

  neg(a: Series): Series {
    return a.map(opposite);
  }

  plus(a: Series, value: number): Series {
    return a.with(0, this.on.add(a[0], whole(value)));
  }

  mul(a: Series, b: Series): Series {
    return a.slice(0, b.length).map((_, k) => this.convolved(a, b, k, 0));
  }

  square(a: Series): Series {
    const size = absolute(a[0]);
    return this.mul(a, a).with(0, this.on.mul(size, size));
  }

  /** For a b whose values are not 0. */
  div(a: Series, b: Series): Series {
    return this.built(Math.min(a.length, b.length), this.on.div(a[0], b[0]), (k, quotient) =>
      this.on.div(this.on.sub(a[k], this.convolved(b, quotient, k, 1)), b[0]),
    );
  }

  inverse(a: Series): Series {
    return this.div(this.constant(whole(1), a.length), a);
  }

  /** For an a whose values are not negative. */
  sqrt(a: Series): Series {
    const root = this.on.monotonic('sqrt', a[0]);
    const twice = this.on.add(root, root);
    return this.built(root.low.mantissa > 0n ? a.length : 1, root, (k, earlier) =>
      this.on.div(this.on.sub(a[k], this.convolved(earlier, earlier, k, 1, k - 1)), twice),
    );
  }

  /** The y with the values `first` and y' = slope a'. `slope` is given y's terms so far, and gives as many or more. */
  integral(first: Interval, a: Series, slope: (y: Series) => Series): Series {
    const scaled = a.map((term, k) => (k < 2 || isZero(term) ? term : this.on.mul(term, whole(k))));
    return this.built(a.length, first, (k, y) => this.on.div(this.convolved(scaled, slope(y), k, 1), whole(k)));
  }

  /** The y with y' = z a' and z' = `sign` y a': a sine or a cosine, circular or hyperbolic. */
  oscillation(y: Interval, z: Interval, sign: 1 | -1, a: Series): Series {
    const scaled = a.map((term, k) => this.on.mul(term, whole(k)));
    const slopes = [z];
    return this.integral(y, a, (earlier) => {
      const k = earlier.length - 1;
      if (k > 0) slopes.push(this.on.div(this.convolved(scaled, earlier, k, 1), whole(sign * k)));
      return slopes;
    });
  }

  /** The y with y' = (1 + `sign` y^2) a': a tangent, circular or hyperbolic. */
  tangent(y: Interval, sign: 1 | -1, a: Series): Series {
    const slopes: Interval[] = [];
    return this.integral(y, a, (earlier) => {
      const k = earlier.length - 1;
      const square = k === 0 ? this.square([y])[0] : this.convolved(earlier, earlier, k, 0);
      slopes.push(this.on.add(whole(k === 0 ? 1 : 0), sign > 0 ? square : opposite(square)));
      return slopes;
    });
  }
}
