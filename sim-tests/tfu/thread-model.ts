import { CSR_FIELDS, FIFO_DEPTH, FUNCTION_NAMES, FUNCTIONS, MOST_PRECISION } from '../../designs/tfu/registers.js';
import { resetWord, SETUP_FIELDS, valuesIn, wordOf, type FunctionName } from '../../designs/tfu/registers.js';
import type { Calculation } from './golden.js';

/** A word of RDATA: which of a calculation's results it holds, from its low end up. */
export interface ResultWord {
  readonly calculation: Calculation;
  readonly indices: readonly number[];
}

/** One thread, as the register page describes it. */
export class ThreadModel {
  settings = valuesIn(CSR_FIELDS, resetWord(CSR_FIELDS));
  args: number[] = [];
  results: ResultWord[] = [];
  /** The words that the engine is computing for this thread. */
  coming: ResultWord[] = [];

  get func(): FunctionName | undefined {
    return FUNCTION_NAMES.find((name) => FUNCTIONS[name].value === this.settings.FUNC);
  }

  get valid(): boolean {
    return this.func !== undefined && this.settings.PRECISION >= 1 && this.settings.PRECISION <= MOST_PRECISION;
  }

  get argumentWords(): number {
    return this.settings.ARGSIZE ? 1 : 1 + this.settings.NARGS;
  }

  private get resultLayout(): number[][] {
    return this.settings.RESSIZE ? [[0, 1]] : this.settings.NRES ? [[0], [1]] : [[0]];
  }

  get canStart(): boolean {
    if (this.args.length < this.argumentWords) return false;
    return this.results.length + this.coming.length + this.resultLayout.length <= FIFO_DEPTH;
  }

  get busy(): boolean {
    return this.coming.length > 0 || this.args.length >= this.argumentWords;
  }

  get writable(): boolean {
    return this.valid && this.args.length < FIFO_DEPTH;
  }

  get readable(): boolean {
    return this.results.length > 0;
  }

  get csr(): number {
    const [INVALID, WRDY, BUSY, RRDY] = [!this.valid, this.writable, this.busy, this.readable].map(Number);
    return wordOf(CSR_FIELDS, { ...this.settings, FLUSH: 0, INVALID, WRDY, BUSY, RRDY });
  }

  writeCsr(word: number): void {
    const settings = valuesIn(CSR_FIELDS, word);
    if (settings.FLUSH || SETUP_FIELDS.some((name) => settings[name] !== this.settings[name])) {
      [this.args, this.results, this.coming] = [[], [], []];
    }
    this.settings = settings;
  }

  start(base: Calculation['base']): void {
    const { ARGSIZE, RESSIZE, PRECISION: precision, SCALE: scale } = this.settings;
    const [first, second = 0x7fffffff] = this.args.splice(0, this.argumentWords);
    const args = ARGSIZE ? ([first << 16, first & ~0xffff] as const) : ([first | 0, second | 0] as const);
    const format = RESSIZE ? 'q1.15' : 'q1.31';
    const calculation = { func: this.func as FunctionName, precision, scale, format, args, base } as const;
    this.coming = this.resultLayout.map((indices) => ({ calculation, indices }));
  }
}
