// What a release has promised. Add to interface.json freely; never remove or rename anything in it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ROOT, scratch } from '../support/environment.js';
import { describeInterface } from './describe-interface.js';

const promised = JSON.parse(readFileSync(join(ROOT, 'test/fixtures/interface.json'), 'utf8'));
const { helps, ...present } = await describeInterface(scratch(t));

for (const [part, entries] of Object.entries(promised)) {
  t.test(`${part} keep every name`, async (t) => {
    for (const [owner, names] of Object.entries(entries)) {
      t.strictSame(
        names.filter((name) => !present[part][owner]?.includes(name)),
        [],
        owner,
      );
    }
  });
}

t.test("each command's help has an example of that command", async (t) => {
  for (const [command, help] of Object.entries(helps))
    t.match(help, new RegExp(`\nExample:\n(.*\n)* {2}sada ${command}\\b`), command);
});
