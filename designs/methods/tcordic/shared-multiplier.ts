import {
  carrySaveProduct,
  carrySaveProductError,
  type CarrySaveWords,
} from '../../../dsl/blocks/carry-save-product.js';
import { addBits, bits, signed, type Bits, type Fixed } from '../../../dsl/index.js';

/** The registers of a multiplier that takes one cycle for its tree and one for its adder. */
export type MultiplierState = { readonly a: Bits; readonly b: Bits; readonly tree: CarrySaveWords };

/** A truncated multiply-add for factors in [-2, 2) and results in [-4, 4), within one last place. */
export class SharedMultiplier {
  private readonly guard: number;

  constructor(readonly fraction: number) {
    this.guard = Math.ceil(Math.log2(2 * carrySaveProductError(fraction + 2)));
  }

  /** A value as a factor, which cuts it to the multiplier's bits. */
  factor(value: Fixed): Bits {
    return value.field(this.fraction, this.fraction + 2);
  }

  loaded(a: Fixed, b: Fixed): MultiplierState {
    const empty = bits(0, this.fraction + this.guard + 3);
    return { a: this.factor(a), b: this.factor(b), tree: { sum: empty, carry: empty } };
  }

  /** The first cycle: a b + addend in carry-save form. Half a last place goes in, so that `result` rounds. */
  tree({ a, b }: MultiplierState, addend: Fixed): CarrySaveWords {
    const { fraction, guard } = this;
    const half = signed(bits(1, 2), fraction + 1);
    return carrySaveProduct(
      signed(a, fraction),
      signed(b, fraction),
      [addend, half],
      fraction + guard,
      fraction + guard + 3,
    );
  }

  /** The second cycle. */
  result({ tree }: MultiplierState): Fixed {
    return signed(addBits(tree.sum, tree.carry).top(this.fraction + 3), this.fraction);
  }
}
