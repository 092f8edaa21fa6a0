import { hex } from '../../../dsl/math/integer.js';
import type { TfuSize } from '../size.js';

/** A generated peripheral, as firmware sees it. */
export interface Device extends TfuSize {
  readonly name: string;
  readonly baseAddress: number;
  /** The interrupt number of channel 0, which the others follow. */
  readonly irq: number;
  /** Says in each file that it is generated. */
  readonly mark: string;
  readonly command: string;
}

export const hexWord = (value: number, width = 32): string => `0x${hex(BigInt(value), width)}`;

export const linesOf = (text: string, width: number): string[] =>
  text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)`, 'g')) ?? [];
