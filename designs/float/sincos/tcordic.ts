import type { FloatDesigner } from '../../float-method.js';
import { tcordicKernel } from '../../kernels/tcordic.js';
import { allowanceFor } from './allowance.js';
import { besideSeries } from './datapath.js';
import { floatSincosWith } from './design.js';
import { termsNeeded } from './series.js';
import { tcordicSplit } from './tcordic-boundary.js';
import { onOneMultiplier } from './tcordic-iterative.js';

export const tcordicSincos: FloatDesigner = (spec) => {
  const iterative = spec.arch === 'iterative';
  const split = tcordicSplit(spec.format.fractionBits, iterative);
  // r is in half turns, and 2^-(N + 2) of those is just under the paper's 2^-N radians.
  const allowance = allowanceFor(spec, split.boundary + 2);
  // The paper's count is enough for a faithful core, but not for every --max-error.
  const terms = Math.max(split.terms, termsNeeded(allowance));
  return floatSincosWith(
    spec,
    iterative ? onOneMultiplier(allowance, terms) : besideSeries(tcordicKernel, allowance, terms),
  );
};
