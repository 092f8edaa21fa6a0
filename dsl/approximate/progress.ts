type Listener = (done: number, count: number) => void;

let listener: Listener | undefined;

/** Runs `search`, and tells `onProgress` how far each proof in it has come. */
export function withProgress<T>(onProgress: Listener, search: () => T): T {
  const outer = listener;
  listener = onProgress;
  try {
    return search();
  } finally {
    listener = outer;
  }
}

export const reportProgress: Listener = (done, count) => listener?.(done, count);
