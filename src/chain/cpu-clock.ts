import { readFileSync } from 'node:fs';

const { threadCpuUsage } = process as { threadCpuUsage?: () => NodeJS.CpuUsage };

function fromNode(): number {
  const { user, system } = threadCpuUsage?.call(process) ?? { user: Number.NaN, system: 0 };
  return (user + system) / 1e6;
}

function fromLinux(): number {
  try {
    // Asking for the process's usage makes the kernel bring this thread's count up to date.
    process.cpuUsage();
    return Number.parseInt(readFileSync('/proc/thread-self/schedstat', 'latin1'), 10) / 1e9;
  } catch {
    return Number.NaN;
  }
}

const wallClock = (): number => performance.now() / 1000;

/** This thread's CPU seconds, so that a busy machine does not distort a comparison. Else the wall clock stands in. */
export const threadSeconds: () => number = [fromLinux, fromNode].find((clock) => clock() > 0) ?? wallClock;
