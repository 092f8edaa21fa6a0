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

test.each([{}, { reset: 'async', resetPolarity: 'high', skid: true }, { arch: 'iterative' }])(
  'with %o, tvalid and tready fall with the reset pin, while a result waits and between clock edges',
  async (options) => {
    const { rtl, manifest } = generate({ ...REQUEST, interface: 'axis', ...options });
    const { reset, activeLow } = manifest.clocking;
    const text = `module top;
      reg clock = 0, resetting = 1, take = 0;
      wire ready, valid;
      dut core (.aclk(clock), .${reset}(${activeLow ? '!' : ''}resetting), .s_axis_tvalid(1'b1), .s_axis_tready(ready),
        .s_axis_tdata(8'd0), .s_axis_tlast(1'b0), .s_axis_tuser(1'b0), .m_axis_tvalid(valid), .m_axis_tready(take));
      task show; #1 $write("%b%b ", ready, valid); endtask
      task tick; begin #1 clock = 1; #1 clock = 0; end endtask
      initial begin
        show; tick; show; resetting = 0; show;
        repeat (40) tick;
        show; take = 1; resetting = 1; show; tick; show;
      end
    endmodule`;
    await Workspace.with([...rtl, { name: 'top.v', text }], async (work) => {
      await work.run('iverilog', '-o', 'simulation', 'top.v', 'dut.v');
      expect(await work.run('vvp', '-n', 'simulation')).toBe('00 00 10 01 00 00 ');
    });
  },
);

test('a core fails if its tready is high in reset', async () => {
  const ungated = (text) => text.replace('s_axis_tready = aresetn &', 's_axis_tready =');
  expect(await simulated({ interface: 'axis' }, ungated)).toContain('not low in reset');
});

test.each(['`timescale 1ns / 1ps\n', ''])(
  'Verilator lints a core before and after a top module with %j',
  (timescale) => {
    const { rtl } = generate({ function: 'atan', width: 4, arch: 'combinational', name: 'dut' });
    const text = `${timescale}module top (input [3:0] x, output [3:0] y);\n  dut core (.in_x(x), .out_angle(y));\nendmodule\n`;
    return Workspace.with([...rtl, { name: 'top.v', text }], async (work) => {
      expect(await work.run('verilator', '--lint-only', '-Wall', 'dut.v', 'top.v')).toBe('');
      expect(await work.run('verilator', '--lint-only', '-Wall', 'top.v', 'dut.v')).toBe('');
    });
  },
);
