import type { Model, Problem } from '../../chain/model.js';
import type { DrawSource } from '../../data/draws.js';
import type { Subject } from '../../diagnostics/checks/check.js';
import { checkModel } from '../../diagnostics/checks/check-model.js';
import { type LooResult, leaveOneOut } from '../../diagnostics/loo/leave-one-out.js';
import type { SampledModes } from '../../diagnostics/modes/modes.js';
import { observedMatrix } from '../../diagnostics/observations/observations.js';
import {
  type ChainModes,
  leadingDraws,
  weighedDraws,
  weighedSource,
} from '../../diagnostics/observations/posterior-draws.js';
import { holdsRank } from '../../diagnostics/rank/held.js';
import { checkRankLimit } from '../../diagnostics/rank/limit.js';
import type { Assessment, Check } from '../../diagnostics/summary-types.js';
import { loadModel, MODEL_NAMES } from '../../models/registry.js';
import { deriveSeed, Random } from '../../numerics/random.js';
import type { Manifest } from '../../store/manifest.js';
import { StoredRun } from '../../store/stored-run.js';
import { type DrawsTask, openDraws } from '../modes/survey-tasks.js';

interface AssessTask extends DrawsTask {
  /** The caller's, which may be newer than the folder's. */
  manifest: Manifest;
  found: SampledModes;
  /** The caller's, if it has one: preparing tall data again would cost as much as the checks. */
  problem?: Problem;
  /** Two threads can take one each. */
  parts: ('checks' | 'loo')[];
}

/** A run's model bound to its data. A module is code, which is never run on a folder's word. */
export async function bindBuiltIn(
  { manifest, inputs }: StoredRun,
  prepared?: Problem,
): Promise<{ model: Model; problem: Problem; subject: Subject } | undefined> {
  if (!MODEL_NAMES.includes(manifest.model)) return undefined;
  const { dataset, options, layout } = inputs;
  const model = await loadModel(manifest.model);
  const problem = prepared ?? model.prepare(dataset, options);
  const observations = model.observations?.(problem, dataset);
  if (!observations) return undefined;
  return { model, problem, subject: { dataset, data: observedMatrix(observations, dataset), layout, observations } };
}

function allChecks({ manifest }: StoredRun, subject: Subject, source: DrawSource, found: ChainModes): Check[] {
  const random = new Random(deriveSeed(manifest.seed, 'checks'));
  const ofRank = holdsRank(manifest.prior) ? [] : checkRankLimit(found.rank, subject.data);
  return [...checkModel(subject, leadingDraws(source, found), random), ...ofRank];
}

/** The checks alone, for the dashboard. Given the same draws and modes, they are the summary's, word for word. */
export async function checkDraws(run: StoredRun, source: DrawSource, found: ChainModes): Promise<Check[]> {
  const bound = source.draws > 0 && found.chainSummaries.length === source.chains ? await bindBuiltIn(run) : undefined;
  return bound ? allChecks(run, bound.subject, source, found) : [];
}

export type Assessed = Partial<Pick<Assessment, 'checks' | 'selection'> & LooResult>;

/** On the pool: checks the model against the data and selects predictors, and leaves out each value in turn. */
export async function assess(task: AssessTask): Promise<Assessed> {
  const [run, source, { found, parts }] = [new StoredRun(task.folder, task.manifest), openDraws(task), task];
  const bound = await bindBuiltIn(run, task.problem);
  if (!bound) return {};
  const { model, problem, subject } = bound;
  const mixture = weighedSource(source, found);
  return {
    ...(parts.includes('checks') && {
      checks: allChecks(run, subject, source, found),
      selection: model.select?.(problem, mixture ?? source),
    }),
    ...(parts.includes('loo') &&
      leaveOneOut(subject, mixture ? weighedDraws(mixture, found) : leadingDraws(source, found))),
  };
}
