import { lastSweep } from '../chain/schedule.js';
import { sumOf } from '../numerics/arithmetic.js';
import type { Manifest } from '../store/manifest.js';
import type { Progress, SamplerProgress } from '../store/progress.js';
import type { SliceRunner } from './backend.js';
import { cpuSecondsOf, type Team } from './chains.js';

/** Turns the chains' counts into a fraction done and a time left. */
export class ProgressMeter {
  readonly #cpuAtStart: number;
  readonly #elapsedAtStart: number;

  constructor(
    readonly manifest: Manifest,
    readonly teams: Team[],
    readonly runner: SliceRunner,
  ) {
    this.#cpuAtStart = sumOf(teams.map(cpuSecondsOf));
    this.#elapsedAtStart = manifest.elapsedSeconds;
  }

  #samplerProgress(team: Team): SamplerProgress {
    const { name, warmup, thin, draws, outcome } = team.entry;
    const sweeps = team.chains.map(({ latest, slot }) => latest.sweep + this.runner.sweepsInSlice(slot));
    return { sampler: name, warmup, thin, draws, sweeps, cpuSeconds: cpuSecondsOf(team), finished: outcome !== null };
  }

  read(activity: Progress['activity']): Progress {
    const { status, elapsedSeconds, stop } = this.manifest;
    const samplers = this.teams.map((team) => this.#samplerProgress(team));
    // Samplers differ in cost, so work is counted in CPU seconds, once each has finished a slice to tell its cost.
    const costs = this.teams.map((team) => cpuSecondsOf(team) / sumOf(team.chains.map((chain) => chain.latest.sweep)));
    const costsKnown = costs.every((cost) => cost > 0);
    const weigh = (sweepsOf: (sampler: SamplerProgress) => number): number =>
      sumOf(samplers.map((sampler, at) => sweepsOf(sampler) * (costsKnown ? costs[at] : 1)));
    const done = weigh((sampler) => sumOf(sampler.sweeps));
    const whole = weigh((sampler) => sampler.sweeps.length * lastSweep(sampler));
    const pace = (done - this.#cpuAtStart) / (elapsedSeconds - this.#elapsedAtStart);

    const estimates: number[] = [];
    if (stop.rule === 'draws' && costsKnown && pace > 0) estimates.push((whole - done) / pace);
    if (stop.maxSeconds !== null) estimates.push(stop.maxSeconds - elapsedSeconds);
    const shareOfTime = stop.maxSeconds === null ? 0 : elapsedSeconds / stop.maxSeconds;
    return {
      status,
      activity,
      elapsedSeconds,
      remainingSeconds: estimates.length > 0 ? Math.max(0, Math.min(...estimates)) : null,
      fraction: Math.min(1, Math.max(shareOfTime, stop.rule === 'time' ? 0 : done / whole)),
      samplers,
      hosts: this.runner.hosts(),
    };
  }
}
