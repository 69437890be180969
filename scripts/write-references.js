// Writes docs/commands.md and docs/api.md from the declarations. It needs a build: `npm run docs` makes one.
// With --check it writes nothing, and fails if a page is out of date.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { apiPage } from './references/api.js';
import { commandsPage } from './references/commands.js';

const { check } = parseArgs({ options: { check: { type: 'boolean' } } }).values;
const NOTICE = '<!-- Written by `npm run docs` from the declarations in the source. Edit those, not this page. -->';

for (const [path, write] of Object.entries({ 'docs/commands.md': commandsPage, 'docs/api.md': apiPage })) {
  const page = `${[NOTICE, ...(await write())].join('\n\n')}\n`;
  if (!check) writeFileSync(path, page);
  else if (!existsSync(path) || readFileSync(path, 'utf8').replaceAll('\r\n', '\n') !== page) {
    console.error(`${path} is out of date. Run: npm run docs`);
    process.exitCode = 1;
  }
}
