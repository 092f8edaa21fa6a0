import { Namespace } from './identifiers.js';
import { comment, indented } from './layout.js';
import { declaredRange, literal } from './vectors.js';

/** A function's lines, given names for its variables that hide none of the module's. */
export type Definition = (locals: Namespace) => string[];

interface AdderForm {
  readonly formula: string;
  readonly flags: readonly string[];
  sum(names: readonly string[], width: number): string;
}

/** With the carry as a column of its own, each is one two-operand operation: see `carryChains`. */
const ADDERS = {
  // With the carry in both operands, nextpnr may never finish routing it to two pins of one cell.
  add: { formula: 'a + b + carry', flags: ['carry'], sum: ([a, b, carry]) => `{${a}, 1'b1} + {${b}, ${carry}}` },
  subtract: {
    formula: 'a - b - borrow',
    flags: ['borrow'],
    sum: ([a, b, borrow]) => `{${a}, 1'b0} - {${b}, ${borrow}}`,
  },
  add_or_subtract: {
    formula: 'a + (invert ? ~b : b) + carry',
    flags: ['invert', 'carry'],
    sum: ([a, b, invert, carry], width) => `{${a}, 1'b0} - {${b} ^ {${width}{~${invert}}}, ~${carry}}`,
  },
  add_signed: {
    formula: 'a + (invert ? ~b : b) + carry, for a constant b',
    flags: ['invert', 'carry'],
    sum: ([a, b, invert, carry], width) => `{${a}, 1'b1} + {${b} ^ {${width}{${invert}}}, ${carry}}`,
  },
} satisfies Record<string, AdderForm>;

/** As a multiplexer on the sum's own a ^ b, it maps to smaller cells than as (a & b) | ((a ^ b) & c). */
const majorityOf = ([a, b, c]: readonly string[]): string => `((${a} ^ ${b}) & ${c}) | (~(${a} ^ ${b}) & ${a})`;

/** The functions of a module. Their text is made last, once every name in the module is known. */
export class Functions {
  private readonly helpers = new Map<string, { name: string; definition: Definition }>();
  private readonly words: Definition[] = [];

  constructor(private readonly namespace: Namespace) {}

  private helper(key: string, wish: string, define: (name: string) => Definition): string {
    let known = this.helpers.get(key);
    if (!known) {
      const name = this.namespace.claim(wish);
      this.helpers.set(key, (known = { name, definition: define(name) }));
    }
    return known.name;
  }

  /** A function of a word operation, which may call the others. */
  addWord(definition: Definition): void {
    this.words.push(definition);
  }

  adder(kind: keyof typeof ADDERS, width: number, args: readonly string[]): string {
    const form: AdderForm = ADDERS[kind];
    const name = this.helper(`${kind} ${width}`, `${kind}_${width}`, (own) => (locals) => {
      const names = ['a', 'b', ...form.flags].map((wish) => locals.claim(wish));
      const unused = locals.claim('unused_column');
      const inputs = names.map((each, i) => `input ${i < 2 ? declaredRange(width) : ''}${each}`);
      return [
        `// ${form.formula}, on one carry chain.`,
        `function ${declaredRange(width)}${own}(${inputs.join(', ')});`,
        ...indented([`reg ${unused};`, `{${own}, ${unused}} = ${form.sum(names, width)};`]),
        'endfunction',
      ];
    });
    return `${name}(${args.join(', ')})`;
  }

  majority(width: number, args: readonly string[], asCall = false): string {
    if (!asCall) return majorityOf(args);
    const name = this.helper(`majority ${width}`, `majority_${width}`, (own) => (locals) => {
      const names = ['a', 'b', 'c'].map((wish) => locals.claim(wish));
      const inputs = names.map((each) => `input ${declaredRange(width)}${each}`);
      return [
        '// The carries of a row of full adders: each bit is 1 where two or three of the inputs are.',
        `function ${declaredRange(width)}${own}(${inputs.join(', ')});`,
        `  ${own} = ${majorityOf(names)};`,
        'endfunction',
      ];
    });
    return `${name}(${args.join(', ')})`;
  }

  unchanged(width: number, argument: string): string {
    const name = this.helper(`unchanged ${width}`, `unchanged_${width}`, (own) => (locals) => {
      const value = locals.claim('value');
      return [
        '// Without this call, some versions of the Verilator simulator get the top bit wrong.',
        `function ${declaredRange(width)}${own}(input ${declaredRange(width)}${value});`,
        `  ${own} = ${value};`,
        'endfunction',
      ];
    });
    return `${name}(${argument})`;
  }

  /** A function rather than `always @*`, which would not run before its address first changes. Equal tables share one. */
  table(
    wish: string,
    about: string,
    entries: readonly bigint[],
    addressWidth: number,
    width: number,
    staysInStage = false,
  ): string {
    const not = staysInStage ? '~' : '';
    const why = staysInStage
      ? ["The ~ on both sides keeps synthesis from moving the table in front of its address's register."]
      : [];
    return this.helper(`${not}${addressWidth} ${width} ${entries.join()}`, wish, (name) => (locals) => {
      const address = locals.claim('address');
      const label = (index: number): string =>
        index === entries.length - 1 ? 'default' : `${not}${addressWidth}'d${index}`;
      const cases = entries.map((entry, index) => `${label(index)}: ${name} = ${literal(entry, width)};`);
      return [
        ...comment([about, ...why]),
        `function ${declaredRange(width)}${name}(input ${declaredRange(addressWidth)}${address});`,
        ...indented([`case (${not}${address})`, ...indented(cases), 'endcase']),
        'endfunction',
      ];
    });
  }

  /** Each after those that it calls. */
  paragraphs(): string[][] {
    // A word's text asks for the helpers that it calls, and their names must be taken before any local's is.
    const words = this.words.map((definition) => definition(new Namespace([], this.namespace)));
    const helpers = [...this.helpers.values()].map(({ definition }) => definition(new Namespace([], this.namespace)));
    return [...helpers, ...words];
  }
}
