// Prints the benchmark and, unless an argument picks some of its rows, puts it in docs/benchmarks.md.
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import pLimit from 'p-limit';
import { markdownTable } from '../emit/hand-off/datasheet.js';
import { GENERATE_LIMITS, SECTIONS, type Case } from './cases.js';
import { HEAD, measure, timeGenerate } from './measure.js';

const PAGE = new URL('../docs/benchmarks.md', import.meta.url);
const MADE = /(<!-- make bench -->\n)[^]*(<!-- end -->)/;

const only = process.argv[2] ?? '';
const limit = pLimit(availableParallelism());

async function measureAloud(each: Case): Promise<string[]> {
  const cells = await measure(each);
  console.log(
    cells
      .map((cell, i) => (cell && i > 1 && i < 6 ? `${HEAD[i]} ${cell}` : cell))
      .filter(Boolean)
      .join(' | '),
  );
  return cells;
}

// Timed first, while nothing else runs.
const times: string[][] = [];
for (const [options, seconds] of GENERATE_LIMITS.filter(([options]) => `generate ${options}`.includes(only))) {
  times.push(await timeGenerate(options, seconds));
  const [request, took, mib, allowed] = times[times.length - 1];
  console.log(`generate ${request} | ${took} s | ${mib} MiB | ${allowed}`);
}

const sections = await Promise.all(
  Object.entries(SECTIONS).map(async ([title, cases]) => [
    HEAD.map((_, column) => (column === 0 ? `**${title}**` : '')),
    ...(await limit.map(
      cases.filter(({ options }) => options.includes(only)),
      measureAloud,
    )),
  ]),
);

if (only === '') {
  const lines = [
    '',
    ...markdownTable(HEAD, sections.flat()),
    '',
    `The time and memory of \`arcsmith generate\`, on Node ${process.versions.node} and an ${cpus()[0].model.trim()}:`,
    '',
    ...markdownTable(['request', 'seconds', 'MiB', 'limit'], times),
    '',
  ];
  writeFileSync(
    PAGE,
    readFileSync(PAGE, 'utf8').replace(MADE, (_, start: string, end: string) => `${start}${lines.join('\n')}\n${end}`),
  );
}
