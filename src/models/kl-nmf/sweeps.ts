import type { SamplerDefinition } from '../../chain/model.js';
import { kernelFactory, type MemoryPlan } from '../../numerics/kernel.js';
import type { RowVisitor } from '../nmf/kernel.js';
import type { NmfData } from '../nmf/problem.js';
import { type ComponentExports, inGibbsOrder, kernelSampler } from '../nmf/sampler.js';

interface SweepExports extends ComponentExports {
  beginSweep(jointly: boolean): void;
  turnActivations(): void;
  sadaRows(k: number, first: number, end: number): void;
  blockRows: RowVisitor;
  startRows: RowVisitor;
  gibbsRows(k: number, r: number, first: number, end: number): void;
}

const instantiate = kernelFactory<SweepExports>(new URL('./sweeps.wasm', import.meta.url));

/** The arrays of assembly/factors.ts, in its order. */
function plan({ columns, rank }: NmfData, { tallies = 1, rests = 0, components = 0 }): MemoryPlan {
  return {
    turnedH: [Float64Array, columns * rank],
    columnCounts: [Float64Array, columns * tallies],
    columnGaps: [Float64Array, columns * tallies],
    totals: [Float64Array, 2 * rank],
    scratch: [Float64Array, 2 * rank],
    rests: [Float64Array, rests],
    components: [Uint32Array, components],
  };
}

export const gibbs: SamplerDefinition<NmfData> = kernelSampler(
  instantiate,
  (data) => plan(data, { rests: data.rank, components: data.rank * data.matrix.values.length }),
  ({ run, forEachBlock }, { data }) => {
    let component = 0;
    let residual = 0;
    const visit: RowVisitor = (first, end) => run.gibbsRows(component, residual, first, end);
    const update = (k: number, r: number): void => {
      component = k;
      residual = r;
      forEachBlock(visit);
    };
    return {
      start() {
        run.turnActivations();
        forEachBlock(run.startRows);
      },
      sweep() {
        run.beginSweep(false);
        inGibbsOrder(run, data.rank, update);
      },
    };
  },
);

export const sada: SamplerDefinition<NmfData> = kernelSampler(
  instantiate,
  (data) => plan(data, { rests: data.matrix.values.length }),
  ({ run, forEachBlock }, { data }) => {
    let k = 0;
    const visit: RowVisitor = (first, end) => run.sadaRows(k, first, end);
    return {
      sweep() {
        run.beginSweep(false);
        run.turnActivations();
        for (k = 0; k < data.rank; k++) {
          forEachBlock(visit);
          run.drawActivation(k);
        }
      },
    };
  },
);

export const block: SamplerDefinition<NmfData> = kernelSampler(
  instantiate,
  (data) => plan(data, { tallies: data.rank }),
  ({ run, forEachBlock }, { data }) => ({
    sweep() {
      run.beginSweep(true);
      run.turnActivations();
      forEachBlock(run.blockRows);
      for (let k = 0; k < data.rank; k++) run.drawActivation(k);
    },
  }),
);
