import { expect, test } from 'vitest';
import { generate } from '../../api/index.js';
import { runTool } from '../flows/tools.js';
import { Workspace } from '../flows/workspace.js';

const REQUEST = { function: 'sincos', width: 8, name: 'dut', emit: ['testbench'] };

/** The testbench's output, for a core that `edit` has changed. */
function simulated(options, edit = (text) => text) {
  const files = generate({ ...REQUEST, ...options }).files.map((file) =>
    file.name === 'dut.v' ? { ...file, text: edit(file.text) } : file,
  );
  return Workspace.with(files, async ({ folder }) => {
    await runTool('iverilog', ['-g2005', '-o', 'simulation', 'dut.v', 'dut_tb.v'], folder);
    return runTool('vvp', ['-n', 'simulation'], folder).catch((error) => error.message);
  });
}

test.each([{ interface: 'axis' }, { interface: 'axis', arch: 'iterative', skid: true }, { interface: 'valid' }])(
  'a core with %o passes',
  async (options) => expect(await simulated(options)).toMatch(/^PASS/),
);

test.each([
  ['axis', 'm_axis_tvalid', 'm_axis_tready'],
  ['stream', 'out_valid', 'out_ready'],
])('a core with the %s interface fails if its valid waits for ready', async (handshake, valid, ready) => {
  const waits = (text) => text.replace(new RegExp(`assign ${valid} = (.*?);`), `assign ${valid} = ($1) & ${ready};`);
  expect(await simulated({ interface: handshake }, waits)).toContain('waits for ready');
});
