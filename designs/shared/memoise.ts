/** Remembers a function of numbers and strings. A plan search asks for the same constants many times. */
export function memoise<Args extends (number | string)[], T>(compute: (...args: Args) => T): (...args: Args) => T {
  const known = new Map<string, T>();
  return (...args) => {
    const key = args.join();
    if (!known.has(key)) known.set(key, compute(...args));
    return known.get(key) as T;
  };
}
