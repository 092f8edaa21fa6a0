/** A polynomial in doubles, in last places. It guides the search, and proves nothing. */
export type Sketch = readonly number[];

export interface Estimate {
  readonly terms: Sketch;
  /** How far those are likely to be from the function. */
  readonly error: number;
}

/** The same polynomial over the lower (-1) or the upper (1) half of its block. */
export function halved(sketch: Sketch, side: number): Sketch {
  const terms = [...sketch];
  for (let done = 0; done < terms.length - 1; done++) {
    for (let k = terms.length - 2; k >= done; k--) terms[k] += (side / 2) * terms[k + 1];
  }
  for (let k = 1, scale = 0.5; k < terms.length; k++, scale /= 2) terms[k] *= scale;
  return terms;
}

const CHEBYSHEV: number[][] = [[1], [0, 1]];

/** The coefficients of Chebyshev's polynomial of a degree. */
export function chebyshev(degree: number): readonly number[] {
  CHEBYSHEV[degree] ??= [0, ...chebyshev(degree - 1)].map((term, k) => 2 * term - (CHEBYSHEV[degree - 2][k] ?? 0));
  return CHEBYSHEV[degree];
}

/** Takes off multiples of Chebyshev's polynomials until only a degree is left. */
export function lowered(sketch: Sketch, degree: number): Estimate {
  const terms = [...sketch];
  let error = 0;
  for (let k = terms.length - 1; k > degree; k--) {
    const wave = chebyshev(k);
    const size = terms[k] / wave[k];
    for (let j = k - 2; j >= 0; j -= 2) terms[j] -= size * wave[j];
    error += Math.abs(size);
  }
  terms.length = Math.min(terms.length, degree + 1);
  return { terms, error };
}
