import type { AnglePlanner } from '../../functions/hyperbolic/by-vectoring.js';
import { hyperbolic } from './systems.js';
import { planVectoring, vectoringParameters } from './vectoring-plan.js';
import { redundantVectoring } from './vectoring.js';

/** Hyperbolic vectoring, for logarithms and `atanh`. */
export const redundantHyperbolicAngle: AnglePlanner = ({ base, spent, ...goal }, start, weight) => {
  const angle = { spent, weight, startError: (fraction: number): number => 2 ** -(fraction + 1) };
  const plan = planVectoring({ ...goal, system: hyperbolic(base), start, angle });
  return {
    fraction: plan.fraction,
    angleFraction: plan.angleFraction,
    budget: plan.budgets[0],
    parameters: { ...vectoringParameters(plan), angleFractionBits: plan.angleFraction },
    angleOf: (vector) => redundantVectoring(vector, plan).z,
  };
};
