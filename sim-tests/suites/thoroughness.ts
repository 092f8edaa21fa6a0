/** Whether this is `make test-full`. */
export const IS_FULL = process.env.ARCSMITH_TESTS === 'full';

/** Whether entry `index` of a list runs a slow test: each does in the full suite, and otherwise every second one. */
export const takesTurn = (index: number): boolean => IS_FULL || index % 2 === 0;
