import { describe, expect, test } from 'vitest';
import {
  atanh,
  buildCore,
  checkClaims,
  exp,
  fixed,
  LN2,
  loop,
  pow2,
  q,
  range,
  real,
  Real,
  select,
  Simulator,
  uq,
  type Description,
  type Fixed,
  type Format,
} from '../../../dsl/index.js';
import { startOf } from '../../shared/digit-turn.js';
import {
  fourStep,
  fourStepExponential,
  fourStepVectoring,
  planFourStepExponential,
  planFourStepVectoring,
} from './kernel.js';

const BITS = 170;
const RESULT = q(3, BITS);
const ONE = real(1);

/** Both ends of [-bound, bound], and values strewn between them that fill every bit. */
const strewn = (bound: number): Real[] => [
  real(bound),
  real(-bound),
  ...range(1, 60).map((i) => Real.apply('sin', i).mul(bound)),
];

/** The largest error of a body over `cases`, once its stated ranges are seen to hold. */
function worstError(
  arch: 'iterative' | 'combinational',
  inputs: Record<string, Format>,
  body: (inputs: Record<string, Fixed>) => Fixed,
  cases: readonly (readonly Real[])[],
  errorOf: (result: Real, inputs: Real[]) => Real,
): number {
  const description = {
    name: 'kernel',
    inputs,
    outputs: { result: RESULT },
    body: (signals: Record<string, Fixed>) => ({ result: body(signals).truncate(BITS).wrap(RESULT) }),
  } as Description;
  const formats = Object.values(inputs);
  const units = cases.map((values) => values.map((value, i) => value.toUnits(formats[i].fraction)));
  const patterns = units.map((values) => values.map((value, i) => BigInt.asUintN(formats[i].width, value)));
  checkClaims(description, patterns);

  const core = buildCore(description, { arch, interface: 'valid' });
  const simulator = new Simulator(core.netlist);
  const errors = patterns.map((values, index) => {
    Object.keys(inputs).forEach((name, i) => simulator.set(name, values[i]));
    if (arch === 'iterative') {
      simulator.tick({ reset: true });
      for (let cycle = 0; cycle < core.latency; cycle++) {
        simulator.set('in_valid', cycle === 0 ? 1n : 0n);
        simulator.tick();
      }
    }
    const result = Real.exact(BigInt.asIntN(RESULT.width, simulator.get('result')), -BITS);
    const exact = units[index].map((value, i) => Real.exact(value, -formats[i].fraction));
    return Math.abs(errorOf(result, exact).toNumber());
  });
  return Math.max(...errors);
}

describe.each([
  ['iterative', 150],
  ['iterative', 9],
  ['combinational', 40],
] as const)('%s, at %i bits', (arch, bits) => {
  const maxError = 2 ** -bits;
  const logarithm = planFourStepVectoring({ mode: 'hyperbolic', unit: real(2), xRange: [1, 2], ratio: 0.25, maxError });

  test('hyperbolic vectoring keeps its bound at every scale', () => {
    const cases = strewn(0.25).map((y, i) => [
      real(i < 4 ? 1 : 2).sub(i < 4 ? 0 : ONE.div(i - 3)),
      y,
      real(i < 2 ? 0 : ((i * i) % 100) >> (i % 6)),
    ]);
    const error = worstError(
      arch,
      { x: uq(2, BITS), y: q(0, BITS), scale: uq(7, 0) },
      ({ x, y, scale }) => fourStepVectoring({ x: x.within([1, 2]), y, z: fixed(0) }, logarithm, { scale }),
      cases,
      (z, [x, y, s]) => z.sub(atanh(y.div(x).mul(pow2(-s.toNumber()))).mul(pow2(s.toNumber() + 1))),
    );
    expect(error).toBeLessThanOrEqual(logarithm.error);
    expect(logarithm.error).toBeLessThanOrEqual(maxError);
  });

  test.each([ONE, ONE.div(LN2)])('the exponential keeps its bound in base e and 2', (unit) => {
    const plan = planFourStepExponential({ unit, xRange: [1, 1], angleBound: 0.35, maxError });
    const error = worstError(
      arch,
      { angle: q(1, BITS) },
      ({ angle }) => fourStepExponential(fixed(1), angle, plan),
      strewn(0.35).map((angle) => [angle.mul(unit)]),
      (x, [angle]) => x.div(exp(angle.div(unit))).sub(1),
    );
    expect(error).toBeLessThanOrEqual(plan.error);
    expect(plan.error).toBeLessThanOrEqual(maxError);
  });

  test('one loop takes a logarithm and then its exponential', () => {
    const power = planFourStepExponential({ unit: ONE, xRange: [1, 1], angleBound: 0.35, maxError });
    const error = worstError(
      arch,
      { y: q(0, BITS), scale: uq(2, 0) },
      ({ y, scale }) =>
        loop(
          [...logarithm.steps, ...power.steps],
          startOf({ x: fixed(1), y, z: fixed(0) }, logarithm),
          (state, step) => {
            const next = fourStep(state, step, { scale });
            const handOver = step.test((each) => each === logarithm.steps.at(-1));
            return select(handOver, startOf({ x: fixed(1), y: next.z, z: next.z }, power), next);
          },
        ).x,
      strewn(0.17).map((y, i) => [y, real(i % 4)]),
      (x, [y, s]) => x.div(exp(atanh(y.mul(pow2(-s.toNumber()))).mul(pow2(s.toNumber() + 1)))).sub(1),
    );
    expect(error).toBeLessThanOrEqual(1.01 * (logarithm.error + power.error));
  });
});

test('a step takes four bits, but for the first few', () => {
  const maxError = 2 ** -150;
  expect(planFourStepVectoring({ mode: 'circular', unit: ONE, xRange: [1, 2], ratio: 1, maxError }).steps).toHaveLength(
    38,
  );
  expect(planFourStepExponential({ unit: ONE, xRange: [1, 1], angleBound: 0.35, maxError }).steps).toHaveLength(38);
});
