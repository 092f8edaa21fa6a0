import { slowestStage, type ModuleReport, type Report } from '../api/report.js';
import { counted } from '../emit/text.js';

export type Measured = ModuleReport & Partial<Report>;

/** Another generator's figures by the same recipe, or a paper's own. */
export interface Peer {
  readonly name: string;
  readonly device?: string;
  readonly gates?: number;
  readonly luts?: number;
  readonly dsps?: number;
  readonly blockRams?: number;
  readonly flipFlops?: number;
  readonly cycles?: number;
  readonly mhz?: number;
  /** From an input to its result. */
  readonly ns?: number;
  readonly note?: string;
}

const UNITS = {
  ...{ gates: 'gates', luts: 'LUTs', dsps: 'DSP', blockRams: 'RAM' },
  ...{ flipFlops: 'flip-flops', cycles: 'cycles', mhz: 'MHz', ns: 'ns' },
};

const listed = (figures: Omit<Peer, 'name'>): string[] =>
  (Object.keys(UNITS) as (keyof typeof UNITS)[]).flatMap((key) =>
    figures[key] ? `${counted(figures[key])} ${UNITS[key]}` : [],
  );

const shown = (value: number | null | undefined, decimals: number): string =>
  value && Number.isFinite(value) ? value.toFixed(decimals) : '';

const productOf = ({ gates = NaN, longestPathNs }: Measured): number => gates * (longestPathNs ?? NaN);

const totalNs = (ours: Measured): number =>
  ours.latency === undefined ? NaN : (slowestStage(ours) ?? NaN) * Math.max(1, ours.latency);

const ratio = (ours: number | null | undefined, theirs = NaN): string => shown((ours ?? NaN) / theirs, 2);

/** Each column of the tables, by its heading. */
export const COLUMNS = {
  area: ({ gates, luts, dsps, blockRams }) => listed({ gates, luts, dsps, blockRams }).join(', '),
  'flip-flops': ({ flipFlops }) => (flipFlops ? counted(flipFlops) : ''),
  cycles: ({ latency }) => shown(latency, 0),
  ns: ({ longestPathNs }) => shown(longestPathNs, 2),
  MHz: ({ clockMHz }) => shown(clockMHz, 0),
  'total ns': (ours) => shown(totalNs(ours), 1),
  'gates x ns': (ours) => counted(Math.round(productOf(ours))),
  'share of the request': ({ clockMHz, command = '' }) =>
    ratio(clockMHz, Number(/--frequency (\S+)/.exec(command)?.[1])),
  peer: (_, peer) =>
    peer ? `${peer.name}: ${[peer.device, ...listed(peer), peer.note].filter(Boolean).join(', ')}` : '',
  "gates x ns over the peer's": (ours, peer) => ratio(productOf(ours), (peer?.gates ?? NaN) * (peer?.ns ?? NaN)),
  "LUTs over the peer's": ({ luts }, peer) => ratio(luts, peer?.luts),
  "MHz over the peer's": ({ clockMHz }, peer) => ratio(clockMHz, peer?.mhz),
  "time over the peer's": (ours, peer) => ratio(totalNs(ours), peer?.ns),
} satisfies Record<string, (ours: Measured, peer: Peer | undefined) => string>;

export type Column = keyof typeof COLUMNS;
