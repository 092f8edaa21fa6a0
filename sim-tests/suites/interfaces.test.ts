import { describe, expect, test } from 'vitest';
import { evaluate, generate } from '../../api/index.js';
import { Simulator } from '../../dsl/index.js';
import { cosimulate } from '../cosimulation.js';
import { expectFaithful, expectLintClean } from './support.js';

const POLAR = { function: 'polar', method: 'cordic', format: 'q1.9' };
const pinsOf = ({ manifest }) => manifest.pins.map(({ name, width }) => `${name}:${width}`).join(' ');

describe.each(['pipelined', 'iterative'])('a %s core', (arch) => {
  test.each([
    [{ interface: 'axis' }, 'icarus'],
    [{ interface: 'axis', userBits: 0, skid: true, reset: 'async' }, 'verilator'],
    [{ interface: 'valid', userBits: 70, reset: 'async', resetPolarity: 'low' }, 'icarus'],
    [{ skid: true, userBits: 3, reset: 'async' }, 'icarus'],
  ])('with %o is lint-clean and loses no word on %s', async (options, sim) => {
    const core = generate({ ...POLAR, arch, ...options });
    await expectLintClean(core.rtl);
    expect((await expectFaithful(core, { sim, count: 400 })).latency).toBe(core.manifest.latency);
    expect(evaluate(core, [3n, 4n, 0n, 1n]).map(({ outputs }) => outputs[0].bits)).toEqual(['0x005', '0x001']);
  });

  test('with --skid drives in_ready from a flip-flop, at the same latency', () => {
    const [plain, skid] = [false, true].map((skid) => generate({ ...POLAR, arch, skid }).core);
    const driver = ({ netlist }) => netlist.outputs.find(({ name }) => name === 'in_ready').nets[0].cell.operation.op;
    expect([driver(plain), driver(skid), skid.latency]).toEqual(['or', 'register', plain.latency]);
  });
});

test('a skid buffer works behind a single stage', () => expectFaithful({ ...POLAR, latency: 1, skid: true }, {}));

test('axis has the standard names, and pads each value to whole bytes', () => {
  const generated = generate({ ...POLAR, interface: 'axis', userBits: 5, latency: 1 });
  expect(pinsOf(generated)).toBe(
    'aclk:1 aresetn:1 s_axis_tvalid:1 s_axis_tdata:32 s_axis_tlast:1 s_axis_tuser:5 m_axis_tready:1 ' +
      's_axis_tready:1 m_axis_tvalid:1 m_axis_tdata:32 m_axis_tlast:1 m_axis_tuser:5',
  );
  expect(generated.manifest.outputs.map(({ lsb }) => lsb)).toEqual([0, 16]);
  const simulator = new Simulator(generated.core.netlist);
  simulator.tick({ reset: true });
  // x = 0 and y = -0.5, with junk in the padding: the length is 0.5 and the angle -0.5.
  simulator.set('s_axis_tdata', 0xa700_5400n);
  simulator.tick();
  expect(simulator.get('m_axis_tdata')).toBe(0xff00_0100n);
});

test.each([
  ['sync', 1n],
  ['async', 0n],
])('before its clock edge, a %s reset leaves out_valid at %i', async (reset, expected) => {
  const { core, rtl } = generate({ ...POLAR, latency: 1, interface: 'valid', reset, resetPolarity: 'low' });
  function* driver() {
    for (const reset of [true, false, true]) yield { reset, inputs: [1n, 0n, 0n] };
  }
  const cycles = [];
  for await (const batch of cosimulate({ netlist: core.netlist, rtl, simulator: 'icarus' }, driver()))
    cycles.push(...batch);
  expect(rtl[0].text).toContain('if (!rst_n)');
  expect(cycles[2].outputs[0]).toBe(expected);
});

test.each([
  [{ arch: 'combinational', interface: 'axis' }, /data ports only, so --interface axis/],
  [{ arch: 'combinational', userBits: 2 }, /data ports only, so --user-bits/],
  [{ interface: 'valid', skid: true }, /--interface valid lacks/],
  [{ userBits: 1025 }, /from 0 to 1024/],
  [{ reset: 'asynch' }, /did you mean async/],
  [{ interface: 'axis', name: 'aclk' }, /one of its ports/],
])('%o is refused', (options, message) => {
  expect(() => generate({ ...POLAR, ...options })).toThrow(message);
});
