import {
  cheapestPlan,
  concat,
  ErrorBudget,
  Fixed,
  fixed,
  minus,
  pow2,
  product,
  q,
  range,
  real,
  rom,
} from '../../dsl/index.js';
import {
  saturate,
  select,
  shiftRight,
  sum,
  unsigned,
  type Bits,
  type Plan,
  type Real,
  type Term,
} from '../../dsl/index.js';
import { tabulate } from '../../dsl/blocks/rom.js';
import { fromRadians, radiansPer } from '../angle.js';
import { gainOf, stepAngle } from '../kernels/circular.js';
import { FIRST_STAGE, foldDomain, planScalingFree, scalingFreeVectoring } from '../kernels/scaling-free.js';
import type { Folded, ScalingFreePlan } from '../kernels/scaling-free.js';
import type { Design, Spec } from '../method.js';
import { alongAxis, axisAngles, type AlongAxis } from '../reduction/along-axis.js';
import { normalise } from '../reduction/normalise.js';
import { anglePort, wraps, type AngleDesigner, type AngleSpec } from './arctangents.js';

/** In ulps: what a closing sum may add to its rounding, and what all the angle tables' rounding may come to. */
const SUM_ERROR = 1 / 16;
const TABLES_ERROR = 1 / 32;
/** Bits of x beyond the length's last place that go on to the gain compensation. */
const LENGTH_GUARD = 4;
/** Classic stages whose angles share a table. One table for all would double with every stage. */
const STAGES_A_TABLE = 4;

/** `lengthFraction` is on the scale of the normalised vector. The budgets come in the order angle, length. */
function planFor(spec: AngleSpec, lengthFraction?: number): ScalingFreePlan & Plan {
  const { fraction: angleFraction } = spec.outputs.out_angle;
  const size = radiansPer(spec.angle);
  const relax = Math.floor(Math.log2(spec.maxError + 0.5));
  const angleBits = Math.max(3, angleFraction - relax - Math.floor(Math.log2(size)));
  const lengthBits = Math.max(0, (lengthFraction ?? 0) - relax);
  const [stages, bits] = [Math.max(angleBits, lengthBits >> 1), Math.max(6, angleBits, lengthBits)];
  const free = Math.max(FIRST_STAGE + 1, Math.floor(angleBits / 3), lengthBits >> 2);
  return cheapestPlan(
    spec.maxError,
    { firstFree: [free, free + 4], lastStage: [stages, stages + 4], fraction: [bits, bits + 16] },
    (sizes) => {
      const plan = planScalingFree({ ...sizes, keepsLength: lengthFraction !== undefined });
      const angle = new ErrorBudget(angleFraction)
        .charge('angle left after the last stage', plan.residual / size)
        .charge('rounded shifts', plan.misdirection / size)
        .charge('scaling-free angles', plan.mismatch / size)
        .chargeUlps('angle tables and their sum', TABLES_ERROR + SUM_ERROR)
        .chargeUlps('final rounding', 0.5);
      const length = new ErrorBudget(lengthFraction ?? 0)
        .charge('rounded shifts and the angle left', plan.lengthError * Math.SQRT2)
        .chargeUlps('gain compensation', SUM_ERROR + Math.SQRT1_2 * 2 ** -LENGTH_GUARD)
        .chargeUlps('final rounding', 0.5);
      // A classic stage has no corrections, but a share of a table.
      const cost = plan.cost + 0.6 * plan.firstFree * angleFraction;
      return { ...plan, cost, budgets: plan.keepsLength ? [angle, length] : [angle] };
    },
  );
}

const classicStages = ({ firstFree, lastStage }: ScalingFreePlan): number[] =>
  range(FIRST_STAGE, Math.min(firstFree - 1, lastStage));

/** The eighths of a turn taken off before the stages: three bits to carry along where the port wraps, else four. */
function eighthsOf(axis: Bits, { diagonal, fromBelow }: Folded, spec: AngleSpec): Fixed {
  const counts = [0, 0, 1, -1].flatMap((fold) => axisAngles('pi').map((angle) => angle.mul(4).add(fold)));
  const eighths = rom(concat(diagonal, fromBelow, axis), counts, 0);
  return wraps(spec) ? eighths.wrap(q(3, 0)) : eighths;
}

/** The whole angle in one sum: tables for the fold and the classic stages, and the other stages' bits as they are. */
function angleFrom(axis: Bits, fold: Folded, directions: Bits, plan: ScalingFreePlan, spec: AngleSpec): Fixed {
  const { angle: unit, outputs } = spec;
  const classic = classicStages(plan);
  const groups = classic.flatMap((_, i) => (i % STAGES_A_TABLE ? [] : [classic.slice(i, i + STAGES_A_TABLE)]));
  const tableFraction = outputs.out_angle.fraction + Math.ceil(Math.log2((groups.length + 1) / TABLES_ERROR)) - 1;
  const bitOf = (stage: number): Bits => directions.bit(plan.lastStage - stage);
  const tables = groups.map((stages) => {
    const turned = (address: number): Real =>
      stages.reduce((all, i, bit) => all.add(stepAngle(i, unit).mul((address >> bit) & 1 ? -1 : 1)), real(0));
    return rom(concat(...stages.map(bitOf).toReversed()), turned, tableFraction);
  });

  // The sum of +-2^-i is its largest value less twice the number that the direction bits spell.
  const freeBits = directions.bottom(directions.width - classic.length);
  const offset = pow2(freeBits.width - plan.lastStage).sub(pow2(-plan.lastStage));
  const eighths = eighthsOf(axis, fold, spec);
  const start = tabulate(
    eighths,
    (count) => stepAngle(0, unit).mul(count).add(fromRadians(offset, unit)),
    tableFraction,
  );
  const spelt = product(unsigned(freeBits, plan.lastStage - 1), unit === 'radians' ? 1 : fromRadians(real(1), unit));
  return sum([start, ...tables, minus(spelt)], { fraction: outputs.out_angle.fraction, maxError: 0.5 + SUM_ERROR });
}

