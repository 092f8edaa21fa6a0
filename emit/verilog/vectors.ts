import { hex } from '../../dsl/math/integer.js';
import type { Net, Nets, Value } from '../../dsl/netlist/cell.js';

/** A variable of the Verilog, and the nets that it holds. */
export class Vector {
  /** Which bits some expression has read. */
  readonly read: Uint8Array;
  /** Writes whatever must stand before the first use. */
  declare: () => void = () => {};

  constructor(
    readonly name: string,
    readonly nets: Nets,
    readonly value?: Value,
    /** The index of its lowest bit. */
    readonly base = 0,
  ) {
    this.read = new Uint8Array(nets.length);
  }

  get range(): string {
    return this.base === 0 ? declaredRange(this.nets.length) : `[${this.base + this.nets.length - 1}:${this.base}] `;
  }

  /** `count` bits from its `low`th, as an expression. */
  slice(low = 0, count = this.nets.length): string {
    this.declare();
    this.read.fill(1, low, low + count);
    const [first, last] = [this.base + low, this.base + low + count - 1];
    return count === this.nets.length ? this.name : `${this.name}[${count === 1 ? first : `${last}:${first}`}]`;
  }

  /** The stretches that nothing has read, highest first. */
  unread(): string[] {
    const stretches: string[] = [];
    for (let low = this.read.indexOf(0); low >= 0; low = this.read.indexOf(0, low)) {
      const end = this.read.indexOf(1, low);
      stretches.unshift(this.slice(low, (end < 0 ? this.nets.length : end) - low));
    }
    return stretches;
  }
}

export interface Place {
  readonly vector: Vector;
  readonly index: number;
}

/** The variables of a module or a function, by the nets that they hold. */
export class Vectors {
  readonly all: Vector[] = [];
  private readonly places = new Map<Net, Place>();

  /** `owns` leaves out nets that the vector only copies from another. */
  add(vector: Vector, owns: (net: Net) => boolean = () => true): Vector {
    this.all.push(vector);
    vector.nets.forEach((net, index) => owns(net) && this.places.set(net, { vector, index }));
    return vector;
  }

  find(net: Net): Place | undefined {
    return this.places.get(net);
  }
}

export const literal = (value: bigint, width: number): string =>
  width === 1 ? `1'b${value}` : value < 10n ? `${width}'d${value}` : `${width}'h${hex(value, width)}`;

/** The range of a declaration, with a space behind it. */
export const declaredRange = (width: number): string => (width === 1 ? '' : `[${width - 1}:0] `);

/** Most significant term first. */
export const concatenation = (terms: readonly string[]): string =>
  terms.length === 1 ? terms[0] : `{${terms.join(', ')}}`;
