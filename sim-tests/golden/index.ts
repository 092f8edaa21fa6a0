import { FloatReference } from './float-reference.js';
import { isFloating, type CoreContract, type Judge } from './judge.js';
import { Reference, type Contract } from './reference.js';

/** The golden model for a contract. */
export function judgeFor(contract: CoreContract): Judge {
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
