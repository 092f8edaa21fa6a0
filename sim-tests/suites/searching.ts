const WITH_OWN_SUITES = ['piecewise', 'direct', 'newton', 'digit-recurrence'];

/**
 * A method that searches takes too long for the whole matrix in every run, and the exact ones are held to more than it
 * asks. Each has a suite of its own, and the full one.
 */
export const quickToMake = <T extends { readonly method: string }>(pairs: readonly T[]): T[] =>
  pairs.filter(({ method }) => !WITH_OWN_SUITES.includes(method));
