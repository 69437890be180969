// How often each sampler's chains end in a mode that matters, judged by what all the samplers found together.
import { type Layout, layoutSize } from '../../data/layout.js';
import { logSumExp } from '../../numerics/arithmetic.js';
import { marginFor, NEGLIGIBLE_PROBABILITY } from '../modes/weights.js';
import { wilsonInterval } from '../statistics/intervals.js';
import { mean } from '../statistics/moments.js';
import type { Mode, ModeShares, ParameterSummary, SamplerSummary } from '../summary-types.js';
import { matters, modesThatMatter, unsampledThatMatter } from '../verdict/mode-rules.js';
import { differencesFor } from './match-modes.js';

interface Member {
  summary: SamplerSummary;
  mode: Mode;
  /** 1-based. */
  number: number;
  parameters?: ParameterSummary[];
}

/** The samplers that mixed best go first, since their intervals are the ones to measure others against. */
function matchModes(samplers: SamplerSummary[], layout: Layout): Member[][] {
  const differences = differencesFor(layout);
  // Chains that have not settled have intervals wide enough to overlap those of a mode far above them.
  const areFarApart = (a: Mode, b: Mode): boolean =>
    Math.abs((a.logDensity ?? Number.NaN) - (b.logDensity ?? Number.NaN)) > marginFor(layoutSize(layout));
  const members = samplers
    .filter(({ draws }) => draws > 0)
    .flatMap((summary) =>
      summary.modes.map((mode, at): Member => {
        return { summary, mode, number: at + 1, parameters: mode.parameters ?? (at ? undefined : summary.parameters) };
      }),
    )
    .sort((a, b) => (b.mode.minEssBulk ?? 0) - (a.mode.minEssBulk ?? 0));
  const groups: Member[][] = [];
  for (const member of members) {
    const same = groups.find(
      ([first]) =>
        first.summary !== member.summary &&
        !areFarApart(first.mode, member.mode) &&
        first.parameters &&
        member.parameters &&
        differences(first.parameters, member.parameters) === 0,
    );
    if (same) same.push(member);
    else groups.push([member]);
  }
  return groups;
}

/** The log of a mode's integral, from the samplers that weighed it well enough. */
function logMassOf(group: Member[]): number | undefined {
  const logs = group.flatMap(({ summary: { weighing }, mode }) =>
    weighing && (weighing.decided || mode.negligible) ? weighing.logEvidence + Math.log(mode.probability ?? 0) : [],
  );
  return logs.length > 0 ? mean(logs) : undefined;
}

const heightOf = (group: Member[]): number =>
  Math.max(...group.map(({ mode }) => mode.logDensity ?? Number.NEGATIVE_INFINITY));

export function compareModes(samplers: SamplerSummary[], layout: Layout): ModeShares {
  const groups = matchModes(samplers, layout).sort((a, b) => heightOf(b) - heightOf(a));
  const masses = groups.map(logMassOf);
  const total = logSumExp(masses.filter((mass) => mass !== undefined));
  const margin = marginFor(layoutSize(layout));
  const isFarBelow = (group: Member[], others: Member[][]): boolean =>
    others.some((other) => heightOf(other) > heightOf(group) + margin);
  const unweighed = groups.filter((_, at) => masses[at] === undefined);
  const judged = groups.map((group, at) => {
    const mass = masses[at];
    if (mass === undefined) return { group, probability: null, matters: !isFarBelow(group, groups) };
    const probability = Math.exp(mass - total);
    const isWeighty =
      probability >= NEGLIGIBLE_PROBABILITY && group.some(({ mode, summary }) => matters(mode, summary));
    return { group, probability, matters: isWeighty && !isFarBelow(group, unweighed) };
  });
  const open = judged.filter((each) => each.matters);
  const searched = samplers.filter(({ search }) => search);
  return {
    basis: groups.length > 1 && unweighed.length > 0 ? 'log density' : 'probability',
    modes: judged.map(({ group, ...rest }) => ({
      members: group.map(({ summary, number }) => ({ sampler: summary.sampler, mode: number })),
      ...rest,
    })),
    thatMatter: Math.max(
      open.length,
      ...searched.map((one) => (one.weighing ? modesThatMatter(one).length : 1) + unsampledThatMatter(one).length),
    ),
    samplers: samplers.map((summary) => {
      const own = open.map(({ group }) => group.filter((member) => member.summary === summary));
      const numbers = own.flat().map(({ number }) => number);
      const chains = summary.chainSummaries.filter(({ mode, frozen }) => !frozen && numbers.includes(mode)).length;
      return {
        sampler: summary.sampler,
        chains,
        share: wilsonInterval(chains, summary.draws > 0 ? summary.chains : 0),
        reached: own.filter((members) => members.length > 0).length,
      };
    }),
  };
}
