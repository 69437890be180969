// The verdict's words on modes: their weights, those that were missed, the search and the ladders.
import { counted, formatNumber } from '../../data/text.js';
import { sumOf } from '../../numerics/arithmetic.js';
import { MIN_ROUND_TRIPS } from '../modes/weighed.js';
import type { RunSummary, SamplerSummary } from '../summary-types.js';
import type { Finding } from './finding.js';
import { hasDensity, weighCommand } from './mode-advice.js';
import { fewestRoundTrips, formatEvidence, formatProbability, searchSentence } from './mode-phrases.js';
import { differingInModes, isJudgedByMode, modesThatMatter, unsampledThatMatter } from './mode-rules.js';
import { formatEss, formatPercent, formatRhat, numbered, sentence } from './phrases.js';

/** Above this R-hat, the chains of a mode hardly overlap each other. */
const RIDGE_RHAT = 2;
const MAX_LISTED = 4;
/** A probability with a larger error than this says nothing. */
const MAX_QUOTED_ERROR = 0.15;

function unweighedModes({ modes, crossing }: SamplerSummary): string[] {
  const [best, next] = modes;
  const lead = (best.logDensity ?? Number.NaN) - (next.logDensity ?? Number.NaN);
  // A chain's mean log density is uncertain by a few units, so a small lead is not worth quoting.
  const margin = lead >= 10 && best.rank === next.rank ? ` and leads by ${formatNumber(lead)} in log density` : '';
  return crossing
    ? [`The chains move between ${modes.length} modes, which have not been weighed.`]
    : [`The chains sit in ${modes.length} modes; the best found has ${numbered('chain', best.chains)}${margin}.`];
}

function weighedModes(sampler: SamplerSummary): string[] {
  const open = modesThatMatter(sampler);
  const rest = sampler.modes.length - open.length;
  const negligible = `${counted(rest, 'other mode')} ${rest === 1 ? 'is' : 'are'} negligible (under 1%)`;
  if (open.length < 2) return rest > 0 ? [sentence(negligible)] : [];
  const listed = open.slice(0, MAX_LISTED).map(formatProbability).join(', ') + (open.length > MAX_LISTED ? ', …' : '');
  const doubt = sampler.weighing?.decided ? '' : ', which is too uncertain to rely on';
  const which = unsampledThatMatter(sampler).length > 0 ? 'modes with chains' : 'modes';
  return [`The ${open.length} ${which} hold ${listed}${doubt}${rest > 0 ? `; ${negligible}` : ''}.`];
}

function differences(sampler: SamplerSummary): string[] {
  const { sharedComponents } = sampler;
  const differing = differingInModes(sampler);
  if (!sharedComponents || differing.length === 0) return [];
  const shared = sharedComponents.length > 0 ? `; all share ${numbered('component', sharedComponents)}` : '';
  return [`They differ in ${numbered('component', differing)}${shared}.`];
}

function withinModes(sampler: SamplerSummary): string[] {
  const { modes, crossing } = sampler;
  if (!isJudgedByMode(sampler)) {
    const { maxRhat } = modes[0];
    if (maxRhat === null || maxRhat <= RIDGE_RHAT) return [];
    return [`R-hat is ${formatRhat(maxRhat)} even within the best, so the modes may be stretches of one slow ridge.`];
  }
  const lacking = modesThatMatter(sampler).filter(({ converged }) => !converged);
  const lone = lacking.filter(({ chains }) => !crossing && chains.length < 2);
  const slow = lacking.filter((mode) => !lone.includes(mode));
  const named = (some: typeof modes): string =>
    numbered(
      'mode',
      some.map((mode) => modes.indexOf(mode) + 1),
    );
  const rhat = Math.max(...slow.map(({ maxRhat }) => maxRhat ?? Number.NaN));
  const ess = Math.min(...slow.flatMap(({ minEssBulk, minEssTail }) => [minEssBulk ?? 0, minEssTail ?? 0]));
  return [
    lone.length > 0 && `${named(lone)} ${lone.length === 1 ? 'has' : 'each have'} only one chain`,
    slow.length > 0 &&
      `the targets are missed within ${named(slow)} (R-hat ${formatRhat(rhat)}, ESS ${formatEss(ess)})`,
  ].flatMap((text) => (text ? sentence(text) : []));
}

export function missedModesSentence(sampler: SamplerSummary): string {
  const missed = unsampledThatMatter(sampler);
  const weighed = missed.every(({ probabilityError }) => (probabilityError ?? 1) <= MAX_QUOTED_ERROR);
  const share = formatPercent(sumOf(missed.map(({ probability }) => probability ?? 0)));
  const weight = weighed
    ? `, holding ${/^\d/.test(share) ? 'about ' : ''}${share} of the probability`
    : ', of unknown probability';
  return `The search found ${counted(missed.length, 'mode')} without a chain${weight}.`;
}

function searchSentences(run: RunSummary, sampler: SamplerSummary): string[] {
  const { search, converged } = sampler;
  if (!search) {
    const mayHideModes = converged && (run.rank ?? 1) > 1 && hasDensity(run) && !sampler.weighing;
    if (!mayHideModes) return [];
    const why =
      sampler.sampler === 'auto' ? 'The chains ran the same optimizer, so their agreement' : "The chains' agreement";
    return [`${why} does not rule out other modes; ${weighCommand(run, sampler)} searches for them.`];
  }
  return converged || !search.settled ? [searchSentence(search)] : [];
}

function temperingSentences({ tempering, chains }: SamplerSummary): string[] {
  if (!tempering) return [];
  if (tempering.crosses) return [`The ladders made ${counted(tempering.roundTrips, 'round trip')}.`];
  const made = `${chains > 1 ? 'the slowest' : 'this one'} made ${fewestRoundTrips(tempering)}`;
  return [`Each chain needs ${MIN_ROUND_TRIPS} round trips between the prior and the posterior; ${made}.`];
}

/** The headline where several weighed modes change what a state means. */
export function mixtureHeadline(sampler: SamplerSummary): string | undefined {
  const { length } = modesThatMatter(sampler);
  if (sampler.state === 'one chain' && sampler.chains > 1)
    return 'Not converged: each mode that matters needs two chains.';
  if (!sampler.converged || length < 2) return undefined;
  return `Converged, with ${length} modes that matter: the estimates describe only the most probable.`;
}

export function judgeModes(run: RunSummary, sampler: SamplerSummary): Finding {
  const { modes, state, weighing } = sampler;
  if (state === 'too few draws') return {};
  const counts = modes.length > 1 && (weighing ? weighedModes(sampler) : unweighedModes(sampler));
  return {
    reasons: [
      ...(unsampledThatMatter(sampler).length > 0 ? [missedModesSentence(sampler)] : []),
      ...(counts ? [...counts, ...differences(sampler), ...withinModes(sampler)] : []),
      ...temperingSentences(sampler),
      ...searchSentences(run, sampler),
      ...(weighing && sampler.converged ? [`The log evidence is ${formatEvidence(weighing)}.`] : []),
    ],
  };
}
