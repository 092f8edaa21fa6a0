export interface Limits {
  readonly product?: number;
  readonly ns?: number;
  readonly cycles?: number;
  readonly luts?: number;
  /** LUTs, with a DSP as 200 and a block RAM as 300. */
  readonly area?: number;
  readonly dsps?: number;
  readonly blockRams?: number;
  readonly flipFlops?: number;
  readonly mhz?: number;
}

export interface Case {
  /** As `arcsmith report` takes them. */
  readonly options: string;
  /** The peer's or the paper's figures. */
  readonly beside: string;
  readonly limits: Limits;
}

const row = (options: string, beside = '', limits: Limits = {}): Case => ({ options, beside, limits });

const combinational = (options: string, beside?: string, limits?: Limits): Case =>
  row(`${options} --arch combinational`, beside, limits);

const flopoco = (gates: number, ns: number): string => `FloPoCo: ${gates.toLocaleString('en-US')} gates, ${ns} ns`;

const xc7 = (options: string, beside: string, limits: Limits): Case =>
  row(`${options} --target xc7 --interface valid`, beside, limits);

const ice40 = (options: string, peer: string, luts: number, mhz: number, blockRams = 0): Case =>
  row(
    `${options} --target ice40 --interface valid`,
    `${peer}: ${luts.toLocaleString('en-US')} LUTs${blockRams ? `, ${blockRams} RAM` : ''}, ${mhz} MHz`,
    { luts, mhz, blockRams },
  );

const peerXc7 = (options: string, peer: string, luts: number, dsps = 0, blockRams = 0): Case =>
  xc7(options, `${peer}: ${luts.toLocaleString('en-US')} LUTs${dsps ? `, ${dsps} DSP, ${blockRams} RAM` : ''}`, {
    luts,
    dsps,
    blockRams,
  });

const clocked = (options: string, mhz: number): Case =>
  row(`${options} --frequency ${mhz}`, '', { mhz: (9 * mhz) / 10 });

