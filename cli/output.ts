export const EXIT = { checkFailed: 1, badRequest: 2 };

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

/** Rows with their columns lined up. */
export function table(rows: readonly (readonly string[])[], indent = ''): string[] {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row.at(column)?.length ?? 0));
  return rows.map((row) => (indent + row.map((cell, column) => cell.padEnd(widthOf(column))).join('  ')).trimEnd());
}

export const examples = (...commands: string[]): string =>
  `\nExamples:\n${commands.map((command) => `  arcsmith ${command}\n`).join('')}`;

export const signedUlps = (ulps: number): string => `${ulps < 0 ? '-' : '+'}${Math.abs(ulps).toFixed(3)}`;

export const counted = (count: number): string => count.toLocaleString('en-US');
