import type { SearchRecord } from '../../../diagnostics/modes/mode-types.js';
import { marginFor, weightsOf } from '../../../diagnostics/modes/weights.js';
import { sumOf } from '../../../numerics/arithmetic.js';
import { deriveSeed } from '../../../numerics/random.js';
import type { TaskRunner } from '../subject.js';
import { WEIGHING_TASKS, weigh } from '../weighing/weigh.js';
import { climb, type FoundOptimum, poolOptima } from './climbs.js';
import { pickDistant } from './distant-optima.js';
import { groupByPilots, MANY_PARAMETERS, PILOT_TASKS } from './grouping.js';
import { levelsOf } from './pilots.js';

/** The search has the work of this share of each chain's warm-up. */
export const SEARCH_SHARE = 0.2;
const ROUNDS = 3;
/** While its latest round is still finding optima that could matter, the search goes on up to this many. */
const MAX_ROUNDS = 6;
const MIN_SWEEPS_PER_ROUND = 10;
/** The most optima that get a pilot chain for their rough mass. */
const MAX_CANDIDATES = 12;
/** The rough weighing needs only to show which modes are negligible. */
const ROUGH_ERROR = 0.3;
/** It has as many trajectories as so many chains have sweeps of warm-up. */
const ROUGHLY_WEIGHED = 4;
/** With many parameters, chains cost more than weighing, so it may have so many times more to spare a mode its chains. */
const ROUGH_EXTENSION = 6;

export const MODE_TASKS = { climb, poolOptima, pickDistant, levelsOf, ...PILOT_TASKS, ...WEIGHING_TASKS };

export interface SearchSettings {
  seed: number;
  /** How many tasks climb in each round, and the warm-up of the chains whose place they take. */
  climbers: number;
  warmup: number;
  /** Where each task's first climb begins, if the user has said. */
  starts?: Float64Array[];
  /** Told after each round, with what a search that went no further would have to say. */
  onRound?(progress: { climbs: number; optima: number }, soFar: SearchRecord): void;
  /** Told when several optima are left to compare, which can take far longer than the climbs. */
  onComparing?(candidates: number): void;
}

function withinMargin(optima: FoundOptimum[]): FoundOptimum[] {
  return optima.filter(({ logMass, parameters }) => logMass >= optima[0].logMass - marginFor(parameters.length));
}

function leadingOf(optima: FoundOptimum[]): FoundOptimum[] {
  return withinMargin(optima).slice(0, MAX_CANDIDATES);
}

/** Whether `round` was the first to reach one of the leading optima. */
function isFinding(optima: FoundOptimum[], round: number): boolean {
  return leadingOf(optima).some((optimum) => optimum.round === round);
}

async function climbInRounds(
  run: TaskRunner<typeof MODE_TASKS>,
  { seed, climbers, warmup, starts, onRound }: SearchSettings,
): Promise<{ optima: FoundOptimum[]; climbs: number; lastRound: number }> {
  const sweeps = Math.ceil((SEARCH_SHARE * warmup) / ROUNDS);
  let [optima, climbs, spent] = [[] as FoundOptimum[], 0, 0];
  for (let round = 1; ; round++) {
    const known = leadingOf(optima);
    const results = await Promise.all(
      Array.from({ length: climbers }, (_, task) =>
        run('climb', {
          seed: deriveSeed(seed, 'search', round, task),
          round,
          sweeps,
          brief: round <= ROUNDS,
          known,
          start: starts?.[task],
        }),
      ),
    );
    climbs += sumOf(results.map((result) => result.climbs));
    spent += sumOf(results.map((result) => result.sweeps));
    optima = await run('poolOptima', [...optima, ...results.flatMap((result) => result.optima)]);
    const listed = optima.map(({ climbs, height, parameters }, at) => ({
      climbs,
      height,
      ...(at === 0 && { parameters }),
    }));
    onRound?.({ climbs, optima: optima.length }, { climbs, settled: false, optima: listed });
    // A climb is always finished, so after a short warm-up one round may cost what all should.
    const isSpent = spent >= MAX_ROUNDS * climbers * Math.max(sweeps, MIN_SWEEPS_PER_ROUND);
    if (round === MAX_ROUNDS || isSpent || (round >= ROUNDS && !isFinding(optima, round)))
      return { optima, climbs, lastRound: round };
  }
}