/** x times one of two constants, the larger first. The two products' rows share their adders, in pairs of like sign. */
const eitherProduct =
  (x: Fixed, first: Bits, factors: readonly Real[]): Term =>
  (allowedError) => {
    const [a, b] = factors.map((factor) => product(x, factor)(allowedError));
    const rows = [false, true].flatMap((negative) => {
      const [ofA, ofB] = [a, b].map((each) => each.rows.filter((row) => row.negative === negative).toReversed());
      return range(0, Math.max(ofA.length, ofB.length) - 1).map((i) => ({
        value: select(first, ofA[i]?.value ?? fixed(0), ofB[i]?.value ?? fixed(0)),
        negative,
      }));
    });
    return { rows, range: a.range, error: Math.max(a.error, b.error) };
  };

/** The normalised length, from the x that the stages leave. */
function lengthFrom(x: Fixed, { diagonal }: Folded, plan: ScalingFreePlan, fraction: number): Term {
  const gains = [gainOf([0, ...classicStages(plan)]).div(2), gainOf(classicStages(plan))];
  // The angle t that is left, uniform up to 2^-n, makes x short by t^2 / 2. Its mean is put back: there is no bias.
  const shortfall = pow2(-2 * plan.lastStage).div(6);
  const kept = Math.min(fraction + LENGTH_GUARD, x.fraction);
  const centred = x.truncate(kept).add(kept < x.fraction ? Fixed.ofUnits(1n, kept + 1) : 0);
  return eitherProduct(
    centred,
    diagonal,
    gains.map((gain) => shortfall.add(1).div(gain)),
  );
}

function turnOntoAxis(
  { axis, ...vector }: AlongAxis,
  plan: ScalingFreePlan,
  spec: AngleSpec,
): { angle: Fixed; x: Fixed; fold: Folded } {
  const fold = foldDomain(vector);
  const { x, directions } = scalingFreeVectoring(fold, plan);
  return { angle: angleFrom(axis, fold, directions, plan, spec), x, fold };
}

const parametersOf = (plan: ScalingFreePlan): Design['parameters'] => ({
  classicStages: classicStages(plan).length,
  scalingFreeStages: plan.stages.length - classicStages(plan).length,
  vectorFractionBits: plan.fraction,
});

export const scalingFreeAngle: AngleDesigner = (spec) => {
  const plan = planFor(spec);
  return {
    angleOf: (x, y) => turnOntoAxis(alongAxis(normalise(x, y, spec.inputs.in_x), plan.fraction), plan, spec).angle,
    budget: plan.budgets[0],
    parameters: parametersOf(plan),
  };
};

type PolarPorts = ['in_x' | 'in_y', 'out_magnitude' | 'out_angle'];

export function scalingFreePolar(spec: Spec<PolarPorts[0], PolarPorts[1]>): Design<PolarPorts[0], PolarPorts[1]> {
  const { magnitudeBits } = spec.inputs.in_x;
  const output = spec.outputs.out_magnitude;
  const fraction = output.fraction + magnitudeBits;
  const plan = planFor(spec, fraction);
  return {
    body({ in_x, in_y }) {
      const { shift, isZero, ...scaled } = normalise(in_x, in_y, spec.inputs.in_x);
      const start = alongAxis(scaled, plan.fraction);
      // The zero vector stays zero, so that x tells of it at the end and no flag has to be carried along.
      const { angle, x, fold } = turnOntoAxis({ ...start, x: select(isZero, fixed(0), start.x) }, plan, spec);
      const length = lengthFrom(x, fold, plan, fraction);
      // Cut one bit past the output, so that rounding half up after the shift is the only rounding.
      const cut = sum([length, Fixed.ofUnits(-1n, fraction + 2)], {
        fraction: fraction + 1,
        maxError: 0.5 + 2 * SUM_ERROR,
      });
      const halves = shiftRight(cut.shl(magnitudeBits), shift).truncate(output.fraction + 1);
      const magnitude = halves
        .truncate(output.fraction)
        .add(Fixed.ofUnits(0n, output.fraction), { carry: halves.field(output.fraction + 1, 1) });
      const slip = spec.maxError * 2 ** -output.fraction;
      return {
        out_magnitude: saturate(magnitude.within([-slip, 1.5 * 2 ** magnitudeBits + slip]), output),
        out_angle: anglePort(select(x.truncate(2).isZero(), fixed(0), angle), spec),
      };
    },
    budgets: { out_angle: plan.budgets[0], out_magnitude: plan.budgets[1] },
    parameters: parametersOf(plan),
  };
}
