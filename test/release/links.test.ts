import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import t from 'tap';
import { ROOT } from '../support/environment.js';

const read = (path: string): string => readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
const withoutCodeBlocks = (text: string): string => text.replace(/^ *```.*?^ *```/gms, '');

function filesIn(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(join(ROOT, folder), { recursive: folder !== '.', encoding: 'utf8' });
  return names.filter((name) => pattern.test(name)).map((name) => join(ROOT, folder, name));
}

/** As GitHub makes them from the headings. */
function anchorsOf(text: string): string[] {
  return [...withoutCodeBlocks(text).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function linksOf(text: string): string[] {
  return [...withoutCodeBlocks(text).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map(([, link]) => link);
}

const anchors = new Map<string, string[]>();

function resolves(link: string, page: string): boolean {
  const [file, anchor] = link.split('#');
  const target = file === '' ? page : join(dirname(page), file);
  if (!existsSync(target)) return false;
  if (anchor === undefined) return true;
  if (!anchors.has(target)) anchors.set(target, anchorsOf(read(target)));
  return anchors.get(target)?.includes(anchor) === true;
}

const pages = ['.', 'docs', 'examples'].flatMap((folder) => filesIn(folder, /\.md$/));

t.test('every link and anchor in the docs leads somewhere', async (t) => {
  const links = pages.flatMap((page) => linksOf(read(page)).map((link) => ({ page, link })));
  t.ok(links.length > 200);
  const broken = links.filter(({ page, link }) => !resolves(link, page));
  t.strictSame(
    broken.map(({ page, link }) => `${relative(ROOT, page)}: ${link}`),
    [],
  );
  const readme = join(ROOT, 'README.md');
  t.strictSame(
    ['docs/concepts.md#the-samplers', 'docs/concepts.md#absent', 'docs/absent.md'].map((link) =>
      resolves(link, readme),
    ),
    [true, false, false],
    'and a broken one would be noticed',
  );
});

t.test('every page that a message, a help text or a comment names exists', async (t) => {
  const sources = ['src', 'cli', 'scripts'].flatMap((folder) => filesIn(folder, /\.(js|tsx?)$/));
  const named = new Set(sources.flatMap((path) => read(path).match(/\bdocs\/[\w/-]+\.md(#[\w-]+)?/g) ?? []));
  t.ok(named.size > 3);
  t.strictSame(
    [...named].filter((link) => !resolves(link, join(ROOT, 'README.md'))),
    [],
  );
});
