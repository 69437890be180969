import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { StoredRun } from '../../src/store/stored-run.js';
import { inFullUnless, needsProgram, scratch } from '../support/environment.js';
import { spawnSada, TOY_MODEL, waitUntil } from '../support/runs.js';
import { openTerminal, sadaLine } from './terminal.js';

const options = { skip: needsProgram('tmux') };
const LONG_RUN = ['data.csv', '--model', TOY_MODEL, '--prior', 'spin=2000', '--warmup', 50, '--draws', 1e7];
const compare = ['compare', ...LONG_RUN, '--chains', 2, '--workers', 1, '--out', 'run'];
/** Prints the exit code, and whether the terminal's settings are as they were. */
const checked = (line) =>
  `trap : INT; before=$(stty -g); ${line}; code=$?; [ "$before" = "$(stty -g)" ] && echo "exit $code, settings kept"`;

function setUp(t) {
  const folder = scratch(t);
  writeFileSync(join(folder, 'data.csv'), '1,2\n3,4\n');
  const terminal = openTerminal(folder);
  t.teardown(terminal.close);
  return { folder, terminal, run: () => new StoredRun(join(folder, 'run')) };
}

t.test('a run answers keys, follows a resize, pauses, and saves at Ctrl-C', options, async (t) => {
  const { folder, terminal, run } = setUp(t);
  terminal.type(checked(`CI=true NO_COLOR=1 ${sadaLine(...compare, '--json')} > result.json`));
  await terminal.shows(/● sampling[\s\S]*\[1 Overview\][\s\S]*sweep/);
  t.notOk(terminal.screen('-e').includes('\x1b'), 'NO_COLOR');
  terminal.press('p');
  await terminal.shows(/○ paused/);
  t.equal(run().progress().activity, 'paused');
  // Ctrl-Menu, a key that Ink has no name for, and Right.
  terminal.press('-l', '\x1b[29;5~\x1b[C');
  await terminal.shows(/\[2 Chains\][\s\S]*› +1/);

  terminal.resize(200, 50);
  await terminal.shows(/^.{199}d\n(.*\n){48}←→ view.*\n$/);
  terminal.resize(60, 16);
  await terminal.shows(/^.{59}d\n(.*\n){14}←→ view.*stop and save\n$/);
  terminal.resize(80, 24);
  terminal.press('p');
  await terminal.shows(/● sampling/);

  terminal.press('C-c');
  await terminal.shows(/exit 130, settings kept/);
  t.ok(terminal.isRestored());
  t.equal(JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8')).status, 'interrupted');
  t.ok(run().manifest.samplers.some(({ chains }) => chains[0].sweep > 0));
});

t.test(
  'watch attaches to a run, leaves it alone, and shows that it was killed',
  inFullUnless(options.skip),
  async (t) => {
    const { folder, terminal, run } = setUp(t);
    const { child } = spawnSada(compare, { cwd: folder });
    t.teardown(() => child.kill('SIGKILL'));
    await waitUntil(run);
    terminal.type(checked(sadaLine('watch', 'run')));
    await terminal.shows(/● sampling[\s\S]*q leave/);
    t.ok(terminal.screen('-e').includes('\x1b[32m'), 'color');
    terminal.press('p', 'q');
    await terminal.shows(/The run goes on[\s\S]*exit 0, settings kept/);
    t.ok(terminal.isRestored());
    t.equal(run().progress().activity, 'sampling');

    terminal.type(`clear; ${checked(`${sadaLine('watch', 'run')} < /dev/null`)}`);
    await terminal.shows(/● sampling[\s\S]*No keys/);
    child.kill('SIGKILL');
    await terminal.shows(/✗ interrupted/);
    terminal.press('C-c');
    await terminal.shows(/sada resume run\nexit 0, settings kept/);
    t.ok(terminal.isRestored());
  },
);

t.test('a fault in drawing gives way to plain lines, and the run goes on', inFullUnless(options.skip), async (t) => {
  const { folder, terminal, run } = setUp(t);
  // Of all that a run does, only the help view pads this text.
  const fault = `const { padEnd } = String.prototype;
    String.prototype.padEnd = function (...args) {
      if (this.includes('space')) throw new Error('planted');
      return padEnd.apply(this, args);
    };`;
  writeFileSync(join(folder, 'fault.cjs'), fault);
  terminal.type(checked(`NODE_OPTIONS='-r ./fault.cjs' ${sadaLine(...compare)}`));
  await terminal.shows(/\[1 Overview\]/);
  terminal.press('?');
  await terminal.shows(/The dashboard failed \(planted\)[\s\S]*sweeps/);
  t.ok(terminal.isRestored());
  t.equal(run().status, 'running');
  terminal.press('C-c');
  await terminal.shows(/exit 130, settings kept/);
});
