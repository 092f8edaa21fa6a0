import { buildDesign, designFor, type FunctionCore } from '../designs/function-core.js';
import { summaryOf } from '../designs/ports.js';
import { resolveRequest, type CoreRequest } from '../designs/request.js';
import { emitCore, type CoreFiles } from '../emit/core-files.js';
import { checkIdentifier } from '../emit/verilog/identifiers.js';
import type { CoreContract } from '../sim-tests/golden/judge.js';

export interface GeneratedCore extends FunctionCore, CoreFiles {}

export const contractOf = ({ request }: FunctionCore): CoreContract => ({
  ...request.spec,
  ...request.ports,
  function: request.function,
});

/** The Verilog and manifest of a built core. */
export function withFiles(built: FunctionCore): GeneratedCore {
  const { request, design, core, errorBoundUlps } = built;
  const files = emitCore(core, {
    function: request.function,
    summary: summaryOf(request.function),
    method: request.method.name,
    angle: request.spec.angle,
    errorBoundUlps,
    budgets: design.budgets,
    parameters: design.parameters,
    command: ['arcsmith', 'generate', ...request.args].join(' '),
  });
  return { ...built, ...files };
}

/** Makes a core in memory. `writeFiles` puts its `files` on disk. */
export function generate(request: CoreRequest): GeneratedCore {
  const resolved = resolveRequest(request);
  checkIdentifier(resolved.name, "the module's name");
  return withFiles(buildDesign(resolved, designFor(resolved)));
}

export const asGenerated = (core: CoreRequest | GeneratedCore): GeneratedCore =>
  'manifest' in core ? core : generate(core);
