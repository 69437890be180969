import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ROOT, scratch } from '../support/environment.js';

const PASSES = "console.log('TAP version 14\\nok 1\\n1..1');";
const FAULTY = {
  fails: "console.log('TAP version 14\\nnot ok 1\\n1..1'); process.exitCode = 1;",
  'exits badly': `${PASSES} process.exitCode = 3;`,
  'is killed': `${PASSES} process.kill(process.pid, 'SIGKILL');`,
  'stops short': "console.log('TAP version 14\\n1..2\\nok 1');",
  'does not load': "import './absent.js';",
  'tests nothing': '',
};

t.test('npm test fails for every way in which a file can go wrong', async (t) => {
  const cwd = scratch(t);
  const files = { passes: PASSES, ...FAULTY };
  for (const [name, code] of Object.entries(files)) writeFileSync(join(cwd, `${name}.mjs`), code);
  const run = (names) =>
    spawnSync(process.execPath, [join(ROOT, 'scripts/run-tests.js'), ...names.map((name) => `${name}.mjs`)], {
      cwd,
      encoding: 'utf8',
    });
  t.match(run(['passes']), { status: 0, stdout: /^# \{ total: 1, pass: 1 \}$/m });
  const { status, stdout } = run(Object.keys(files));
  t.equal(status, 1);
  for (const name of Object.keys(FAULTY)) t.match(stdout, new RegExp(`^not ok \\d+ - ${name}\\.mjs`, 'm'), name);
});
