import { choose, range, register, select, type Description } from '../../dsl/index.js';
import { counterWidth } from '../../dsl/math/integer.js';
import { CYCLE_BITS, ROW, ROW_WORDS } from './operators.js';
import { baseTwoTable, MOST_CYCLES, TABLE_FACTORS } from './registers.js';
import { vectorOf, WORD } from './signals.js';

export const INDEX_BITS = counterWidth(TABLE_FACTORS.length);

const INPUTS = { index: INDEX_BITS, write: 1, wdata: WORD, engine_idle: 1, cycle: CYCLE_BITS } as const;
const OUTPUTS = { row: ROW, rdata: WORD } as const;

/** The logarithms of the factors, a row for each cycle of steps. The bus borrows the engine's port while that is idle. */
export const FACTOR_TABLE: Description<typeof INPUTS, typeof OUTPUTS> = {
  name: 'factor_table',
  inputs: INPUTS,
  outputs: OUTPUTS,
  body({ index, write, wdata, engine_idle, cycle }) {
    const words = baseTwoTable().map((reset, k) => {
      const word = register(WORD, { reset }).named(`word${k}`);
      word.drive(wdata, { enable: write.and(index.eq(k)) });
      return word.value;
    });
    const rowNumber = select(engine_idle, index.top(CYCLE_BITS), cycle);
    const columns = range(0, ROW_WORDS - 1).map((column) => {
      const options = range(0, MOST_CYCLES - 1).map((row) => words[ROW_WORDS * row + column]);
      return choose(rowNumber, options).named(`column${column}`);
    });
    return { row: vectorOf(columns), rdata: choose(index.bottom(INDEX_BITS - CYCLE_BITS), columns) };
  },
};
