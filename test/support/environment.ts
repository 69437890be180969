import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import processOnSpawn from 'process-on-spawn';

// tap hands its loaders on to every child and thread. They slow each start, and their signal handlers are not a user's.
processOnSpawn.removeAllListeners();
delete process.env.NODE_OPTIONS;

export const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
export const CLI = join(ROOT, 'dist/cli/main.js');

/** Debian's Python packages load only in Debian's own interpreter. */
export const PYTHON = process.env.SADA_PYTHON ?? '/usr/bin/python3';

export const sharedPath = (...parts) => join(ROOT, '../shared', ...parts);

// Each of these gives tap's `skip` option: false, or the reason. `.ci/run` fails on any skip.
export const needsShared = () => !existsSync(sharedPath('data')) && 'needs the public data in ../shared';
const failsToRun = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status !== 0;
const isOnPath = (name) =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .some((folder) => ['', '.exe'].some((end) => existsSync(join(folder, name + end))));
export const needsProgram = (name) => !isOnPath(name) && `needs ${name}`;
export const needsPython = (module) => failsToRun(PYTHON, '-c', `import ${module}`) && `needs Python with ${module}`;
export const needsR = (library) => failsToRun('Rscript', '-e', `library(${library})`) && `needs R with ${library}`;

/** `npm test` must stay short, so the costliest tests have a quick size, and a full one that `.ci/run` asks for. */
export const sized = (quick, full) => (process.env.SADA_TEST_FULL ? full : quick);

/** For a costly test that has no smaller size. */
export const onlyInFull = { skip: sized('costly: set SADA_TEST_FULL=1', false) };

/** The same for one that may have another reason to be skipped. */
export const inFullUnless = (skip) => ({ skip: onlyInFull.skip || skip });

/** An empty folder that goes when the test ends. */
export function scratch(t) {
  const folder = mkdtempSync(join(tmpdir(), 'sada-test-'));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Each thread loads the model and warms up by itself, which is most of the cost of a small run. */
function onOneThread(args) {
  const samples = ['sample', 'compare', 'study', 'resume', 'weigh', 'fit'].includes(args[0]);
  return samples && !args.includes('--workers') ? [...args, ...sized(['--workers', 1], [])] : args;
}

/** Runs the command as a user would; returns status, stdout and stderr. */
export function sada(args, options = {}) {
  const settings = { encoding: 'utf8', maxBuffer: 2 ** 28, ...options };
  return spawnSync(process.execPath, [CLI, ...onOneThread(args).map(String)], settings);
}

/** For `skip` in a test that calls `sadaOnFullDisk`. */
export const needsFileLimit = () => needsProgram('sh') && 'needs ulimit, to limit the size of files';

/** Runs the command with a limit on the size of files, in blocks, which stands in for a full disk. Node cannot set one. */
export function sadaOnFullDisk(args, blocks) {
  const command = [process.execPath, CLI, ...args.map(String)];
  return spawnSync('sh', ['-c', `ulimit -f ${blocks}; exec "$@"`, 'sh', ...command], { encoding: 'utf8' });
}
