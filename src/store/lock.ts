// Each would-be writer leaves a claim of its own and then looks for live rivals, so two can never both win.
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname, uptime } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError, messageOf, RunError } from '../errors.js';

interface Claim {
  host: string;
  pid: number;
  /** Tells the process from a later one with its number, where the system can. */
  birth: string | null;
  /** A copy of a live run's folder has the claim but no writer. */
  folderInode: number;
}

export interface Lock {
  /** Throws if the folder has passed to another host, as it may while this process is frozen. Call it before writing. */
  confirm(): void;
  release(): void;
}

const HEARTBEAT_MS = 5000;
const SILENCE_MEANS_DEAD_MS = 30_000;

function birthOf(pid: number): string | null {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return fields[0] === 'Z' ? null : `${boot}/${fields[19]}`;
  } catch {
    return null;
  }
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function liveClaim(folder: string, path: string): Claim | undefined {
  try {
    const claim: Claim = JSON.parse(readFileSync(path, 'utf8'));
    const silence = Date.now() - statSync(path).mtimeMs;
    if (claim.host !== hostname()) return silence < SILENCE_MEANS_DEAD_MS ? claim : undefined;
    if (claim.folderInode !== statSync(folder).ino) return undefined;
    const alive = claim.birth ? birthOf(claim.pid) === claim.birth : silence < 1000 * uptime() && exists(claim.pid);
    return alive ? claim : undefined;
  } catch {
    // Half written or just removed: its owner is dead or gone, or has yet to look for rivals and will find us.
    return undefined;
  }
}

function claimPaths(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => name.startsWith('lock.'));
  return names.map((name) => join(folder, name));
}

export function hasWriter(folder: string): boolean {
  return claimPaths(folder).some((path) => liveClaim(folder, path));
}

function beat(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // The folder is gone; the next write of draws reports that.
  }
}

/** Makes this process the folder's only writer, clearing claims left by crashes. */
export async function lockFolder(folder: string): Promise<Lock> {
  const { pid } = process;
  const claim: Claim = { host: hostname(), pid, birth: birthOf(pid), folderInode: statSync(folder).ino };
  for (let attempt = 1; ; attempt++) {
    const path = join(folder, `lock.${randomUUID()}`);
    const withdraw = (): void => rmSync(path, { force: true });
    try {
      writeFileSync(path, JSON.stringify(claim));
    } catch (error) {
      throw new InputError(`${folder} cannot be written (${messageOf(error)}). Free space, or copy it elsewhere.`);
    }
    const others = claimPaths(folder).filter((other) => other !== path);
    const rival = others.map((other) => liveClaim(folder, other)).find(Boolean);
    if (!rival) {
      for (const other of others) rmSync(other, { force: true });
      const heartbeat = setInterval(beat, HEARTBEAT_MS, path).unref();
      return {
        confirm(): void {
          if (existsSync(path)) return;
          throw new RunError(`the lock on ${folder} is gone: another writer took it over, or the folder was moved.`);
        },
        release(): void {
          clearInterval(heartbeat);
          withdraw();
        },
      };
    }
    withdraw();
    if (attempt === 4) {
      throw new InputError(
        `${folder} is locked: process ${rival.pid} on ${rival.host} is writing it. Stop that first, or look on with: sada watch ${folder}`,
      );
    }
    // Two that start together both withdraw; a random wait lets one through.
    await setTimeout(100 * Math.random());
  }
}
