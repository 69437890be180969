import type { SamplerDefinition } from '../../chain/model.js';
import { kernelFactory } from '../../numerics/kernel.js';
import { type NmfKernel, paddedWidth, type RowVisitor } from '../nmf/kernel.js';
import { type NmfData, type NmfProblem, noiseVarianceOf } from '../nmf/problem.js';
import { type ComponentExports, inGibbsOrder, kernelSampler } from '../nmf/sampler.js';

interface SweepExports extends ComponentExports {
  seedLanes(lanes: number): void;
  setNoiseVariance(variance: number): void;
  drawNoiseVariance(shape: number, priorScale: number, parts: number): number;
  rebuildRows: RowVisitor;
  addRebuiltSquares(): void;
  sadaRows(k: number): void;
  addResidualSquares: RowVisitor;
  blockRows: RowVisitor;
  startRows: RowVisitor;
  addComponentSquares(): void;
  gibbsRows(k: number, r: number): void;
}

type SweepKernel = NmfKernel<SweepExports, ReturnType<typeof plan>>;

const instantiate = kernelFactory<SweepExports>(new URL('./sweeps.wasm', import.meta.url));

/** The arrays of assembly/factors.ts, in its order. The sizes given are in padded rows. */
function plan(data: NmfData, { normals = 1, residuals = 1, components = 0 }) {
  const width = paddedWidth(data);
  return {
    lanes: [Uint32Array, 16],
    staging: [Uint8Array, 5 * width + 8],
    normals: [Float32Array, normals * width],
    columnSums: [Float64Array, 2 * data.rank * width],
    drawn: [Float64Array, width],
    residuals: [Float64Array, residuals * width],
    components: [Float64Array, components * width],
  } as const;
}

/** The step that opens a sweep. `addSquares` adds `parts` squared errors for each observed cell. */
function noiseStep(
  { run, parameters }: SweepKernel,
  problem: NmfProblem,
  addSquares: () => void,
  parts = 1,
): () => void {
  const { data, prior } = problem;
  return () => {
    if (data.infersNoise) {
      addSquares();
      const shape = prior['noise.shape'] + 0.5 * parts * data.observed;
      parameters[parameters.length - 1] = run.drawNoiseVariance(shape, prior['noise.scale'], parts);
    }
    run.setNoiseVariance(noiseVarianceOf(problem, parameters));
  };
}

export const gibbs: SamplerDefinition<NmfData> = kernelSampler(
  instantiate,
  (data) => plan(data, { normals: data.rank, components: data.rank * data.rows }),
  (kernel, problem) => {
    const { run, arrays } = kernel;
    const updateNoise = noiseStep(kernel, problem, run.addComponentSquares, problem.data.rank);
    return {
      start() {
        run.seedLanes(arrays.lanes.byteOffset);
        run.setNoiseVariance(noiseVarianceOf(problem, kernel.parameters));
        kernel.forEachBlock(run.startRows);
      },
      sweep() {
        updateNoise();
        inGibbsOrder(run, problem.data.rank, run.gibbsRows);
      },
    };
  },
);

export const sada: SamplerDefinition<NmfData> = kernelSampler(
  instantiate,
  (data) => plan(data, { residuals: data.rows }),
  (kernel, problem) => {
    const { run, arrays } = kernel;
    const updateNoise = noiseStep(kernel, problem, run.addRebuiltSquares);
    return {
      start: () => run.seedLanes(arrays.lanes.byteOffset),
      sweep() {
        kernel.forEachBlock(run.rebuildRows);
        updateNoise();
        for (let k = 0; k < problem.data.rank; k++) {
          run.sadaRows(k);
          run.drawActivation(k);
        }
      },
    };
  },
);

export const block: SamplerDefinition<NmfData> = kernelSampler(
  instantiate,
  (data) => plan(data, { normals: data.rank }),
  (kernel, problem) => {
    const { run, arrays } = kernel;
    const updateNoise = noiseStep(kernel, problem, () => kernel.forEachBlock(run.addResidualSquares));
    return {
      start: () => run.seedLanes(arrays.lanes.byteOffset),
      sweep() {
        updateNoise();
        kernel.forEachBlock(run.blockRows);
        for (let k = 0; k < problem.data.rank; k++) run.drawActivation(k);
      },
    };
  },
);
