import type { DrawSource } from '../data/draws.js';
import { LOG_DENSITY, layoutSize } from '../data/layout.js';
import { type Cell, forEachColumn } from './columns.js';
import { type ComponentShape, componentShape } from './component-shape.js';
import { indices, mean } from './moments.js';

/** Between this many draws of each chain and twice as many are looked at. */
const LOOKED_AT = 100;
const LEAST_DRAWS = 10;
/** The gap between two well-mixed chains, in their standard deviations, at which they hardly overlap. */
const LEAST_GAP = 2;
/** The gap in log density that no slow sampler of one mode explains, in standard deviations. */
const LOG_DENSITY_GAP = 8;

const lagFor = (draws: number): number => Math.max(1, Math.round(draws / 64));

/** The component that a number belongs to; `components` itself stands for none. */
function componentOf({ block, element }: Cell, shape: ComponentShape | undefined): number {
  if (!shape) return 0;
  if (block.name === shape.pattern) return element % shape.components;
  return block.name === shape.activation ? Math.floor(element / shape.columns) : shape.components;
}

/** Which chains lie apart from which, and which stand still, from one pass over thinned, aligned draws. */
export class Separation {
  readonly frozen: boolean[];
  readonly #chains: number;
  /** For each component, and last for all other numbers, a flag for each pair of chains. */
  readonly #apart: Uint8Array[];
  // Of the column in hand, for each chain.
  readonly #means: Float64Array;
  readonly #variances: Float64Array;
  /** The gap, in standard deviations, that a chain of this speed could not be expected to cross. */
  readonly #reach: Float64Array;
  /** One less the autocorrelation over 1/64 of the chain: near 1 if it has crossed its range often, 0.1 for a walk. */
  readonly #mixing: Float64Array;
  readonly #still: Uint8Array;

  constructor(source: DrawSource) {
    const { chains } = source;
    const shape = componentShape(source.layout);
    this.#chains = chains;
    this.#apart = indices((shape?.components ?? 0) + 1).map(() => new Uint8Array(chains * chains));
    this.#means = new Float64Array(chains);
    this.#variances = new Float64Array(chains);
    this.#reach = new Float64Array(chains);
    this.#mixing = new Float64Array(chains);
    this.#still = new Uint8Array(chains);
    this.frozen = new Array<boolean>(chains).fill(false);
    if (source.draws < LEAST_DRAWS) return;

    const stillColumns = new Uint32Array(chains);
    let movingColumns = 0;
    const visit = (column: Float64Array[], cell: Cell): void => {
      if (cell.fixed) return;
      for (let chain = 0; chain < chains; chain++) this.#measure(chain, column[chain]);
      if (this.#still.includes(0)) {
        movingColumns++;
        for (let chain = 0; chain < chains; chain++) stillColumns[chain] += this.#still[chain];
      }
      // In one mode of d dimensions the log density has a variance near d/2, however slowly it is explored.
      const modeVariance = cell.block.name === LOG_DENSITY ? layoutSize(source.layout) / 2 : Number.POSITIVE_INFINITY;
      this.#setReach(column[0].length);
      this.#compare(this.#apart[componentOf(cell, shape)], modeVariance);
    };
    forEachColumn(source, visit, Math.max(1, Math.floor(source.draws / LOOKED_AT)));
    this.frozen = Array.from(stillColumns, (count) => 2 * count >= movingColumns);
  }

  /** Whether two chains lie apart, in one component or anywhere. */
  apart(a: number, b: number, component?: number): boolean {
    const pair = Math.min(a, b) * this.#chains + Math.max(a, b);
    return component === undefined ? this.#apart.some((flags) => flags[pair]) : this.#apart[component][pair] === 1;
  }

  #measure(chain: number, values: Float64Array): void {
    const count = values.length;
    const lag = lagFor(count);
    const last = values[count - 1];
    let sum = 0;
    let squares = 0;
    let jumps = 0;
    let lastMove = -1;
    for (let at = 0; at < count; at++) {
      const offset = values[at] - last;
      sum += offset;
      squares += offset * offset;
      if (offset !== 0) lastMove = at;
      if (at >= lag) jumps += (values[at] - values[at - lag]) ** 2;
    }
    const variance = (squares - (sum * sum) / count) / (count - 1);
    this.#mixing[chain] = variance > 0 ? jumps / (count - lag) / (2 * variance) : 1;
    this.#means[chain] = last + sum / count;
    this.#variances[chain] = variance;
    this.#still[chain] = lastMove < count / 2 ? 1 : 0;
  }

  #setReach(count: number): void {
    // One slow chain may look fast by luck, so none counts as faster than the average.
    const usual = Math.min(1, mean(this.#mixing));
    // What a random walk shows. It says nothing of how far the chain would go in time.
    const ofWalk = (6 * lagFor(count)) / count;
    for (let chain = 0; chain < this.#chains; chain++) {
      const mixing = Math.max(0, Math.min(1.2 * this.#mixing[chain], usual) - ofWalk) / (1 - ofWalk);
      this.#reach[chain] = LEAST_GAP / (mixing * Math.sqrt(mixing)) + 4 * Math.sqrt(2 / count);
    }
  }

  #compare(apart: Uint8Array, modeVariance: number): void {
    const chains = this.#chains;
    const means = this.#means;
    const variances = this.#variances;
    const reach = this.#reach;
    let lowest = Number.POSITIVE_INFINITY;
    let highest = Number.NEGATIVE_INFINITY;
    for (const centre of means) {
      if (centre < lowest) lowest = centre;
      if (centre > highest) highest = centre;
    }
    for (let a = 0; a < chains; a++) {
      const farthest = Math.max(highest - means[a], means[a] - lowest);
      if (2 * farthest ** 2 <= Math.min(reach[a], LOG_DENSITY_GAP) ** 2 * variances[a]) continue;
      for (let b = a + 1; b < chains; b++) {
        if (apart[a * chains + b]) continue;
        const variance = (variances[a] + variances[b]) / 2;
        const byMixing = Math.max(reach[a], reach[b]) ** 2 * variance;
        const limit = Math.min(byMixing, LOG_DENSITY_GAP ** 2 * Math.max(variance, modeVariance));
        if ((means[a] - means[b]) ** 2 > limit) apart[a * chains + b] = 1;
      }
    }
  }
}
