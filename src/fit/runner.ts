import { createPool } from '../coordinator/pool.js';
import { toShared } from '../data/shared.js';
import { messageOf, RunError } from '../errors.js';
import type { Outcome } from './optimise.js';
import type { FitOptions } from './options.js';
import type { FitTask } from './worker.js';

const WORKER = new URL('./worker.js', import.meta.url).href;
const PROGRESS_MILLISECONDS = 250;

export type RunTask = (task: Omit<FitTask, 'halted' | 'iterations'>) => Promise<Outcome | null>;

/** Lends `use` a pool for `total` runs, reporting their progress and halting them on the signal. */
export async function withRunner<T>(
  { signal, onProgress }: FitOptions,
  workers: number,
  total: number,
  use: (run: RunTask) => Promise<T>,
): Promise<T> {
  const pool = createPool(workers);
  const board = toShared({ halted: new Int32Array(1), iterations: new BigInt64Array(1) });
  const halt = (): void => void Atomics.store(board.halted, 0, 1);
  let finished = 0;
  const report = (): void => onProgress?.({ finished, total, iterations: Number(Atomics.load(board.iterations, 0)) });
  if (signal?.aborted) halt();
  signal?.addEventListener('abort', halt);
  let timer: NodeJS.Timeout | undefined;
  // A callback that throws must reject the fit, not the process.
  const callbackFailure = new Promise<never>((_, reject) => {
    timer = setInterval(() => Promise.resolve().then(report).catch(reject), PROGRESS_MILLISECONDS);
  });
  const run: RunTask = async (task) => {
    const outcome = await pool.run({ ...task, ...board }, { filename: WORKER }).catch((error: unknown) => {
      throw new RunError(`A fit failed on its thread: ${messageOf(error)}`);
    });
    finished++;
    report();
    return outcome;
  };
  try {
    return await Promise.race([use(run), callbackFailure]);
  } finally {
    halt();
    clearInterval(timer);
    signal?.removeEventListener('abort', halt);
    await pool.destroy();
  }
}
