import { randomUUID } from 'node:crypto';
import type { Piscina } from 'piscina';
import { StatusBoard } from '../chain/board.js';
import type { ChainSetting, SliceRequest, SliceResult } from '../chain/slice.js';
import { toShared } from '../data/shared.js';
import type { Backend, Job, SliceRunner } from './backend.js';
import type { SliceTask } from './slice-worker.js';

const WORKER = new URL('./slice-worker.js', import.meta.url).href;
const LEAST_SLICE_SECONDS = 0.25;

/** A state moves at several hundred MB a second, so moving it takes about 2% of a slice this long. */
export const secondsToHideMoving = (stateBytes: number): number => stateBytes / 8e6;

/** The arrays in shared memory, and no labels, which would be copied with every slice. */
function forThreads(setting: ChainSetting): ChainSetting {
  const { layout } = setting.problem;
  const blocks = layout.blocks.map((block) => ({
    ...block,
    axes: block.axes.map(({ name, length }) => ({ name, length })),
  }));
  return { ...setting, problem: toShared({ ...setting.problem, layout: { ...layout, blocks } }) };
}

export function threadRunner(pool: Piscina, job: Pick<Job, 'model' | 'setting' | 'slots'>): SliceRunner {
  const board = StatusBoard.create(job.slots);
  const common = { run: randomUUID(), model: job.model, setting: forThreads(job.setting), board: board.buffer };
  return {
    // A slice waits behind each running one, so that threads stay busy while this one draws the screen.
    capacity: 2 * pool.maxThreads,
    sliceSeconds: (stateBytes) => Math.max(LEAST_SLICE_SECONDS, secondsToHideMoving(stateBytes)),
    async run(request: SliceRequest): Promise<SliceResult | null> {
      try {
        return await pool.run({ ...common, request } satisfies SliceTask, { filename: WORKER });
      } finally {
        board.report(request.slot, 0);
      }
    },
    halt(on: boolean): void {
      board.halted = on;
    },
    sweepsInSlice: (slot) => board.sweepsInSlice(slot),
    hosts: () => [],
    close: async () => undefined,
  };
}

export function threadBackend(pool: Piscina): Backend {
  return {
    largestTransfer: Number.POSITIVE_INFINITY,
    open: async (job) => threadRunner(pool, job),
    close: async () => undefined,
  };
}
