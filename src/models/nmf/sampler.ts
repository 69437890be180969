import type { SamplerDefinition } from '../../chain/model.js';
import type { StateArray } from '../../chain/sampler.js';
import { layoutSize } from '../../data/layout.js';
import { type Kernel, type MemoryPlan, plannedBytes } from '../../numerics/kernel.js';
import { kernelBytes, type NmfExports, type NmfKernel, openKernel } from './kernel.js';
import { createMeasure, measureBytes } from './measure.js';
import type { NmfData, NmfProblem } from './problem.js';

/** The arrays of a kernel that carry over between sweeps, beside the parameters and the scalar generator. */
const CARRIED = ['lanes', 'components'];

export interface Moves {
  /** Called once the parameters and the scalar generator are in place. */
  start?(): void;
  sweep(number: number): void;
}

/** A sampler whose whole state lives in one kernel, and which rebuilds every cache at the start of a sweep. */
export function kernelSampler<Exports extends NmfExports, Plan extends MemoryPlan>(
  instantiate: <Whole extends MemoryPlan>(plan: Whole) => Kernel<Exports, Whole>,
  planOf: (data: NmfData) => Plan,
  movesOf: (kernel: NmfKernel<Exports, Plan>, problem: NmfProblem) => Moves,
): SamplerDefinition<NmfData> {
  const carried = (plan: Plan): string[] => CARRIED.filter((name) => plan[name]?.[1] > 0);
  return {
    create(problem) {
      const plan = planOf(problem.data);
      const kernel = openKernel(instantiate, problem, plan);
      const moves = movesOf(kernel, problem);
      const { parameters, randomState } = kernel;
      const state: Record<string, StateArray> = { parameters, random: randomState };
      for (const name of carried(plan)) state[name] = kernel.arrays[name] as StateArray;
      let measure: ReturnType<typeof createMeasure> | undefined;
      return {
        state,
        start(from, seed) {
          parameters.set(from);
          randomState.set(seed);
          moves.start?.();
        },
        sweep: moves.sweep,
        measure() {
          measure ??= createMeasure(problem);
          return measure(parameters);
        },
        record: (into) => into.set(parameters),
      };
    },
    memory(problem) {
      const plan = planOf(problem.data);
      const latent = plannedBytes(Object.fromEntries(carried(plan).map((name) => [name, plan[name]])));
      return {
        state: 8 * layoutSize(problem.layout) + 32 + latent,
        instance: kernelBytes(problem, plan) + measureBytes(problem),
      };
    },
  };
}

/** The exports through which a kernel updates one component after another. */
export interface ComponentExports extends NmfExports {
  drawResidual(): number;
  /** Draws row k of H from what the rows visited since its last draw have added up. */
  drawActivation(k: number): void;
}

/** The order of 2011, Algorithm 1: each component against a random residual r, and last r itself, as k = r. */
export function inGibbsOrder(run: ComponentExports, rank: number, update: (k: number, r: number) => void): void {
  const r = run.drawResidual();
  for (let turn = 0; turn < rank; turn++) {
    const k = turn === rank - 1 ? r : turn + Number(turn >= r);
    update(k, r);
    run.drawActivation(k);
  }
}
