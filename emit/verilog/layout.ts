const LINE_LENGTH = 120;

/** Breaks a long line at spaces, best before an operator, and indents what follows. */
export function wrapLine(line: string): string[] {
  if (line.length <= LINE_LENGTH) return [line];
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
  lines.flatMap((line) => line.split(/\r\n|[\r\n]/)).map((line) => `// ${line}`.trimEnd());

/** Joins the groups that are not empty, with a blank line between them. */
export const paragraphs = (groups: readonly (readonly string[])[]): string[] =>
  groups.filter(({ length }) => length > 0).flatMap((lines, i) => (i > 0 ? ['', ...lines] : lines));
