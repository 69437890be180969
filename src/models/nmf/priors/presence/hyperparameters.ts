import type { Block } from '../../../../data/layout.js';
import type { Random } from '../../../../numerics/random.js';
import { logGamma } from '../../../../numerics/scalar.js';
import type { Posterior } from '../../posterior.js';
import { type Cells, factorsOf, hyperparametersAt } from '../../problem.js';
import type { Axes } from '../hierarchy.js';
import { slabConstant, slabKernel, slabScale } from './slab.js';

/** Views of one draw. */
export interface PresenceDraw {
  W: Float64Array;
  H: Float64Array;
  /** For each component: the probability that it is present in a column, and its usual count there, and its slab's shape. */
  frequency: Float64Array;
  size: Float64Array;
  shape: Float64Array;
  /** For each column: what multiplies the size of every component in it. */
  columnFactor: Float64Array;
  /** One number each: the scale of the logarithms of those factors, and the mean of the frequencies. */
  columnSpread: Float64Array;
  meanFrequency: Float64Array;
}

export function presenceBlocks({ component, column }: Axes): Block[] {
  return [
    { name: 'frequency', axes: [component] },
    { name: 'size', axes: [component] },
    { name: 'slab_shape', axes: [component], auxiliary: true },
    { name: 'column_factor', axes: [column], auxiliary: true },
    { name: 'column_spread', axes: [], auxiliary: true },
    { name: 'mean_frequency', axes: [], auxiliary: true },
  ];
}

export function viewDraw({ data }: Posterior, parameters: Float64Array): PresenceDraw {
  let at = hyperparametersAt(data);
  const next = (length: number): Float64Array => {
    at += length;
    return parameters.subarray(at - length, at);
  };
  return {
    ...factorsOf(data, parameters),
    frequency: next(data.rank),
    size: next(data.rank),
    shape: next(data.rank),
    columnFactor: next(data.columns),
    columnSpread: next(1),
    meanFrequency: next(1),
  };
}

/** The distribution of a positive number, given as that of its logarithm. */
export class LogNormal {
  readonly #center: number;

  constructor(
    readonly median: number,
    readonly spread: number,
  ) {
    this.#center = Math.log(median);
  }

