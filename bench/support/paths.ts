import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, sharedPath } from '../../test/support/environment.js';

/** A file under bench/peers. */
export const peerPath = (...parts: string[]): string => join(ROOT, 'bench/peers', ...parts);

/** The folder, ignored by git, that keeps compiled peers between runs. */
export function cacheFolder(): string {
  const folder = join(ROOT, 'bench/.cache');
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** A public data set, such as `audio/Piano.wav`; undefined, with a note, when it is not there. */
export function findData(name: string): string | undefined {
  const path = sharedPath('data', name);
  if (existsSync(path)) return path;
  console.error(`Left out: the public data set ${name} is not in ../shared/data.`);
  return undefined;
}