export const SECTIONS: Readonly<Record<string, readonly Case[]>> = {
  'Combinational, by the default method': [
    combinational('sincos --format q1.15', flopoco(7091, 5.8), { product: 32_900 }),
    combinational('sincos --format q1.23', flopoco(20_790, 8.89), { product: 147_800 }),
    combinational('sincos --format q1.31', flopoco(32_467, 12.77), { product: 331_700 }),
    combinational('atan2 --format q1.15', flopoco(9055, 23.64), { product: 171_300 }),
    combinational('atan2 --format q1.23', flopoco(23_716, 29.27), { product: 555_400 }),
    combinational('exp --format f32', flopoco(12_086, 13.32), { product: 161_000 }),
    combinational('log --format f32', flopoco(16_275, 20.06), { product: 326_500 }),
    combinational('pow --format f32', flopoco(57_413, 42.57), { product: 2_444_000 }),
    combinational('exp --format f64', flopoco(59_718, 28.36), { product: 1_694_000 }),
    combinational('log --format f64', flopoco(81_626, 30.44), { product: 2_485_000 }),
  ],
  'Exact arithmetic, combinational': [
    combinational('sqrt --format q1.15', 'a non-restoring root, floored: 1,652 gates, 11.75 ns', { product: 19_400 }),
    combinational('mul --format q1.15', "Verilog's *, rounded: 3,722 gates, 3.21 ns", { product: 9600 }),
    combinational('div --format uq0.16 --out-format uq0.16', 'a non-restoring divider: 6,051 gates, 23.38 ns', {
      product: 85_000,
    }),
    combinational('sqrt --format f32', flopoco(6209, 22.77), { product: 141_400 }),
    combinational('div --format f32', flopoco(9590, 36.46), { product: 280_000 }),
    combinational('add --format f32', 'HardFloat: 3,964 gates, 8.37 ns', { product: 29_900 }),
    combinational('mul --format f32', 'HardFloat: 10,337 gates, 8.51 ns', { product: 79_200 }),
    combinational('fma --format f32', 'HardFloat: 12,600 gates, 15.22 ns', { product: 172_600 }),
  ],
  'Any function, combinational': [
    combinational('exp --format uq0.16 --out-format uq2.14', flopoco(1900, 4.31), { product: 5700 }),
    combinational('exp --format uq0.24 --out-format uq2.22', flopoco(8966, 9.81), { product: 44_000 }),
    combinational('sigmoid --format uq3.12 --out-format uq0.15', flopoco(1923, 4.02), { product: 5400 }),
    combinational('log(1+x) --format uq0.16 --out-format uq0.16', flopoco(2169, 4.4), { product: 6700 }),
    combinational('1/sqrt(1+x) --format uq0.24 --out-format uq1.24', flopoco(9240, 10.54), { product: 48_700 }),
    combinational('log(1+x) --format uq0.32 --out-format uq0.32', flopoco(25_504, 16.07), { product: 205_000 }),
  ],
  'Each fixed-point method': [
    combinational('sincos --format q1.15 --method cordic', flopoco(9664, 25.9), { product: 250_300 }),
    combinational('sincos --format q1.31 --method cordic', flopoco(42_893, 70.53), { product: 3_025_000 }),
    combinational('sincos --format q1.31 --method redundant', '', { ns: 50 }),
    combinational('sincos --format q1.31 --method hybrid'),
    combinational('sincos --format q1.31 --method table', 'Arbaugh: 29,550 gates without ROMs', { ns: 21 }),
    combinational('sincos --format q1.31 --method tcordic', '', { ns: 25 }),
    row('sincos --format q1.31 --method cordic --arch iterative'),
    row('sincos --format q1.31 --method branching --arch iterative', 'Phatak: n steps'),
    row('sincos --format q1.31 --method double-step --arch iterative', 'Phatak: 18 steps', { cycles: 23 }),
    row('atan2 --format q1.15 --method cordic --arch iterative'),
    row('atan2 --format q1.15 --method redundant --arch iterative'),
    row('atan2 --format q1.15 --method pre-rotation --arch iterative', 'Li: 8 cycles for the recurrence', {
      cycles: 13,
    }),
    row('atan2 --format q1.15 --method four-step --arch iterative', '', { cycles: 9 }),
    row('atan2 --format q1.31 --method cordic --latency 31'),
    row('atan2 --format q1.31 --method scaling-free --latency 31', 'fewer flip-flops than the row above'),
    row('exp --format q1.31 --method cordic --arch iterative'),
    row('exp --format q1.31 --method shift-add --arch iterative'),
  ],
  'On FPGAs': [
    peerXc7('sincos --format q1.15 --method cordic --latency 5', 'FloPoCo', 940),
    ice40('sincos --format q1.15 --method cordic --latency 5', 'FloPoCo', 1648, 45),
    peerXc7('sincos --format q1.31 --method cordic --latency 11', 'FloPoCo', 3343),
    peerXc7('sincos --format q1.15 --method table-taylor --latency 2', 'FloPoCo', 105, 2, 3),
    ice40('sincos --format q1.15 --method table-taylor --latency 2', 'FloPoCo', 487, 64, 10),
    peerXc7('atan2 --format q1.15 --method cordic --latency 5', 'FloPoCo', 917),
    ice40('atan2 --format q1.15 --method cordic --latency 5', 'FloPoCo', 1976, 51),
    peerXc7('exp --format f32 --latency 5', 'FloPoCo', 454, 1, 1),
    peerXc7('log --format f32 --latency 6', 'FloPoCo', 843, 5, 1),
    peerXc7('polar --format q1.15 --method cordic --latency 22', 'ZipCPU', 2280),
    ice40('polar --format q1.15 --method cordic --latency 22', 'ZipCPU', 5274, 104),
    peerXc7('polar --format q1.15 --method cordic --arch iterative', 'ZipCPU', 441),
    ice40('polar --format q1.15 --method cordic --arch iterative', 'ZipCPU', 874, 66),
  ],
  'At the clock asked for, less a tenth': [
    clocked('sincos --format q1.15', 400),
    clocked('sincos --format q1.15 --method cordic --arch iterative', 350),
    clocked('atan2 --format q1.15', 250),
    clocked('exp --format f16', 400),
    clocked('sincos --format q1.15 --target ice40', 110),
    clocked('polar --format q1.15 --arch iterative --target ice40', 70),
    clocked('atan2 --format q1.15 --target ice40', 60),
    clocked('sincos --format q1.11 --method redundant --target ice40', 130),
  ],
  'Beside the papers': [
    xc7(
      'sincos --format f32 --angle turns --method table-taylor --latency 4 --outputs select',
      'Liang: 4 cycles, 42,734 LUT4',
      { area: 4270 },
    ),
    xc7('sincos --format f64 --method tcordic --arch iterative', '', { cycles: 36 }),
    xc7('atan2 --format f32 --method pre-rotation --arch iterative', 'Li: 13 cycles, 2,461 LUTs', { cycles: 17 }),
    xc7('atan2 --format f32 --method pre-rotation', 'Li: 12 stages, 26,509 LUTs', { luts: 8000 }),
    xc7('atan2 --format f128 --method four-step --arch iterative', 'He: 32 cycles, 37,697 LUTs', {
      cycles: 32,
      luts: 25_000,
    }),
    xc7('exp --format f128 --method four-step --arch iterative', '', { cycles: 36 }),
    xc7('log --format f128 --method four-step --arch iterative', '', { cycles: 36 }),
    xc7('pow --format f128 --method four-step --arch iterative', 'Liu: 76 cycles', { cycles: 76 }),
    xc7(
      'asinh --format f128 --method four-step --arch iterative',
      'Chang: 32 cycles and a root, 513,528 LUTs with acosh',
      { cycles: 46, luts: 60_000 },
    ),
    xc7('acosh --format f128 --method four-step --arch iterative', 'Chang: likewise', { cycles: 46, luts: 60_000 }),
    xc7('sqrt --format f64 --method goldschmidt --arch iterative', '', {}),
    row('tfu --target xc7', 'the paper: 18,021 LUTs, 6,244 flip-flops', { luts: 9000, flipFlops: 5500 }),
  ],
};

/** Requests whose `generate` is timed, with the most seconds that each may take. */
export const GENERATE_LIMITS: readonly (readonly [options: string, seconds: number])[] = [
  ['sincos --format q1.15', 1],
  ['sincos --format q1.31', 1],
  ['sincos --format q1.31 --method cordic', 1],
  ['polar --format q1.31 --method cordic', 1],
  ['rotate --format q1.31 --method branching', 1],
  ['exp --format f32', 1],
  ['sincos --format f32', 1],
  ['exp --format uq0.16 --out-format uq2.14', 1],
  ['exp --format uq0.24 --out-format uq2.22', 1],
  ['sigmoid --format uq3.12 --out-format uq0.15', 1],
  ['gelu --format bf16 --rounding nearest', 1],
  ['tanh --format f32', 1],
  ['log(1+x) --format uq0.16 --out-format uq0.16', 5],
  ['1/sqrt(1+x) --format uq0.24 --out-format uq1.24', 5],
  ['log(1+x) --format uq0.32 --out-format uq0.32', 5],
  ['tan --format f64', 5],
  ['sincos --format f128', 5],
  ['atan2 --format f128', 5],
  ['pow --format f128', 5],
  ['asinh --format f128', 5],
];
