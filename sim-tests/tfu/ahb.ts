import { ADDRESS_BITS } from '../../designs/tfu/registers.js';
import type { Random } from '../random.js';

export const HTRANS = { IDLE: 0, BUSY: 1, NONSEQ: 2, SEQ: 3 } as const;
export const HBURST = { SINGLE: 0, INCR: 1, WRAP4: 2, INCR4: 3, WRAP8: 4, INCR8: 5, WRAP16: 6, INCR16: 7 } as const;
export const WORD_SIZE = 2;

export interface Transfer {
  readonly address: number;
  readonly write: boolean;
  readonly size: number;
  /** Asked for when the data phase begins. */
  readonly data?: () => number;
}

export interface Burst {
  readonly kind: keyof typeof HBURST;
  readonly transfers: readonly Transfer[];
}

interface Beat extends Transfer {
  /** False for a beat that goes to another slave. */
  readonly selected: boolean;
  readonly trans: number;
  readonly burst: number;
  readonly prot: number;
}

export interface Response {
  readonly ready: boolean;
  readonly error: boolean;
}

/**
 * An AHB-Lite master, with the rest of its bus. Between and within the bursts that it is given it puts IDLE and BUSY
 * cycles and transfers to another, slow slave. After an ERROR it goes on or gives up the burst, at random.
 */
export class AhbMaster {
  /** HWDATA. It is noise unless a write is in its data phase. */
  data = 0;
  private queue: Beat[] = [];
  private inDataPhase: Beat | undefined;
  private foreignWaits = 0;

  constructor(
    private readonly random: Random,
    /** The next burst, or nothing for a cycle. */
    private readonly nextBurst: () => Burst | undefined,
  ) {}

  /** The transfer to our slave that is in its data phase. */
  get transfer(): Transfer | undefined {
    const beat = this.inDataPhase;
    return beat?.selected && beat.trans >= HTRANS.NONSEQ ? beat : undefined;
  }

  private noise(selected: boolean, trans: number): Beat {
    const { random } = this;
    const address = 4 * random.below(2 ** (random.chance(0.5) ? 4 : ADDRESS_BITS - 2));
    return { address, write: random.chance(0.5), size: WORD_SIZE, selected, trans, burst: HBURST.SINGLE, prot: 3 };
  }

  private beatsOf(burst: Burst | undefined): Beat[] {
    const { random } = this;
    if (!burst)
      return [random.chance(0.3) ? this.noise(false, HTRANS.NONSEQ) : this.noise(random.chance(0.7), HTRANS.IDLE)];
    const common = { selected: true, burst: HBURST[burst.kind], prot: random.below(16) };
    return burst.transfers.flatMap((transfer, i) => [
      ...(i > 0 && random.chance(0.15) ? [{ ...transfer, ...common, trans: HTRANS.BUSY }] : []),
      { ...transfer, ...common, trans: i === 0 ? HTRANS.NONSEQ : HTRANS.SEQ },
    ]);
  }

  reset(): void {
    [this.queue, this.inDataPhase, this.foreignWaits] = [[this.noise(false, HTRANS.IDLE)], undefined, 0];
  }

  /** One clock cycle, in which our slave gives `response`. Gives the slave's inputs in that cycle. */
  cycle(response: Response): Record<string, number> {
    const { random } = this;
    if (this.queue.length === 0) this.queue = this.beatsOf(this.nextBurst());
    const [beat] = this.queue;
    const ready = response.ready && this.foreignWaits === 0;
    const pins = {
      HSEL: Number(beat.selected),
      HADDR: beat.address,
      HTRANS: beat.trans,
      HWRITE: Number(beat.write),
      HSIZE: beat.size,
      HBURST: beat.burst,
      HPROT: beat.prot,
      HMASTLOCK: 0,
      HWDATA: this.data,
      HREADY: Number(ready),
    };
    if (ready) {
      this.inDataPhase = this.queue.shift();
      this.data = this.transfer?.data?.() ?? random.below(2 ** 32);
      this.foreignWaits = !beat.selected && beat.trans === HTRANS.NONSEQ ? random.below(4) : 0;
    } else if (this.foreignWaits > 0) this.foreignWaits--;
    else if (response.error && random.chance(0.5)) this.queue = [this.noise(true, HTRANS.IDLE)];
    return pins;
  }
}

/** Checks a slave's responses against the rules of AHB-Lite, knowing nothing of what the slave is. */
export class AhbMonitor {
  waitStates = 0;
  errorResponses = 0;
  longestWait = 0;
  private inDataPhase = false;
  private errorBegun = false;
  private waited = 0;

  constructor(private readonly mostWaitStates: number) {}

  reset(): void {
    [this.inDataPhase, this.errorBegun, this.waited] = [false, false, 0];
  }

  /** Takes one cycle's pins, and gives the rule that they break, if any. */
  observe(
    { HSEL, HTRANS: trans, HREADY }: Readonly<Record<string, number>>,
    { ready, error }: Response,
  ): string | undefined {
    if (!this.inDataPhase && (!ready || error))
      return 'with no transfer in its data phase, the response must be OKAY at once';
    if (this.errorBegun !== (error && ready)) return 'ERROR must take two cycles, with HREADYOUT low and then high';
    this.errorBegun = error && !ready;
    this.errorResponses += Number(this.errorBegun);
    this.waitStates += Number(!ready && !error);
    this.waited = ready || error ? 0 : this.waited + 1;
    this.longestWait = Math.max(this.longestWait, this.waited);
    if (HREADY) this.inDataPhase = HSEL === 1 && trans >= HTRANS.NONSEQ;
    return this.waited > this.mostWaitStates ? `a transfer waited more than ${this.mostWaitStates} cycles` : undefined;
  }
}
