/** The names of a module's clock and reset pins, and how the reset acts. */
export interface Clocking {
  readonly clock: string;
  readonly reset: string;
  readonly asynchronous: boolean;
  readonly activeLow: boolean;
  /** The outputs that the reset pin itself holds low, with no clock edge. */
  readonly heldLow?: readonly string[];
}

export const DEFAULT_CLOCKING: Clocking = { clock: 'clk', reset: 'rst', asynchronous: false, activeLow: false };

export const describeReset = ({ reset, asynchronous, activeLow }: Clocking): string =>
  `${reset} is ${asynchronous ? 'asynchronous' : 'synchronous'}, active ${activeLow ? 'low' : 'high'}`;
