import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { list } from '../../../api/index.js';
import { ROOT } from '../command-line.js';
import { Desk } from './install.js';

const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w+)(?: file=(\S+)| from=(\S+))?\n([^]*?)^```$/gm)].map(
    ([, language, file, from, text]) => ({
      language,
      file,
      from,
      text,
    }),
  );

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test.each(PAGES.filter((page) => blocksOf(page).some(({ language }) => language === 'sh')))(
  'the commands of %s work',
  async (page) => {
    const desk = await Desk.open({}, { inProject: true });
    for (const { language, file, from, text } of blocksOf(page)) {
      if (file) desk.write(file, text);
      if (from) expect(desk.read(from)).toContain(text);
      if (language === 'sh') for (const command of text.trim().split('\n')) desk.ok(command.replace(/ +#.*/, ''));
    }
  },
);

test('every link in the manual leads somewhere', () => {
  const broken = PAGES.flatMap((page) =>
    [
      ...read(page)
        .replace(/^```[^]*?^```$/gm, '')
        .matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g),
    ].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      const headings = () =>
        [...read(target).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
          title
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-'),
        );
      return existsSync(join(ROOT, target)) && (!anchor || headings().includes(anchor)) ? [] : [`${page} ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

test('the manual has every function, a page for every method, and the filter as the examples have it', () => {
  for (const { name, methods } of list()) {
    expect(read('docs/functions.md')).toContain(`\`${name}\``);
    for (const method of methods) expect(read('docs/functions.md')).toContain(`(methods/${method.name}.md)`);
  }
  expect(blocksOf('docs/tutorial.md').find(({ file }) => file === 'fir.ts').text).toBe(read('examples/fir.ts'));
});
