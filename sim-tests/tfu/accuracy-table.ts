import { errorBoundLsb, RESULT_FORMATS, type ResultFormat } from '../../designs/tfu/accuracy.js';
import { FUNCTION_NAMES, MOST_PRECISION, type FunctionName } from '../../designs/tfu/registers.js';
import { range } from '../../dsl/math/integer.js';
import { errorLsb, quantityOf } from './golden.js';
import type { ResultWord } from './thread-model.js';

export interface ErrorEntry {
  readonly function: FunctionName;
  readonly format: ResultFormat;
  readonly precision: number;
  /** Results compared with MPFR. */
  count: number;
  maxErrorLsb: number;
  readonly boundLsb: number;
}

/** Judges the words read from RDATA, and keeps the largest error of each function, format and precision. */
export class AccuracyTable {
  readonly entries: ErrorEntry[] = (Object.keys(RESULT_FORMATS) as ResultFormat[]).flatMap((format) =>
    FUNCTION_NAMES.flatMap((func) =>
      range(1, MOST_PRECISION).map((precision) => {
        return {
          function: func,
          format,
          precision,
          count: 0,
          maxErrorLsb: 0,
          boundLsb: errorBoundLsb(func, precision, format),
        };
      }),
    ),
  );

  /** Says what is wrong with the word, if anything. */
  judge({ calculation, indices }: ResultWord, word: number): string | undefined {
    const { func, format, precision, scale, args, base } = calculation;
    const wrong = (index: number, result: number, why: string): string =>
      `result ${index + 1} of ${func}(${args.join(', ')}) at PRECISION ${precision}, SCALE ${scale}, base ${base} ` +
      `is ${result} in ${format}: ${why}`;
    for (const index of indices) {
      const result = format === 'q1.31' ? word | 0 : (word << (16 * (1 - index))) >> 16;
      const quantity = quantityOf(func, index);
      if (!quantity && result !== 0) return wrong(index, result, 'it should be 0');
      const error = quantity && errorLsb(quantity, calculation, result);
      const entry = this.entries.find(
        (each) => each.function === quantity && each.format === format && each.precision === precision,
      );
      if (error === undefined || !entry) continue;
      entry.count++;
      entry.maxErrorLsb = Math.max(entry.maxErrorLsb, Math.abs(error));
      if (Math.abs(error) > entry.boundLsb) {
        return wrong(index, result, `off by ${error.toFixed(2)} LSB, and the bound is ${entry.boundLsb}`);
      }
    }
    return undefined;
  }
}
