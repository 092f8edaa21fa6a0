import { allowanceFor } from '../../functions/trigonometric/float/allowance.js';
import { besideSeries } from '../../functions/trigonometric/float/datapath.js';
import { floatSincosOf } from '../../functions/trigonometric/float/design.js';
import { termsNeeded } from '../../functions/trigonometric/float/series.js';
import { ofTwoPaths } from '../../functions/trigonometric/float/two-paths.js';
import type { FloatDesigner } from '../../shared/float-design.js';
import { tcordicSplit } from './boundary.js';
import { onOneMultiplier } from './float-iterative.js';
import { tcordicKernel } from './kernel.js';

export const tcordicSincos: FloatDesigner = (spec) => {
  const iterative = spec.arch === 'iterative';
  const split = tcordicSplit(spec.format.fractionBits, iterative);
  // r is in half turns, and 2^-(N + 2) of those is just under the paper's 2^-N radians.
  const allowance = allowanceFor(spec, split.boundary + 2);
  // The paper's count is enough for a faithful core, but not for every --max-error.
  const terms = Math.max(split.terms, termsNeeded(allowance));
  const datapath = iterative ? onOneMultiplier(allowance, terms) : besideSeries(tcordicKernel, allowance, terms);
  return floatSincosOf(spec, ofTwoPaths(datapath, spec.format));
};