  draw(random: Random): number {
    return Math.exp(random.normal(this.#center, this.spread));
  }

  logDensity(logarithm: number): number {
    return -0.5 * ((logarithm - this.#center) / this.spread) ** 2 - Math.log(this.spread * Math.sqrt(2 * Math.PI));
  }
}

const SHAPE_SPREAD = 0.7;
const SPREAD_OF_COLUMN_SPREAD = 0.8;
/** The first shape of the mean frequency's Beta prior. */
const MEAN_FREQUENCY_SHAPE = 2;
/** Of Student's t with 3 degrees of freedom. */
const T_CONSTANT = Math.log(2 / (Math.PI * Math.sqrt(3)));

const logBeta = (a: number, b: number): number => logGamma(a) + logGamma(b) - logGamma(a + b);

function drawBeta(a: number, b: number, random: Random): number {
  const first = random.gamma(a);
  return first / (first + random.gamma(b));
}

/** The logarithm of a column's factor is `spread` times Student's t with 3 degrees of freedom. */
export function logDensityOfFactor(logarithm: number, spread: number): number {
  return T_CONSTANT - Math.log(spread) - 2 * Math.log1p((logarithm / spread) ** 2 / 3);
}

/** The count that one unit of each component's exposure stands for. For a free component, its prior mean. */
export function unitsOf({ rows, rank, fixed, fixedW }: Cells, wMean: number): Float64Array {
  const units = new Float64Array(rank).fill(rows * wMean, fixed);
  for (let at = 0; at < fixedW.length; at++) units[at % fixed] += fixedW[at];
  return units;
}

/** The presence prior of one problem. docs/catalogues.md states it in full. */
export class Hyperpriors {
  readonly size: LogNormal;
  readonly shape: LogNormal;
  readonly columnSpread: LogNormal;
  readonly concentration: number;
  readonly units: Float64Array;
  /** Under a learned rank: the chance that a free component is switched on. One that is off has a frequency of 0. */
  readonly #spareChance?: number;
  readonly #otherShape: number;
  readonly #cells: Cells;

  constructor({ data, prior }: Posterior) {
    this.#cells = data;
    this.size = new LogNormal(prior['size.median'], prior['size.spread']);
    this.shape = new LogNormal(prior['slab.shape'], SHAPE_SPREAD);
    this.columnSpread = new LogNormal(prior['column.spread'], SPREAD_OF_COLUMN_SPREAD);
    this.concentration = prior['presence.concentration'];
    this.units = unitsOf(data, prior['w.shape'] / prior['w.rate']);
    if ('rank.max' in prior) this.#spareChance = 1 / (1 + data.rank - data.fixed);
    this.#otherShape = MEAN_FREQUENCY_SHAPE / prior['presence.odds'];
  }

  /** `slabScale` of component k in a column whose factor is 1, in the units of H. */
  scaleOf({ shape, size }: PresenceDraw, k: number): number {
    return slabScale(shape[k], size[k] / this.units[k]);
  }

  /** The two shapes of each frequency's Beta prior. */
  frequencyShapes({ meanFrequency: [mean] }: PresenceDraw): [number, number] {
    return [this.concentration * mean, this.concentration * (1 - mean)];
  }

  isOff({ frequency }: PresenceDraw, k: number): boolean {
    return this.#chanceOf(k) < 1 && frequency[k] === 0;
  }

  #chanceOf(k: number): number {
    return k < this.#cells.fixed ? 1 : (this.#spareChance ?? 1);
  }

  /** Component k's frequency, given that it is present in `count` of so many columns. */
  drawFrequency(draw: PresenceDraw, k: number, count: number, columns: number, random: Random): number {
    const [a, b] = this.frequencyShapes(draw);
    const chance = this.#chanceOf(k);
    if (chance === 1) return drawBeta(a + count, b + (columns - count), random);
    const on = chance * Math.exp(logBeta(a, b + columns) - logBeta(a, b));
    if (count === 0 && random.uniform() * (on + 1 - chance) >= on) return 0;
    return Math.max(drawBeta(a + count, b + (columns - count), random), Number.MIN_VALUE);
  }

  /** In how many columns each component is present. */
  countPresent(H: Float64Array, into: Int32Array): void {
    const { rank, columns } = this.#cells;
    for (let k = 0; k < rank; k++) {
      let count = 0;
      for (let at = k * columns; at < (k + 1) * columns; at++) if (H[at] > 0) count++;
      into[k] = count;
    }
  }

  /** The log density of the mean frequency and of which exposures are present, with the frequencies integrated out. */
  logDensityOfPresence(mean: number, present: Int32Array): number {
    const { columns } = this.#cells;
    const [a, b] = [this.concentration * mean, this.concentration * (1 - mean)];
    const prior = logBeta(a, b);
    const nowhere = logBeta(a, b + columns);
    let sum = (MEAN_FREQUENCY_SHAPE - 1) * Math.log(mean) + (this.#otherShape - 1) * Math.log1p(-mean);
    for (const [k, count] of present.entries()) {
      const ifOn = (count === 0 ? nowhere : logBeta(a + count, b + (columns - count))) - prior;
      const chance = this.#chanceOf(k);
      if (chance === 1) sum += ifOn;
      else sum += count === 0 ? Math.log(1 - chance + chance * Math.exp(ifOn)) : Math.log(chance) + ifOn;
    }
    return sum - logBeta(MEAN_FREQUENCY_SHAPE, this.#otherShape);
  }

  /** With positive numbers on the scale of their logarithms, so that it does not depend on their units. */
  logDensity(draw: PresenceDraw, present: Int32Array): number {
    const { rank, columns } = this.#cells;
    const { H, size, shape, columnFactor, columnSpread, meanFrequency } = draw;
    this.countPresent(H, present);
    let sum = this.logDensityOfPresence(meanFrequency[0], present);
    sum += this.columnSpread.logDensity(Math.log(columnSpread[0]));
    for (const factor of columnFactor) sum += logDensityOfFactor(Math.log(factor), columnSpread[0]);
    for (let k = 0; k < rank; k++) {
      sum += this.size.logDensity(Math.log(size[k])) + this.shape.logDensity(Math.log(shape[k]));
      sum += present[k] * slabConstant(shape[k]);
      const scale = this.scaleOf(draw, k);
      for (let n = 0; n < columns; n++) {
        if (H[k * columns + n] > 0) sum += slabKernel(H[k * columns + n] / (scale * columnFactor[n]), shape[k]);
      }
    }
    return sum;
  }

  /** Draws every hyperparameter from its prior. */
  draw(draw: PresenceDraw, random: Random): void {
    const { frequency, size, shape, columnFactor, columnSpread, meanFrequency } = draw;
    meanFrequency[0] = drawBeta(MEAN_FREQUENCY_SHAPE, this.#otherShape, random);
    columnSpread[0] = this.columnSpread.draw(random);
    for (let k = 0; k < size.length; k++) {
      frequency[k] = this.drawFrequency(draw, k, 0, 0, random);
      size[k] = this.size.draw(random);
      shape[k] = this.shape.draw(random);
    }
    for (let n = 0; n < columnFactor.length; n++) {
      columnFactor[n] = Math.exp((columnSpread[0] * random.normal()) / Math.sqrt(random.gamma(1.5, 1.5)));
    }
  }
}
