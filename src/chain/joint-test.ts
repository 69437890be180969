import { type DataInput, toDataset } from '../data/input.js';
import { blockSize, elementName, FIT, LOG_DENSITY, layoutSize } from '../data/layout.js';
import { InputError } from '../errors.js';
import { sumOf } from '../numerics/arithmetic.js';
import { deriveSeed, Random } from '../numerics/random.js';
import type { Model, ModelOptions, Problem } from './model.js';

export interface JointTestSettings extends ModelOptions {
  sampler: string;
  /** The number of independent chains. Default 1,000. */
  replicates?: number;
  /** How many times each chain draws new data and then sweeps. Default 3. */
  rounds?: number;
  /** The sweeps in each round. Default 4. */
  sweeps?: number;
  seed?: number;
}

export interface JointTestResult {
  /** False when a score exceeds `threshold` in size. A correct sampler fails in at most one run of 10,000. */
  passed: boolean;
  threshold: number;
  /** Scores that are standard normal under a correct sampler, the largest in size first. */
  scores: { name: string; z: number }[];
}

const FALSE_ALARM_RATE = 1e-4;

/** The mean of independent differences over its standard error under a mean of zero. */
function pairedScore(differences: number[]): number {
  const squares = differences.reduce((sum, difference) => sum + difference * difference, 0);
  return squares === 0 ? 0 : sumOf(differences) / Math.sqrt(squares);
}

/** Ranks among both samples, centred on 0 within ±1/2: they have moments however heavy the tails are. */
function centeredRanks(values: number[]): number[] {
  if (values.some(Number.isNaN)) return values.map(() => Number.NaN);
  const sorted = Float64Array.from(values).sort();
  const rankOf = new Map([...sorted].map((value, rank) => [value, (rank + 0.5) / values.length - 0.5]));
  return values.map((value) => rankOf.get(value) as number);
}

/** Scores a shift of location and of spread in each column, and of location in each block as a whole. */
function scoreColumns(problem: Problem, before: Float64Array[], after: Float64Array[]): JointTestResult['scores'] {
  const count = before.length;
  const scores: JointTestResult['scores'] = [];
  const measures = [LOG_DENSITY, FIT].map((name) => ({ name, axes: [], auxiliary: false }));
  let offset = 0;
  for (const block of [...problem.layout.blocks, ...measures]) {
    const size = blockSize(block);
    const together: number[] = new Array(count).fill(0);
    for (let element = 0; element < size && !block.auxiliary; element++) {
      const ranks = centeredRanks([...before, ...after].map((draw) => draw[offset + element]));
      const shift = together.map((_, at) => ranks[count + at] - ranks[at]);
      const spread = together.map((_, at) => ranks[count + at] ** 2 - ranks[at] ** 2);
      const name = elementName(block, element);
      scores.push({ name, z: pairedScore(shift) }, { name: `spread of ${name}`, z: pairedScore(spread) });
      for (let at = 0; at < count; at++) together[at] += shift[at];
    }
    if (size > 1 && !block.auxiliary) scores.push({ name: `all of ${block.name}`, z: pairedScore(together) });
    offset += size;
  }
  return scores;
}

/**
 * Checks a sampler with Geweke's (2004) joint-distribution test. Many short chains start from the prior and alternate
 * between new data and the sampler's sweeps; a correct sampler leaves the joint distribution of parameters and data
 * unchanged. `data` supplies the shape, the predictors, the missing cells and the scale of the default prior.
 */
export function jointTest(model: Model, data: DataInput, settings: JointTestSettings): JointTestResult {
  const { sampler: samplerName, replicates = 1000, rounds = 3, sweeps = 4, seed = 1, ...options } = settings;
  if (!model.drawPrior || !model.drawData) throw new InputError(`${model.name} must define drawPrior and drawData.`);
  if (!Object.hasOwn(model.samplers, samplerName)) throw new InputError(`${model.name} has no sampler ${samplerName}.`);
  const template = toDataset(data);
  const base = model.prepare(template, options);
  const size = layoutSize(base.layout);
  const random = new Random(deriveSeed(seed, 'joint test'));
  const before: Float64Array[] = [];
  const after: Float64Array[] = [];
  for (let replicate = 0; replicate < replicates; replicate++) {
    const parameters = model.drawPrior(base, random);
    for (let round = 0; round < rounds; round++) {
      const fresh = model.drawData(base, template, parameters, random);
      const sampler = model.samplers[samplerName].create(model.prepare(fresh, { ...options, prior: base.prior }));
      const observe = (): Float64Array => {
        const { logDensity, fit } = sampler.measure();
        const row = new Float64Array(size + 2);
        row.set(parameters);
        row.set([logDensity, fit], size);
        return row;
      };
      sampler.start(parameters, deriveSeed(seed, replicate, round));
      if (round === 0) before.push(observe());
      for (let sweep = 1; sweep <= sweeps; sweep++) sampler.sweep(sweep, 0);
      sampler.record(parameters);
      if (round === rounds - 1) after.push(observe());
    }
  }
  const severity = (z: number): number => (Number.isNaN(z) ? Number.MAX_VALUE : Math.abs(z));
  const scores = scoreColumns(base, before, after).sort((a, b) => severity(b.z) - severity(a.z));
  // A union bound over the scores, with the normal tail below exp(−z²/2)/10 beyond z = 4.
  const threshold = Math.sqrt(2 * Math.log(scores.length / (5 * FALSE_ALARM_RATE)));
  return { passed: severity(scores[0].z) <= threshold, threshold, scores };
}
