import { expect } from 'vitest';
import { verify, type BuiltCore, type Verification, type VerifyOptions } from '../../api/index.js';
import { runTool } from '../../emit/flows/tools.js';
import { expectCModelEqual } from './c-model.js';
import { expectLintClean, inFolder } from './support.js';

/** The emitted testbench's last line, on Icarus. */
export const testbenchVerdict = ({ files, manifest }: BuiltCore): Promise<string> =>
  inFolder(files, async (folder) => {
    await runTool('iverilog', ['-g2005', '-o', 'tb', `${manifest.module}_tb.v`, ...manifest.rtl], folder);
    return runTool('vvp', ['-n', 'tb'], folder);
  });

/** A design built with `emit: ['testbench', 'c']` must be lint-clean, and pass `verify`, its testbench and its C model. */
export async function expectAllFormsAgree(built: BuiltCore, options: VerifyOptions): Promise<Verification> {
  await expectLintClean(built.rtl);
  const run = await verify(built, options);
  expect(run.failures).toEqual([]);
  expect(await testbenchVerdict(built)).toMatch(/^PASS/);
  await expectCModelEqual(built, 150);
  return run;
}
