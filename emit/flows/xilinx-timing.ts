import type { Figures } from './figures.js';

type Bit = number | string;

interface MappedCell {
  readonly type: string;
  readonly parameters: Readonly<Record<string, string>>;
  readonly port_directions: Readonly<Record<string, string>>;
  readonly connections: Readonly<Record<string, readonly Bit[]>>;
}

/** A module of Yosys's JSON. */
export interface MappedModule {
  readonly ports: Readonly<Record<string, { readonly direction: string; readonly bits: readonly Bit[] }>>;
  readonly cells: Readonly<Record<string, MappedCell>>;
  readonly netnames: Readonly<Record<string, { readonly hide_name: number; readonly bits: readonly Bit[] }>>;
}

/** A route through the fabric. Carry chains and wide multiplexers have wires of their own. */
const ROUTE_NS = 0.4;

interface CellTiming {
  /** From the clock to the outputs, if the cell has a register. */
  readonly launch?: number;
  /** From an input to the outputs or, if `held`, to a register inside. */
  arc(port: string): { readonly ns: number; readonly held: boolean };
}

function dspTiming({ parameters }: MappedCell): CellTiming {
  const has = (stage: string): boolean => /1/.test(parameters[`${stage}REG`] ?? '');
  const [multiplier, adder] = [2.1, 1.6];
  const afterRegister = has('P')
    ? 0
    : has('M') || has('C')
      ? adder
      : has('A') || has('B')
        ? multiplier + adder
        : undefined;
  return {
    launch: afterRegister === undefined ? undefined : 0.4 + afterRegister,
    arc(port) {
      const isFactor = /^[ABD](CIN)?$/.test(port);
      if (/^(CE|RST)/.test(port) || (port !== 'PCIN' && has(port[0]))) return { ns: ROUTE_NS + 0.3, held: true };
      if (isFactor && has('M')) return { ns: ROUTE_NS + multiplier, held: true };
      return { ns: ROUTE_NS + (isFactor ? multiplier : 0) + adder, held: has('P') };
    },
  };
}

/** Round figures for an Artix-7 of speed grade -1. */
function timingOf(cell: MappedCell): CellTiming {
  const { type } = cell;
  if (type.startsWith('DSP')) return dspTiming(cell);
  const launch = type.startsWith('FD')
    ? 0.45
    : type.startsWith('SRL')
      ? 1.4
      : type.startsWith('RAMB')
        ? 2.45
        : undefined;
  if (launch)
    return {
      launch,
      arc: (port) => ({ ns: type.startsWith('FD') && port === 'D' ? 0.1 : ROUTE_NS + 0.3, held: true }),
    };
  if (type.startsWith('CARRY')) return { arc: (port) => ({ ns: port === 'CI' ? 0.115 : 0.7, held: false }) };
  const ns = type.startsWith('MUXF') ? 0.2 : type === 'INV' ? 0 : ROUTE_NS + 0.125;
  return { arc: (port) => ({ ns, held: type.startsWith('RAM') && /^(D|WE)/.test(port) }) };
}

interface Arrival {
  readonly ns: number;
  readonly bit?: Bit;
  readonly from?: Arrival;
}

const isClock = ({ type }: MappedCell, port: string): boolean =>
  port.includes('CLK') || (port === 'C' && type.startsWith('FD'));

const later = (a: Arrival, b: Arrival): Arrival => (b.ns > a.ns ? b : a);

const pins = (cell: MappedCell, direction: string): [string, readonly Bit[]][] =>
  Object.entries(cell.connections).filter(([port]) => cell.port_directions[port] === direction && !isClock(cell, port));

/** Yosys moves no register into a DSP48E2. Those that alone read its product are counted as the slice's own. */
function withSliceRegisters(cells: readonly MappedCell[]): MappedCell[] {
  const readers = new Map<Bit, MappedCell[]>();
  for (const cell of cells)
    for (const bit of pins(cell, 'input').flatMap(([, bits]) => bits))
      if (typeof bit === 'number') (readers.get(bit) ?? readers.set(bit, []).get(bit))?.push(cell);
  const registersBehind = (bits: readonly Bit[], most: number): number => {
    const next = bits.flatMap((bit) => readers.get(bit) ?? []);
    if (most === 0 || next.length === 0 || !next.every(({ type }) => /^(FD|SRL)/.test(type))) return 0;
    return (
      1 +
      registersBehind(
        next.flatMap(({ connections }) => connections.Q),
        most - 1,
      )
    );
  };
  return cells.map((cell) => {
    const count = cell.type === 'DSP48E2' ? registersBehind(cell.connections.P, 2) : 0;
    return count === 0
      ? cell
      : { ...cell, parameters: { ...cell.parameters, PREG: '1', ...(count > 1 && { MREG: '1' }) } };
  });
}

/**
 * The longest path through the mapped cells, each delay times `scale`. No free tool routes these families, and Yosys's
 * own `sta` can run forever.
 */
export function longestMappedPath(module: MappedModule, scale: number): Pick<Figures, 'longestPathNs' | 'path'> {
  const { ports, netnames } = module;
  const cells = withSliceRegisters(Object.values(module.cells));
  const drivers = new Map<Bit, MappedCell>();
  for (const cell of cells) for (const [, bits] of pins(cell, 'output')) for (const bit of bits) drivers.set(bit, cell);

  const known = new Map<MappedCell, Arrival>();
  const through = (cell: MappedCell, held: boolean, earliest: number): Arrival => {
    const timing = timingOf(cell);
    let latest: Arrival = { ns: earliest };
    for (const [port, bits] of pins(cell, 'input')) {
      const arc = timing.arc(port);
      if (arc.held !== held) continue;
      for (const from of bits.filter((bit) => typeof bit === 'number').map(arrival))
        latest = later(latest, { ns: from.ns + arc.ns, from });
    }
    return latest;
  };
  function arrival(bit: Bit): Arrival {
    const cell = drivers.get(bit);
    if (!cell) return { ns: 0, bit };
    if (!known.has(cell)) known.set(cell, { ns: 0 }).set(cell, through(cell, false, timingOf(cell).launch ?? 0));
    return { ns: 0, ...known.get(cell), bit };
  }

  const ends = [
    ...cells.map((cell) => ({ ...through(cell, true, 0), bit: cell.connections.Q?.[0] })),
    ...Object.values(ports).flatMap(({ direction, bits }) => (direction === 'output' ? bits.map(arrival) : [])),
  ];
  const worst = ends.reduce(later, { ns: 0 });
  const names = new Map<Bit | undefined, string>();
  for (const [name, net] of Object.entries(netnames)) {
    for (const bit of net.bits)
      if (!net.hide_name && name.length < (names.get(bit)?.length ?? Infinity)) names.set(bit, name);
  }
  const path: string[] = [];
  for (let step: Arrival | undefined = worst; step; step = step.from) path.unshift(names.get(step.bit) ?? '');
  return { longestPathNs: Number((scale * worst.ns).toFixed(2)) || null, path: path.filter(Boolean) };
}
