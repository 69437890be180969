import type { Piscina } from 'piscina';
import type { Backend } from './backend.js';
import { createPool, defaultWorkers } from './pool.js';
import { threadBackend } from './threads.js';

export interface WorkforceOptions {
  /** Threads on this machine, for every stage. Default: the cores that the process may use. */
  workers?: number;
  /** The URL of a Redis server: slices then go to the `sada worker` processes that serve it. */
  redis?: string;
}

/** Where work runs: slices on the back end, and diagnostics on the local pool. A study's runs share one. */
export interface Workforce {
  pool: Piscina;
  backend: Backend;
}

export async function withWorkforce<T>(
  options: WorkforceOptions,
  use: (workforce: Workforce) => Promise<T>,
): Promise<T> {
  const pool = createPool(options.workers ?? defaultWorkers());
  let backend: Backend | undefined;
  try {
    const { redis } = options;
    backend =
      redis === undefined ? threadBackend(pool) : await (await import('./cluster/runner.js')).clusterBackend(redis);
    return await use({ pool, backend });
  } finally {
    await Promise.all([backend?.close(), pool.destroy()]);
  }
}