/** The lower optima that get a pilot for being unlike the `leading` ones. */
async function distantCandidates(
  run: TaskRunner<typeof MODE_TASKS>,
  optima: FoundOptimum[],
  leading: FoundOptimum[],
): Promise<FoundOptimum[]> {
  const rest = optima.slice(leading.length);
  if (rest.length === 0 || rest[0].parameters.length <= MANY_PARAMETERS) return [];
  const [candidates, lower] = [leading, rest].map((some) => some.map(({ parameters }) => parameters));
  return (await run('pickDistant', { candidates, lower })).map((at) => rest[at]);
}

/**
 * Finds the optima that could matter. Where there are several, pilot chains join those that share a mode, and the rest
 * are roughly weighed. The result follows from the settings alone.
 */
export async function searchForModes(
  run: TaskRunner<typeof MODE_TASKS>,
  settings: SearchSettings,
): Promise<SearchRecord> {
  const { seed, warmup } = settings;
  const { optima, climbs, lastRound } = await climbInRounds(run, settings);
  const leading = leadingOf(optima);
  const distant = isFinding(optima, lastRound) ? await distantCandidates(run, optima, leading) : [];
  const candidates = [...leading, ...distant];
  const others = optima
    .filter((optimum) => !candidates.includes(optimum))
    .map(({ climbs, height }) => ({ climbs, height }));
  const points = candidates.map(({ parameters }) => parameters);

  if (candidates.length > 1) settings.onComparing?.(candidates.length);
  const { groups, tempered } = await groupByPilots(run, candidates, settings);
  const trajectories = warmup * Math.min(1, ROUGHLY_WEIGHED / groups.length);
  const extension = points[0]?.length > MANY_PARAMETERS ? ROUGH_EXTENSION : 1;
  const rough = {
    seed: deriveSeed(seed, 'rough weighing'),
    trajectories,
    extension,
    targetError: ROUGH_ERROR,
    untilOneIsLeft: true,
  };
  const evidence =
    groups.length > 1
      ? (
          await weigh(
            run,
            groups.map(({ draws }) => draws),
            rough,
          )
        ).integrals
      : [];
  const piloted = groups.map(({ draws }) => (draws.length > 1 ? draws : []));
  const levels = groups.length > 1 ? await run('levelsOf', piloted) : [];
  const weights = evidence.length > 0 ? weightsOf(evidence).modes : [];
  const matters = groups.map((_, at) => !weights[at]?.negligible);

  const isLate = ({ optima: members }: (typeof groups)[number]): boolean =>
    members.every((member) => candidates[member].round === lastRound) &&
    2 * sumOf(members.map((member) => candidates[member].climbs)) <= climbs;
  // Optima beyond the limit went unexamined. That is safe if the last to be examined was negligible or nothing new.
  const last = groups.findIndex(({ optima: members }) => members[0] === leading.length - 1);
  const overflows = withinMargin(optima).length > leading.length && last >= 0 && matters[last];
  // A mode that matters and was reached only from a lower optimum shows that the rough masses rule out too much.
  const isRankingWrong = groups.some(({ optima: members }, at) => matters[at] && members[0] >= leading.length);
  return {
    climbs,
    ...(tempered && { tempered }),
    settled: !overflows && !isRankingWrong && !groups.some((group, at) => matters[at] && isLate(group)),
    optima: [
      ...groups.map(({ optima: members, start }, at) => ({
        climbs: sumOf(members.map((member) => candidates[member].climbs)),
        height: Math.max(...members.map((member) => candidates[member].height)),
        parameters: start ?? points[members[0]],
        ...(Number.isFinite(levels[at]) && { level: levels[at] }),
        ...(evidence[at] && { evidence: evidence[at] }),
      })),
      ...others,
    ],
  };
}
