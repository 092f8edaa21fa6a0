import { methodsFor } from '../designs/catalog.js';
import { oneOf } from '../designs/choice.js';
import type { MethodOption } from '../designs/method.js';
import { MAX_WIDTH, MIN_WIDTH, SIGNATURES } from '../designs/signatures.js';
import { ARCHITECTURES, type Architecture } from '../dsl/core.js';
import { q } from '../dsl/format.js';
import { listPorts, type ManifestPort } from '../emit/manifest.js';

export interface MethodEntry {
  readonly name: string;
  readonly summary: string;
  readonly architectures: readonly Architecture[];
  readonly minWidth: number;
  readonly maxWidth: number;
  readonly options: readonly MethodOption[];
}

export interface FunctionEntry {
  readonly name: string;
  readonly summary: string;
  /** In the default format. */
  readonly inputs: readonly ManifestPort[];
  readonly outputs: readonly ManifestPort[];
  readonly methods: readonly MethodEntry[];
}

/** The catalog, or one function of it. */
export function list(functionName?: string): FunctionEntry[] {
  const names = Object.keys(SIGNATURES);
  return (functionName === undefined ? names : [oneOf('function', functionName, names)]).map((name) => {
    const { inputs, outputs } = SIGNATURES[name].ports({ format: q(1, 15), angle: 'pi' });
    const methods = methodsFor(name).map((method) => ({
      name: method.name,
      summary: method.summary,
      architectures: ARCHITECTURES.filter((arch) => !method.refuses?.[arch]),
      minWidth: MIN_WIDTH,
      maxWidth: method.maxWidth ?? MAX_WIDTH,
      options: method.options ?? [],
    }));
    return { name, summary: SIGNATURES[name].summary, inputs: listPorts(inputs), outputs: listPorts(outputs), methods };
  });
}
