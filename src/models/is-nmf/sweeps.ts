import type { SamplerDefinition } from '../../chain/model.js';
import { kernelFactory } from '../../numerics/kernel.js';
import { blockCapacity, type NmfKernel, paddedWidth, type RowVisitor } from '../nmf/kernel.js';
import type { NmfData } from '../nmf/problem.js';
import { type ComponentExports, inGibbsOrder, kernelSampler, type Moves } from '../nmf/sampler.js';

interface SweepExports extends ComponentExports {
  seedLanes(lanes: number): void;
  scaleActivations(): void;
  packRows: RowVisitor;
  sadaRows(k: number, first: number, end: number): void;
  blockRows: RowVisitor;
  drawFreeComponents(): void;
  constrainRows: RowVisitor;
  gibbsRows(k: number, r: number): void;
}

/** How many padded rows a sampler needs of each array. */
interface Needs {
  normals: number;
  scratch: number;
  components: number;
}

/** Rounding lets the stored components' sum drift from the data; it is put back after so many sweeps. */
const SWEEPS_A_CONSTRAINT = 64;

const instantiate = kernelFactory<SweepExports>(new URL('./sweeps.wasm', import.meta.url));

/** The arrays of assembly/work.ts, in its order. */
function plan(data: NmfData, needs: Needs) {
  const { rows, columns, rank, fixed } = data;
  const width = paddedWidth(data);
  return {
    lanes: [Uint32Array, 16],
    staging: [Uint8Array, Math.max(10 * width + 8, 16 * rank)],
    power: [Float32Array, Math.floor(blockCapacity(data) / columns) * width],
    scaledH: [Float32Array, rank * width],
    peaks: [Float64Array, rank],
    ratios: [Float32Array, width],
    recentSums: [Float32Array, rank * width],
    columnSums: [Float64Array, rank * columns],
    columnCounts: [Int32Array, (fixed + 1) * columns],
    growth: [Float64Array, rows],
    normals: [Float32Array, needs.normals * width],
    scratch: [Float32Array, needs.scratch * width],
    components: [Float32Array, needs.components * width],
  } as const;
}

/** Where a fixed w is zero so is the component, and the cell says nothing about h. */
function countInformativeCells({ rows, columns, fixed, fixedW, matrix, byColumn }: NmfData, counts: Int32Array): void {
  for (let k = 0; k <= fixed; k++) {
    counts.set(byColumn.observed, k * columns);
    for (let f = 0; k < fixed && f < rows; f++) {
      if (fixedW[f * fixed + k] > 0) continue;
      for (let n = 0; n < columns; n++) if (!Number.isNaN(matrix.values[f * columns + n])) counts[k * columns + n]--;
    }
  }
}

function define(
  needs: (data: NmfData) => Needs,
  movesOf: (run: SweepExports, rank: number, forEachBlock: (visit: RowVisitor) => void) => Moves,
): SamplerDefinition<NmfData> {
  return kernelSampler(
    instantiate,
    (data) => plan(data, needs(data)),
    ({ run, arrays, forEachBlock }: NmfKernel<SweepExports, ReturnType<typeof plan>>, { data }) => {
      countInformativeCells(data, arrays.columnCounts);
      const moves = movesOf(run, data.rank, (visit) => forEachBlock(visit, run.packRows));
      return {
        start() {
          run.seedLanes(arrays.lanes.byteOffset);
          run.scaleActivations();
          moves.start?.();
        },
        sweep(number) {
          run.scaleActivations();
          moves.sweep(number);
        },
      };
    },
  );
}

export const gibbs: SamplerDefinition<NmfData> = define(
  ({ rows, rank }) => ({ normals: 2, scratch: 3, components: 2 * rank * rows }),
  (run, rank, forEachBlock) => ({
    start() {
      run.drawFreeComponents();
      forEachBlock(run.constrainRows);
    },
    sweep(number) {
      if (number % SWEEPS_A_CONSTRAINT === 0) forEachBlock(run.constrainRows);
      inGibbsOrder(run, rank, run.gibbsRows);
    },
  }),
);

export const sada: SamplerDefinition<NmfData> = define(
  ({ rows }) => ({ normals: 2, scratch: rows, components: 0 }),
  (run, rank, forEachBlock) => {
    let k = 0;
    const visit: RowVisitor = (first, end) => run.sadaRows(k, first, end);
    return {
      sweep() {
        for (k = 0; k < rank; k++) {
          forEachBlock(visit);
          run.drawActivation(k);
        }
      },
    };
  },
);

export const block: SamplerDefinition<NmfData> = define(
  ({ rank }) => ({ normals: 2 * rank, scratch: rank + 3, components: 0 }),
  (run, rank, forEachBlock) => ({
    sweep() {
      forEachBlock(run.blockRows);
      for (let k = 0; k < rank; k++) run.drawActivation(k);
    },
  }),
);
