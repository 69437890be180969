import type { ModelOptions } from '../../chain/model.js';
import type { Likelihood, Noise } from './likelihood.js';
import type { EntryPrior, PriorFamily } from './prior.js';
import type { Hierarchy } from './priors/hierarchy.js';
import type { NmfProblem } from './problem.js';

/** An NMF model is a likelihood and a prior. */
export interface NmfDefinition {
  name: string;
  likelihood: Likelihood;
  prior: PriorFamily;
  /** Families that learn from the data, which sampling may use in place of `prior`. Each has keys of its own. */
  learnedPriors?: readonly PriorFamily[];
  /** The family under `--rank auto`, whose key `rank.max` marks it. */
  rankPrior?: PriorFamily;
  /** The same beside fixed components. It also has keys of its own. */
  sparePrior?: PriorFamily;
}

/** A problem, which is plain data, with the likelihood and priors that give it meaning. Shared code works on this. */
export interface Posterior extends NmfProblem {
  likelihood: Likelihood;
  w: EntryPrior;
  h: EntryPrior;
  hierarchy?: Hierarchy;
  /** Given when the noise is inferred. */
  inferredNoise?: Noise;
}

/**
 * The definition with the family that the keys of `options.prior` belong to, or else with the default one. A problem's
 * prior has every key, so a stored run keeps the family that it was made with.
 */
export function choosePrior(definition: NmfDefinition, options: ModelOptions): NmfDefinition {
  const { prior: plain, rankPrior, sparePrior, learnedPriors = [] } = definition;
  const given = Object.keys(options.prior ?? {});
  if (rankPrior && (options.rank === 'auto' || given.includes('rank.max') || given.includes('rank.min'))) {
    const isOwn = (key: string): boolean => !rankPrior.keys.includes(key) && !plain.keys.includes(key);
    const isSpare = options.fixedW || sparePrior?.keys.some((key) => given.includes(key) && isOwn(key));
    return { ...definition, prior: (isSpare && sparePrior) || rankPrior };
  }
  const isPlain = (key: string): boolean => plain.keys.includes(key);
  const named = learnedPriors.find(({ keys }) => given.some((key) => keys.includes(key) && !isPlain(key)));
  const usual = given.some(isPlain)
    ? undefined
    : learnedPriors.find((family) => (family.hierarchy ?? family).isDefault?.(options));
  return { ...definition, prior: named ?? usual ?? plain };
}

export function posteriorOf(definition: NmfDefinition, problem: NmfProblem): Posterior {
  const { likelihood, prior } = choosePrior(definition, { prior: problem.prior });
  const inferredNoise = problem.data.infersNoise ? likelihood.noise : undefined;
  const [w, h] = [prior.of(problem.prior, 'w'), prior.of(problem.prior, 'h')];
  return { ...problem, likelihood, w, h, hierarchy: prior.hierarchy, inferredNoise };
}

export function priorKeysOf({ likelihood, prior }: NmfDefinition): string[] {
  return [...prior.keys, ...(likelihood.noise?.priorKeys ?? [])];
}
