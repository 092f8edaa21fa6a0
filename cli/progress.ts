import { counted } from './output.js';

const QUIET_MS = 2000;

/** Shows on standard error how far a long run is: in place on a terminal, and now and then in a log. */
export class Progress {
  private readonly start = Date.now();
  private due = this.start + QUIET_MS;

  constructor(private readonly label: string) {}

  update(done: number, count: number): void {
    const now = Date.now();
    if (now < this.due || done === 0) return;
    const { isTTY } = process.stderr;
    this.due = now + (isTTY ? 200 : 10_000);
    const left = Math.ceil(((now - this.start) * (count - done)) / done / 1000);
    const line = `${this.label}: ${counted(done)} of ${counted(count)} (${Math.floor((100 * done) / count)}%), about ${left} s left`;
    process.stderr.write(isTTY ? `\r\x1b[K${line}` : `${line}\n`);
  }

  end(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
