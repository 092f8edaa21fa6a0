import { counted } from '../emit/text.js';

const QUIET_MS = 2000;

/** Shows on standard error how far a long run is: in place on a terminal, and now and then in a log. */
export class Progress {
  private due = Date.now() + QUIET_MS;
  /** The rate counts from here, so that compiling does not lengthen the forecast. */
  private first: { readonly time: number; readonly done: number } | undefined;

  constructor(private readonly label: string) {}

  update(done: number, count: number): void {
    const now = Date.now();
    const first = (this.first ??= { time: now, done });
    if (now < this.due || done === first.done) return;
    const { isTTY } = process.stderr;
    this.due = now + (isTTY ? 200 : 10_000);
    const left = Math.ceil(((now - first.time) * (count - done)) / (done - first.done) / 1000);
    const line = `${this.label}: ${counted(done)} of ${counted(count)} (${Math.floor((100 * done) / count)}%), about ${left} s left`;
    process.stderr.write(isTTY ? `\r\x1b[K${line}` : `${line}\n`);
  }

  end(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
