import { lastSweep } from '../chain/schedule.js';
import { type Chain, cpuSecondsOf, needsSweeps, type Team } from './chains.js';

const leastBy = <T>(items: T[], key: (item: T) => number): T | undefined =>
  items.reduce<T | undefined>((best, item) => (best === undefined || key(item) < key(best) ? item : best), undefined);

/** The CPU time that a sampler has had or been promised. */
function committedSeconds(team: Team): number {
  return cpuSecondsOf(team) + team.chains.reduce((sum, chain) => sum + chain.sliceSeconds, 0);
}

function shareDone({ chains, entry }: Team): number {
  return chains.reduce((sum, chain) => sum + chain.latest.sweep, 0) / (chains.length * lastSweep(entry));
}

function readyChains(team: Team): Chain[] {
  return team.checking ? [] : team.chains.filter((chain) => chain.sliceSeconds === 0 && needsSweeps(team, chain));
}

/**
 * Whose slice is next: the hindmost chain of the hindmost sampler, so that live R-hat covers all chains from the start.
 * Under a time limit "hindmost" is by CPU time, and a sampler more than `leadSeconds` ahead waits for the others.
 */
export function nextTurn(teams: Team[], leadSeconds: number | undefined): { team: Team; chain: Chain } | undefined {
  const unfinished = teams.filter((team) => team.entry.outcome === null);
  const team = leastBy(
    unfinished.filter((candidate) => readyChains(candidate).length > 0),
    leadSeconds === undefined ? shareDone : committedSeconds,
  );
  if (!team) return undefined;
  const least = Math.min(...unfinished.map(committedSeconds));
  if (leadSeconds !== undefined && committedSeconds(team) > least + leadSeconds) return undefined;
  return { team, chain: leastBy(readyChains(team), (chain) => chain.latest.sweep) as Chain };
}
