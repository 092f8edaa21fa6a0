import { defineModule, instantiate, range, register, unsigned } from '../../dsl/index.js';
import type { Bits, Module, Target } from '../../dsl/index.js';
import { channel, OFFSET_BITS } from './channel.js';
import type { Define } from './engine.js';
import { ADDRESS_BITS } from './registers.js';
import { anyOf, sampled, vectorOf, WORD } from './signals.js';
import type { TfuSize } from './size.js';

export interface TfuConfiguration extends TfuSize {
  readonly name: string;
  readonly target: Target;
  readonly reset: 'sync' | 'async';
}

/** HBURST, HPROT and HMASTLOCK change nothing for this slave: each beat of a burst comes with its address. */
const AHB_INPUTS = {
  HSEL: 1,
  HADDR: ADDRESS_BITS,
  HTRANS: 2,
  HWRITE: 1,
  HSIZE: 3,
  HBURST: 3,
  HPROT: 4,
  HMASTLOCK: 1,
  HWDATA: WORD,
  HREADY: 1,
} as const;

const HSIZE_WORD = 2;

/** The TFU: an AHB-Lite slave in front of the channels. No output depends on an input of the same cycle. */
export function peripheral({ name, target, reset, ...size }: TfuConfiguration): Module {
  const { channels, threads } = size;
  const define: Define = (description) => defineModule(description, { target });
  const lines = channels * threads;
  return defineModule(
    {
      name,
      inputs: AHB_INPUTS,
      outputs: { HRDATA: WORD, HREADYOUT: 1, HRESP: 1, irq: channels, dma_read_req: lines, dma_write_req: lines },
      body({ HSEL, HADDR, HTRANS, HWRITE, HSIZE, HWDATA, HREADY }) {
        // IDLE and BUSY have HTRANS[1] low, and get OKAY with no wait.
        const transfer = HSEL.and(HTRANS.msb);
        const wellFormed = HSIZE.eq(HSIZE_WORD)
          .and(HADDR.bottom(2).eq(0))
          .and(unsigned(HADDR.top(ADDRESS_BITS - OFFSET_BITS)).lt(channels));
        const dataPhase = register(1, { reset: 0 });
        dataPhase.drive(transfer, { enable: HREADY });
        const { address, write, legal } = sampled(
          'transfer',
          { address: HADDR, write: HWRITE, legal: wellFormed },
          HREADY,
        );

        const errorEnds = register(1, { reset: 0 });
        const open = dataPhase.value.and(errorEnds.value.not());
        const unit = define(channel(size, define));
        const units = range(0, channels - 1).map((c) => {
          const addressed = address.top(ADDRESS_BITS - OFFSET_BITS).eq(c);
          const selected = open.and(legal).and(addressed);
          const offset = address.bottom(OFFSET_BITS);
          return instantiate(unit, { selected, write, offset, wdata: HWDATA }, `channel${c}`);
        });
        const each = (output: keyof (typeof units)[number]): Bits[] => units.map((ports) => ports[output]);

        // ERROR takes two cycles, and only the second has HREADYOUT high.
        const errorBegins = anyOf([...each('refuse'), open.and(legal.not())]);
        errorEnds.drive(errorBegins);
        return {
          HRDATA: each('rdata').reduce((a, b) => a.or(b)),
          HREADYOUT: anyOf([...each('stall'), errorBegins]).not(),
          HRESP: errorBegins.or(errorEnds.value),
          irq: vectorOf(each('irq')),
          dma_read_req: vectorOf(each('dma_read')),
          dma_write_req: vectorOf(each('dma_write')),
        };
      },
    },
    { target, clocking: { clock: 'HCLK', reset: 'HRESETn', asynchronous: reset === 'async', activeLow: true } },
  );
}
