// What each release has promised. Never remove or rename anything in those files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ROOT, scratch, sized } from '../support/environment.js';
import { describeInterface, JSON_COMMANDS, MORE_JSON_COMMANDS } from './describe-interface.js';

const commands = { ...JSON_COMMANDS, ...sized({}, MORE_JSON_COMMANDS) };
const { helps, ...present } = await describeInterface(scratch(t), commands);
const isLeftForFull = (part, owner) => part === 'results' && owner in MORE_JSON_COMMANDS && !(owner in commands);

for (const file of ['interface.json', 'interface-0.2.json']) {
  const promised = JSON.parse(readFileSync(join(ROOT, 'test/fixtures', file), 'utf8'));
  for (const [part, entries] of Object.entries(promised)) {
    t.test(`${part} keep every name of ${file}`, async (t) => {
      for (const [owner, names] of Object.entries(entries)) {
        if (isLeftForFull(part, owner)) continue;
        t.strictSame(
          names.filter((name) => !present[part][owner]?.includes(name)),
          [],
          owner,
        );
      }
    });
  }
}

t.test("each command's help has an example of that command", async (t) => {
  for (const [command, help] of Object.entries(helps))
    t.match(help, new RegExp(`\nExample:\n(.*\n)* {2}sada ${command}\\b`), command);
});
