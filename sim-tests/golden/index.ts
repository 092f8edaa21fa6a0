import { exactJudge } from './exact-reference.js';
import { FloatReference } from './float-reference.js';
import { isFloating, type Contract, type CoreContract, type Judge } from './judge.js';
import { oscillatorJudge } from './oscillator.js';
import { Reference } from './reference.js';

/** For a design with no reference, whose results only a vector file can fault. */
const NO_JUDGE: Judge = { trueValues: () => [], errors: () => [] };

/** The golden model for a contract. */
export function judgeFor(contract: CoreContract): Judge {
  if (contract.user) return contract.user.judge?.() ?? NO_JUDGE;
  if (contract.function === 'nco') return oscillatorJudge(contract, judgeFor);
  const exact = exactJudge(contract);
  if (exact) return exact;
  const { in_select, ...inputs } = contract.inputs;
  if (!in_select) return isFloating(contract) ? new FloatReference(contract) : new Reference(contract as Contract);

  const judges = ['out_sin', 'out_cos'].map((port) =>
    judgeFor({ ...contract, inputs, outputs: { [port]: contract.outputs.out_result } }),
  );
  return {
    trueValues: ([angle, cosine]) => judges[Number(cosine)].trueValues([angle]),
    errors: ([angle, cosine], results) => judges[Number(cosine)].errors([angle], results),
  };
}
