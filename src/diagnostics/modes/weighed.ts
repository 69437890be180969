// Joins what the draws show with what the search, the weighing and the ladders have found.
import { sumOf } from '../../numerics/arithmetic.js';
import type { AlignedDraws } from '../alignment/align.js';
import { mcseMean } from '../convergence/quantity.js';
import { indices, mean, variance } from '../statistics/moments.js';
import type { Membership } from './membership.js';
import type {
  Ladder,
  ModeRecords,
  ModeWeight,
  Search,
  SearchRecord,
  Tempering,
  UnsampledMode,
  Weighing,
} from './mode-types.js';
import { optimaOf } from './mode-types.js';
import { MAX_PROBABILITY_ERROR, NEGLIGIBLE_PROBABILITY, UNWEIGHED, weightsOf } from './weights.js';

/** Each chain must have been from the prior to the posterior and back so often. */
export const MIN_ROUND_TRIPS = 5;

const optimumKey = (optimum: number): string => `optimum ${optimum + 1}`;

const holds = ({ optima, unreached }: Membership, optimum: number): boolean =>
  optima.includes(optimum) && !unreached?.includes(optimum);

/** Names a mode in a way that holds from one summary of the same draws to the next. */
function modeKey({ members, optima, unreached, label }: Membership): string {
  if (label === undefined) return `chains ${members.map((chain) => chain + 1).sort((a, b) => a - b)}`;
  return unreached?.includes(optima[0]) ? `near ${optimumKey(optima[0])}` : optimumKey(optima[0]);
}

export function keysToWeigh(modes: Membership[], unsampled: UnsampledMode[]): string[] {
  return [...modes.map(modeKey), ...unsampled.map(({ optimum }) => optimumKey(optimum - 1))];
}

/** The 0-based optima that could matter and lie in none of the modes. */
function unsampledOptima(modes: Membership[], search: SearchRecord | undefined): number[] {
  const candidates = indices(optimaOf(search).length);
  return candidates.filter((optimum) => !modes.some((mode) => holds(mode, optimum)));
}

export function temperingOf(ladders: Ladder[]): Tempering {
  return {
    ladders,
    roundTrips: sumOf(ladders.map(({ roundTrips }) => roundTrips)),
    crosses: ladders.every(({ roundTrips, evidence }) => evidence && roundTrips >= MIN_ROUND_TRIPS),
    barrier: mean(ladders.map(({ swapRates }) => swapRates.length - sumOf(swapRates))),
  };
}

export function searchOf({ climbs, settled, optima }: SearchRecord, modes: Membership[]): Search {
  const best = Math.max(...optima.map(({ height }) => height));
  return {
    climbs,
    optima: optima.map((optimum, at) => ({
      climbs: optimum.climbs,
      belowBest: best - optimum.height,
      couldMatter: optimum.parameters !== undefined,
      mode: modes.findIndex((mode) => holds(mode, at)) + 1 || null,
    })),
    chanceOfNew: optima.filter((optimum) => optimum.climbs === 1).length / Math.max(1, climbs),
    settled,
  };
}

interface Weighed {
  weights: ModeWeight[];
  unsampledModes: UnsampledMode[];
  weighing: Weighing | null;
}

/** What the search's rough weighing says of the optima that no chain holds. */
function roughlyWeighed(unsampled: number[], search: SearchRecord | undefined): UnsampledMode[] {
  const integrals = search?.optima.flatMap(({ evidence }) => evidence ?? []) ?? [];
  const weights = integrals.length > 0 && unsampled.length > 0 ? weightsOf(integrals).modes : [];
  return unsampled.map((optimum) => ({ optimum: optimum + 1, ...(weights[optimum] ?? UNWEIGHED) }));
}

function byAnnealing(modes: Membership[], unsampled: UnsampledMode[], { weighing }: ModeRecords): Weighed | undefined {
  const open = unsampled.filter(({ negligible }) => !negligible);
  const keys = keysToWeigh(modes, open);
  const integrals = keys.flatMap((key) => weighing?.modes.find((mode) => mode.key === key) ?? []);
  if (!weighing || integrals.length !== keys.length || weighing.modes.length !== keys.length) return undefined;
  const { modes: weights, decided, ...evidence } = weightsOf(integrals);
  return {
    weights: weights.slice(0, modes.length),
    unsampledModes: unsampled.map((mode) =>
      mode.negligible ? mode : { ...mode, ...weights[modes.length + open.indexOf(mode)] },
    ),
    weighing: { method: 'annealing', ...evidence, decided: decided && weighing.separable, effort: weighing.effort },
  };
}

function shareOfDraws(aligned: AlignedDraws, { label }: Membership): ModeWeight {
  const labels = aligned.clustering?.labels;
  if (label === undefined || !labels) return { probability: 1, probabilityError: 0, negligible: false };
  const inMode = labels.map((chain) => Float64Array.from(chain, (own) => Number(own === label)));
  const shares = inMode.map(mean);
  // Slow changes can escape the autocorrelations, but not the comparison of chains.
  const error = Math.max(mcseMean(inMode) || 0, Math.sqrt(variance(shares) / shares.length) || 0);
  return {
    probability: mean(shares),
    probabilityError: error,
    negligible: mean(shares) + 3 * error < NEGLIGIBLE_PROBABILITY,
  };
}

function byTempering(
  aligned: AlignedDraws,
  modes: Membership[],
  unsampled: UnsampledMode[],
  ladders: Ladder[],
): Weighed | undefined {
  if (!temperingOf(ladders).crosses || (modes.length > 1 && modes[0].label === undefined)) return undefined;
  const estimates = ladders.flatMap(({ evidence }) => evidence ?? []);
  const logs = estimates.map(({ logEvidence }) => logEvidence);
  const withinChains = mean(estimates.map(({ error }) => error ** 2));
  const weights = modes.map((mode) => shareOfDraws(aligned, mode));
  const weighing: Weighing = {
    method: 'tempering',
    logEvidence: mean(logs),
    logEvidenceError: Math.sqrt(Math.max(withinChains, variance(logs) || 0) / logs.length),
    decided: weights.every(({ probabilityError }) => (probabilityError ?? 1) <= MAX_PROBABILITY_ERROR),
    effort: null,
  };
  return { weights, unsampledModes: unsampled, weighing };
}

/** The modes' weights, from annealing if it has decided them or nothing else can, and else from tempering. */
export function weighModes(aligned: AlignedDraws, modes: Membership[], records: ModeRecords): Weighed {
  const unsampled = aligned.draws > 0 ? roughlyWeighed(unsampledOptima(modes, records.search), records.search) : [];
  const annealed = byAnnealing(modes, unsampled, records);
  const tempered =
    records.ladders && !annealed?.weighing?.decided
      ? byTempering(aligned, modes, unsampled, records.ladders)
      : undefined;
  return tempered ?? annealed ?? { weights: modes.map(() => UNWEIGHED), unsampledModes: unsampled, weighing: null };
}
