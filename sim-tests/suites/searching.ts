/** A method that searches takes too long for the whole matrix in every run. It has a suite of its own, and the full one. */
export const quickToMake = <T extends { readonly method: string }>(pairs: readonly T[]): T[] =>
  pairs.filter(({ method }) => method !== 'piecewise');
