import { RequestError } from '../../../dsl/index.js';
import { allowanceFor, LEAST_BOUNDARY } from '../../functions/trigonometric/float/allowance.js';
import { besideSeries } from '../../functions/trigonometric/float/datapath.js';
import { floatSincosWith } from '../../functions/trigonometric/float/design.js';
import { termsNeeded } from '../../functions/trigonometric/float/series.js';
import type { FloatDesigner } from '../../shared/float-design.js';
import { tableTaylorKernel } from './sincos-kernel.js';

/**
 * With c terms in the series, the kernel needs about p / 2c bits more than the precision p. The products of the series
 * grow with c and those of the kernel with its bits, and their total is least near c = sqrt(p) / 2.
 */
export const tableTaylorSincos: FloatDesigner = (spec) => {
  const terms = Math.max(2, Math.floor(Math.sqrt(spec.format.precision) / 2));
  let boundary = LEAST_BOUNDARY;
  while (termsNeeded(allowanceFor(spec, boundary)) > terms) boundary++;

  // A table size or an order that the user gave may fall short of that. Then the series takes more of the angles.
  for (; ; boundary--) {
    const allowance = allowanceFor(spec, boundary);
    try {
      return floatSincosWith(spec, besideSeries(tableTaylorKernel, allowance, termsNeeded(allowance)));
    } catch (error) {
      if (!(error instanceof RequestError) || boundary === LEAST_BOUNDARY) throw error;
    }
  }
};
