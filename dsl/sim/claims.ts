import { Elaboration, type Claim } from '../elaboration.js';
import { DesignError } from '../errors.js';
import { lower } from '../lower/lower.js';
import { describeIn, type Description } from '../module.js';
import type { Target } from '../target.js';
import { Simulator } from './simulator.js';

/**
 * Runs a clockless description on input patterns, in port order, and throws at the first `within` that does not hold.
 * The hardware drops the bits that would show it, so this builds a model that keeps them.
 */
export function checkClaims(
  description: Description,
  inputs: Iterable<readonly bigint[]>,
  target: Target = 'asic',
): void {
  const elaboration = new Elaboration({ target });
  const claims: Claim[] = (elaboration.claims = []);
  describeIn(elaboration, description);
  const probes = claims.map(({ nets }, index) => ({ name: String(index), nets }));
  const simulator = new Simulator(lower(elaboration.finish(description.name, probes), { target }));
  const ports = Object.keys(description.inputs);

  for (const patterns of inputs) {
    ports.forEach((port, i) => simulator.set(port, patterns[i]));
    claims.forEach(({ nets, signed, fraction, min, max, location }, index) => {
      const pattern = simulator.get(String(index));
      const units = signed ? BigInt.asIntN(nets.length, pattern) : pattern;
      if (units >= min && units <= max) return;
      const [value, low, high] = [units, min, max].map((each) => Number(each) * 2 ** -fraction);
      const given = ports.map((port, i) => `${port} = 0x${patterns[i].toString(16)}`).join(', ');
      throw new DesignError([{ message: `${value} is not within [${low}, ${high}] for ${given}`, location }]);
    });
  }
}
