import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs, { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import t from 'tap';
import { stageFile, stageFolder } from '../../src/formats/export/staging.js';
import { writeDurably } from '../../src/store/atomic-file.js';
import { hasWriter, lockFolder } from '../../src/store/lock.js';
import { ownIdentity } from '../../src/store/process-identity.js';
import { onlyInFull, scratch } from '../support/environment.js';

/** The next renames fail with these codes, as they do on Windows while an antivirus has the file open. */
function blockRenames(t, codes) {
  const { rename } = fs.promises;
  fs.promises.rename = async (...paths) => {
    const code = codes.shift();
    if (code) throw Object.assign(new Error(`${code}: rename`), { code, syscall: 'rename' });
    return rename(...paths);
  };
  syncBuiltinESMExports();
  t.teardown(() => {
    fs.promises.rename = rename;
    syncBuiltinESMExports();
  });
}

t.test('a rename that is blocked for a while is tried again', async (t) => {
  const [folder, codes] = [scratch(t), ['EPERM', 'EBUSY', 'EACCES', undefined, 'EPERM', 'EPERM']];
  blockRenames(t, codes);
  await writeDurably(join(folder, 'run.json'), 'saved');
  await stageFile(join(folder, 'draws.csv'), async (path) => writeFileSync(path, 'exported'));
  t.strictSame(codes, []);
  t.strictSame(
    readdirSync(folder)
      .sort()
      .map((name) => readFileSync(join(folder, name), 'utf8')),
    ['exported', 'saved'],
  );
});

t.test('a finished export that cannot take its name is kept, and the error says where', onlyInFull, async (t) => {
  const folder = scratch(t);
  blockRenames(t, [...Array(200).fill(process.platform === 'win32' ? 'EIO' : 'EPERM')]);
  const error = await stageFolder(join(folder, 'out'), async (path) => writeFileSync(join(path, 'a'), 'whole')).catch(
    (error) => error,
  );
  t.equal(readFileSync(join(/kept in (.*): move it/.exec(error.message)[1], 'a'), 'utf8'), 'whole');
});

t.test('a claim whose owner cannot be identified holds only while its heartbeat is fresh', async (t) => {
  const folder = scratch(t);
  const holds = (claim, silentSeconds) => {
    const [path, time] = [join(folder, 'lock.1'), Date.now() / 1000 - silentSeconds];
    writeFileSync(path, JSON.stringify({ ...ownIdentity(), folderInode: statSync(folder).ino, ...claim }));
    utimesSync(path, time, time);
    return hasWriter(folder);
  };
  const [dead, reused] = [spawnSync(process.execPath, ['--version']).pid, { pid: process.ppid, birth: null }];
  t.strictSame([holds(reused, 1), holds(reused, 60)], [true, false], 'a reused number, on Windows or macOS');
  t.equal(holds({ pid: dead, birth: null }, 1), false);
  const elsewhere = { pid: dead, space: 'another container' };
  t.strictSame([holds(elsewhere, 1), holds(elsewhere, 60)], [true, false], 'another container, of the same name');
  t.equal(holds({ pid: dead, space: undefined }, 1), false, 'a crash of release 0.1.0');
  if (process.platform !== 'linux') return;
  t.equal(holds({}, 60), true, 'a writer that is known to be there keeps its lock while it is suspended');
  t.equal(holds({ birth: 'earlier' }, 1), false);
});

const CONTAINER = ['--user', '--map-root-user', '--pid', '--kill-child'];
const skip =
  spawnSync('unshare', [...CONTAINER, '--mount-proc', 'true']).status !== 0 && 'needs unshare, for a PID namespace';

t.test('a writer in another PID namespace keeps its lock', { skip }, async (t) => {
  const lock = new URL('../../src/store/lock.js', import.meta.url).href;
  const hold = `await (await import('${lock}')).lockFolder(process.argv[1]); console.log('held'); process.stdin.resume();`;
  for (const more of [['--mount-proc'], []]) {
    const folder = scratch(t);
    const child = spawn('unshare', [
      ...CONTAINER,
      ...more,
      process.execPath,
      '--input-type=module',
      '-e',
      hold,
      folder,
    ]);
    t.teardown(() => child.stdin.end());
    await once(child.stdout, 'data');
    await t.rejects(lockFolder(folder), /is locked: process 1 on .* lapses within 30 seconds/);
  }
});
