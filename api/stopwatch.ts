/** Kept beside the results and not in them, so that the same run gives the same result. */
const SECONDS = new WeakMap<object, number>();

export async function timed<Run extends object>(work: () => Promise<Run>): Promise<Run> {
  const start = performance.now();
  const run = await work();
  SECONDS.set(run, (performance.now() - start) / 1000);
  return run;
}

/** How long a `timed` run took; 0 for any other. */
export const secondsOf = (run: object): number => SECONDS.get(run) ?? 0;
