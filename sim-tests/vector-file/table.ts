import { CsvError, parse, type Info } from 'csv-parse/sync';
import { RequestError } from '../../dsl/errors.js';

export interface Row {
  /** Counted from 1, as an editor does. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Table {
  /** Undefined if there is one column. */
  readonly delimiter: string | undefined;
  /** Its cells are in lower case. */
  readonly header: Row;
  readonly rows: readonly Row[];
}

const DELIMITERS = [';', '\t', ',', '|', ' '];
const MOST_TITLE_LINES = 100;
/** NumPy and MATLAB put these in front of comments, and of headers too. A spreadsheet's `#N/A` or `#DIV/0!` is a cell. */
const COMMENT = /^\s*(?!#(N\/A|[A-Z][A-Z/0]*[!?]))[#%]+\s*/;

const namesIn = (line: string, delimiter = '\n'): string[] =>
  (delimiter === ' ' ? line.trim().split(/\s+/) : line.split(delimiter)).map((name) =>
    name.replace(/^[\s"']+|[\s"']+$/g, '').toLowerCase(),
  );

/** The line that names the most `ports`, and its delimiter. Of equals the last wins: a title may mention a port too. */
function findHeader(lines: readonly string[], ports: readonly string[]): Omit<Table, 'rows'> | undefined {
  let best: (Omit<Table, 'rows'> & { score: number }) | undefined;
  for (const [index, text] of lines.slice(0, MOST_TITLE_LINES).entries()) {
    const line = text.replace(COMMENT, '');
    // Data has begun.
    if (best && /^[\s"]*[+-]?\.?\d/.test(text)) break;
    for (const delimiter of [...DELIMITERS.filter((each) => line.trim().includes(each)), undefined].reverse()) {
      const cells = namesIn(line, delimiter);
      const score = ports.filter((port) => cells.includes(port)).length;
      // Words set apart by spaces are a header only if no real delimiter gives one.
      const weight = score - (delimiter === ' ' && cells.length > score ? 0.5 : 0);
      if (score > 0 && weight >= (best?.score ?? 0))
        best = { delimiter, header: { line: index + 1, cells }, score: weight };
    }
  }
  return best;
}

/** The rows under the header of a CSV text, less blank lines and comments. `ports` are in lower case. */
export function readTable(text: string, ports: readonly string[], path: string): Table {
  const lines = text.split('\n');
  const found = findHeader(lines, ports);
  if (!found) {
    throw new RequestError(
      `${path}: no header in the first ${MOST_TITLE_LINES} lines names the ports ${ports.join(', ')}`,
    );
  }
  const { delimiter, header } = found;
  const body = lines.map((line, index) => {
    if (index < header.line || COMMENT.test(line)) return '';
    return delimiter === ' ' ? line.trim().replace(/\s+/g, ' ') : line;
  });
  try {
    const options = {
      delimiter: delimiter ?? '\t',
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
    };
    const records = parse(body.join('\n'), { ...options, info: true }) as unknown as { record: string[]; info: Info }[];
    const rows = records.map(({ record, info }) => ({
      line: info.lines,
      cells: record.map((cell) => cell.trim().replace(/^=?"\s*(.*?)\s*"$/, '$1')),
    }));
    return { delimiter, header, rows: rows.filter(({ cells }) => cells.some(Boolean)) };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = body.findIndex((each) => each.split('"').length % 2 === 0) + 1;
    throw new RequestError(`${path}, line ${line || Number(error.lines)}: a quotation mark is never closed`);
  }
}
