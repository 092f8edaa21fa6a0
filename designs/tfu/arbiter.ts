import { bits, concat, LOW, range, register, select, type Bits } from '../../dsl/index.js';
import { counterWidth } from '../../dsl/math/integer.js';
import { vectorOf } from './signals.js';

/** Bit t is 1 if a lower bit of `flags` is. */
const anyBelow = (flags: Bits): Bits =>
  vectorOf(range(0, flags.width - 1).map((t) => concat(flags.bottom(t), LOW).any()));

/** The number of one of `requests`. `taken` says that the choice is acted on, which moves the round on. */
export function arbitrate(requests: Bits, fixedPriority: Bits, taken: Bits): Bits {
  const afterLast = register(requests.width, { reset: 0 });
  const laterRequests = requests.and(afterLast.value);
  const candidates = select(laterRequests.any().and(fixedPriority.not()), laterRequests, requests);
  afterLast.drive(anyBelow(candidates), { enable: taken });
  const numbers = range(0, requests.width - 1).map((t) => bits(t, counterWidth(requests.width)));
  return numbers.reduceRight((later, number, t) => select(candidates.bit(t), number, later));
}
