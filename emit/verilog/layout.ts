const LINE_LENGTH = 120;

/** Tools take a comment that starts with one of these for an order. */
const DIRECTIVE = /^(?=\s*(verilator|synthesis|synopsys|pragma|cadence|ambit|altera|xilinx|exemplar|spyglass))/i;

/** A comment that is only ever text. */
const remarkOf = (text: string): string => `// ${text.replace(DIRECTIVE, '- ')}`;

/** A comment stays behind its code where that leaves room, and goes above it where not. */
function wrapRemarked(indent: string, code: string | undefined, remark: string): string[] {
  const lines = code === undefined ? [] : wrapLine(indent + code);
  const last = `${lines.at(-1)}  ${remarkOf(remark)}`;
  if (lines.length > 0 && last.length <= LINE_LENGTH) return lines.with(-1, last);
  const room = LINE_LENGTH - indent.length - '// - '.length;
  const above = remark.match(new RegExp(`\\S.{0,${room - 1}}(?= |$)|\\S+`, 'g')) ?? [];
  return [...above.map((text) => indent + remarkOf(text)), ...lines];
}

/** Breaks a long line at spaces, best before an operator, and indents what follows. */
export function wrapLine(line: string): string[] {
  if (line.length <= LINE_LENGTH) return [line];
  const remark = /^( *)(?:([^]*?) {2})?\/\/ ([^]*)$/.exec(line);
  if (remark) return wrapRemarked(remark[1], remark[2], remark[3]);
  const indent = ' '.repeat(line.length - line.trimStart().length + 4);
  const lines: string[] = [];
  while (line.length > LINE_LENGTH) {
    const head = line.slice(0, LINE_LENGTH + 1);
    const beforeOperator = Math.max(...[' + ', ' ? ', ' : ', ' | '].map((operator) => head.lastIndexOf(operator)));
    const at = beforeOperator > LINE_LENGTH / 3 ? beforeOperator : head.lastIndexOf(' ');
    if (at <= indent.length) break;
    lines.push(line.slice(0, at));
    line = indent + line.slice(at + 1);
  }
  return [...lines, line];
}

export const indented = (lines: readonly string[]): string[] => lines.map((line) => line && `  ${line}`);

/** A comma behind every line but the last. */
export const commaSeparated = (lines: readonly string[]): string[] =>
  lines.map((line, i) => (i < lines.length - 1 ? `${line},` : line));

/** Comment lines. A line break inside the text starts a new comment, so that text cannot become code. */
export const comment = (lines: readonly string[]): string[] =>
  lines.flatMap((line) => line.split(/\r\n|[\r\n]/)).map((line) => remarkOf(line).trimEnd());

/** Joins the groups that are not empty, with a blank line between them. */
export const paragraphs = (groups: readonly (readonly string[])[]): string[] =>
  groups.filter(({ length }) => length > 0).flatMap((lines, i) => (i > 0 ? ['', ...lines] : lines));

/** A statement with a remark behind it, which is kept to that line. */
export const annotated = (code: string, remark: string | undefined): string[] => [
  remark ? `${code}  ${remarkOf(remark.replace(/\s+/g, ' '))}` : code,
];

export const chunks = <T>(items: readonly T[], size: number): T[][] =>
  [...groupBy(items.entries(), ([index]) => Math.floor(index / size)).values()].map((chunk) =>
    chunk.map(([, item]) => item),
  );

export function groupBy<T, Key>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
