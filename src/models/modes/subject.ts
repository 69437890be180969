import type { Model, Problem } from '../../chain/model.js';
import { memoryDraws } from '../../data/draws.js';
import { layoutSize } from '../../data/layout.js';
import { modeMatcher } from '../../diagnostics/alignment/clusters.js';
import { componentShape } from '../../diagnostics/alignment/component-shape.js';
import type { Matcher } from '../../diagnostics/alignment/matching.js';

/** The posterior that the search and the weighing work on. */
export interface Subject {
  model: Model;
  problem: Problem;
}

/**
 * Runs a function of the subject somewhere, as on a thread. Its result follows from its input alone, so the runner may
 * have it from before an interruption.
 */
export type TaskRunner<Tasks extends Record<string, (subject: Subject, input: never) => unknown>> = <
  Name extends keyof Tasks & string,
>(
  name: Name,
  input: Parameters<Tasks[Name]>[1],
) => Promise<ReturnType<Tasks[Name]>>;

/** Compares draws whatever the order and scale of their components. Undefined for a model that has none. */
export function matcherFor({ problem: { layout } }: Subject, chains: Float64Array[] = []): Matcher | undefined {
  const shape = componentShape(layout);
  return shape && modeMatcher(memoryDraws(layout, layoutSize(layout), chains), shape);
}

/** The same for the search, which only a model with components has. */
export function searchMatcher(subject: Subject, chains?: Float64Array[]): Matcher {
  const matcher = matcherFor(subject, chains);
  if (!matcher) throw new TypeError('The search needs a model with components.');
  return matcher;
}
