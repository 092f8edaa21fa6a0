import { expect, test } from 'vitest';
import { generate } from '../../../api/index.js';
import { cos, defineModule, PI, q, range, Real, Simulator, sin } from '../../../dsl/index.js';
import { Random } from '../../../sim-tests/random.js';
import { expectFaithful } from '../../../sim-tests/suites/support.js';
import { tableTaylorKernel } from '../../methods/table-taylor/sincos-kernel.js';
import { tcordicKernel } from '../../methods/tcordic/kernel.js';
import { unroundedSincos } from './kernel.js';

const sincos = (method, request) => generate({ function: 'sincos', method, arch: 'combinational', ...request });

test.each(['table-taylor', 'tcordic', 'hybrid', 'table'])('%s has no mean error over a period', async (method) => {
  const run = await expectFaithful(sincos(method, { format: 'q1.9', outFormat: 'q2.12' }), { exhaustive: true });
  for (const { meanErrorUlps } of run.outputs) expect(Math.abs(meanErrorUlps)).toBeLessThan(1e-6);
});

test.each([
  ['table-taylor', tableTaylorKernel],
  ['tcordic', tcordicKernel],
])('the unrounded %s kernel keeps its error, up to an eighth of a turn itself', (_, planner) => {
  const [input, output] = [q(1, 30), q(2, 50)];
  const kernel = unroundedSincos(planner, { error: 2 ** -26, angleFraction: input.fraction, target: 'asic' });
  const body = ({ angle }) => kernel.evaluate(angle.within(0.25));
  const module = defineModule({ name: 'm', inputs: { angle: input }, outputs: { sin: output, cos: output }, body });
  const simulator = new Simulator(module.netlist);
  const random = new Random(1);
  for (const units of [0, 1, -1, 2 ** 28, -(2 ** 28), ...range(1, 200).map(() => random.below(2 ** 29) - 2 ** 28)]) {
    simulator.set('angle', BigInt.asUintN(input.width, BigInt(units)));
    for (const [name, exact] of Object.entries({ sin, cos })) {
      const wanted = exact(PI.mul(Real.exact(BigInt(units), -input.fraction))).toUnits(output.fraction);
      expect(Math.abs(Number(output.decode(simulator.get(name)) - wanted))).toBeLessThanOrEqual(2 ** (50 - 26));
    }
  }
});
