/** Rows with their columns lined up. */
export function table(rows: readonly (readonly string[])[], indent = ''): string[] {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row.at(column)?.length ?? 0));
  return rows.map((row) => (indent + row.map((cell, column) => cell.padEnd(widthOf(column))).join('  ')).trimEnd());
}

export const counted = (count: number): string => count.toLocaleString('en-US');
