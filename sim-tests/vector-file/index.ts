import { oneOf, suggestion } from '../../designs/catalog/choice.js';
import { RequestError } from '../../dsl/errors.js';
import { readText } from '../../emit/read-text.js';
import type { CoreContract, PortFormat } from '../golden/judge.js';
import type { Stimulus } from '../stimulus.js';
import { parseValue } from '../values.js';
import { decimalReader } from './decimal-mark.js';
import { readTable, type Row } from './table.js';

export const MAX_VECTOR_MIB = 64;

/** Reads a CSV file of inputs, with expected outputs where it has them. Its header names the ports. */
export function readVectors(path: string, contract: CoreContract): Stimulus {
  const [inputs, outputs] = [Object.entries(contract.inputs), Object.entries(contract.outputs)];
  const ports = [...inputs, ...outputs].map(([name]) => name.toLowerCase());
  const { header, rows, delimiter } = readTable(readText(path, MAX_VECTOR_MIB), ports, path);
  const at = <T>(line: number, column: number, read: () => T): T => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      throw new RequestError(`${path}, line ${line}, column ${column + 1}: ${error.message}`);
    }
  };
  const refuse = (line: number, column: number, message: string): never =>
    at(line, column, () => {
      throw new RequestError(message);
    });

  header.cells.forEach((name, column) => {
    if (ports.includes(name) && header.cells.indexOf(name) < column)
      refuse(header.line, column, `${name} is there twice`);
    // A column of notes is welcome, but a misspelt output would go unchecked.
    if (/^(in|out)_/.test(name) || (name && suggestion(name, ports)))
      at(header.line, column, () => oneOf('port', name, ports));
  });
  const columns = ports.map((port) => header.cells.indexOf(port));
  const missing = inputs.find((_, port) => columns[port] < 0);
  if (missing) throw new RequestError(`${path}, line ${header.line}: the header has no column ${missing[0]}`);
  if (rows.length === 0) throw new RequestError(`${path} has no vectors under its header`);

  const cellOf = ({ cells }: Row, port: number): string => (cells[columns[port]] ?? '').replace(/^[\u2212\u2013]/, '-');
  const withPoint = decimalReader(
    rows.flatMap((row) => ports.map((_, port) => cellOf(row, port))),
    delimiter,
  );
  const wraps = (name: string, format: PortFormat): boolean =>
    name === 'out_angle' &&
    !contract.user &&
    'integer' in format &&
    format.integer === { pi: 1, turns: 0, radians: NaN, degrees: NaN }[contract.angle];
  const read = (row: Row, port: number, [name, format]: [string, PortFormat]): bigint =>
    at(row.line, columns[port], () =>
      parseValue(withPoint(cellOf(row, port)), format, name, {
        beyondTop: port < inputs.length ? 'refuse' : wraps(name, format) ? 'wrap' : 'clamp',
      }),
    );

  const vectors = rows.map((row) => {
    const stray = row.cells.findIndex((cell, column) => cell && column >= header.cells.length);
    if (stray >= 0) {
      const hint = delimiter === ',' ? '; decimal commas need semicolons between the columns' : '';
      refuse(row.line, stray, `the header has only ${header.cells.length} columns${hint}`);
    }
    return {
      word: inputs.map((input, port) =>
        cellOf(row, port) ? read(row, port, input) : refuse(row.line, columns[port], `${input[0]} is empty`),
      ),
      source: `${path}, line ${row.line}`,
      outputs: outputs.map((output, i) =>
        cellOf(row, inputs.length + i) ? read(row, inputs.length + i, output) : undefined,
      ),
    };
  });
  return {
    count: vectors.length,
    inputs: vectors.map(({ word }) => word),
    expected: vectors,
    ignoredColumns: header.cells.filter((name) => name && !ports.includes(name)),
  };
}
