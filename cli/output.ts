export const EXIT = { checkFailed: 1, badRequest: 2, internalError: 3 };

export function print(lines: readonly string[]): void {
  process.stdout.write(`${lines.join('\n')}\n`);
}

/** A message, as opposed to a result. */
export function note(lines: readonly string[]): void {
  process.stderr.write(`${lines.join('\n')}\n`);
}

export function printJson(document: unknown): void {
  print([JSON.stringify(document, null, 2)]);
}

/** One core gives one document; a list of widths gives an array of them. */
export const oneOrAll = <T>(documents: readonly T[]): T | readonly T[] =>
  documents.length === 1 ? documents[0] : documents;

export const examples = (...commands: string[]): string =>
  `\nExamples:\n${commands.map((command) => `  arcsmith ${command}\n`).join('')}`;

export const signedUlps = (ulps: number): string => `${ulps < 0 ? '-' : '+'}${Math.abs(ulps).toFixed(3)}`;
