import type { Piscina } from 'piscina';
import type { SliceReport, SliceResult } from '../chain/slice.js';
import type { RunStatus } from '../diagnostics/summary-types.js';
import { messageOf } from '../errors.js';
import { unpack } from '../store/packing.js';
import type { Progress } from '../store/progress.js';
import type { StoredRun } from '../store/stored-run.js';
import { checkStage } from './analysis.js';
import type { SliceRunner } from './backend.js';
import { type Chain, hasFailed, needsSweeps, type Team } from './chains.js';
import type { Controls } from './controls.js';
import type { Saver } from './saver.js';
import { nextStage } from './stopping.js';
import { nextTurn } from './turns.js';

const TICK_MS = 100;
const ATTEMPTS = 3;
const STUCK_SECONDS = 1;
/** Slices shrink as a time limit nears, so that chains end level and samplers with equal CPU time. */
const LAST_SLICE_SECONDS = 0.01;

interface Parts {
  run: StoredRun;
  teams: Team[];
  runner: SliceRunner;
  pool: Piscina;
  saver: Saver;
  controls: Controls;
}

/** Hands out slices and stores what comes back, until the stop rule, the time limit, the user or a fault ends the run. */
export class Scheduler {
  /** What ended the run, if it was a fault of ours or of the disk, rather than of one chain. */
  fault?: unknown;
  readonly #checks = new AbortController();
  #pending = 0;
  #slices = 0;
  #wake: () => void = () => undefined;

  constructor(readonly parts: Parts) {}

  get #secondsLeft(): number {
    const { stop, elapsedSeconds } = this.parts.run.manifest;
    return (stop.maxSeconds ?? Number.POSITIVE_INFINITY) - elapsedSeconds;
  }

  get #ending(): RunStatus | undefined {
    const { teams, controls, run } = this.parts;
    if (this.fault) return 'failed';
    const ended = teams.every(({ entry }) => entry.outcome !== null);
    if (!ended && controls.stopped) return 'interrupted';
    if (!ended && this.#secondsLeft > 0) return undefined;
    if (teams.some((team) => team.chains.some((chain) => hasFailed(team, chain)))) return 'failed';
    if (!ended) return 'time-limit';
    const converged = teams.every(({ entry }) => entry.outcome === 'converged');
    return converged && run.manifest.stop.rule === 'converged' ? 'converged' : 'complete';
  }

  get #activity(): Progress['activity'] {
    const { controls, runner, teams } = this.parts;
    if (this.#ending) return 'saving';
    if (controls.paused) return 'paused';
    if (runner.capacity === 0) return 'waiting';
    return this.#slices === 0 && teams.some((team) => team.checking) ? 'checking' : 'sampling';
  }

  async run(onTick: (activity: Progress['activity']) => void): Promise<RunStatus> {
    const { run, runner, saver } = this.parts;
    let [clock, sinceCheckpoint, counting] = [performance.now(), 0, false];
    const ticker = setInterval(() => this.#wake(), TICK_MS);
    for (;;) {
      const seconds = (performance.now() - clock) / 1000;
      clock += 1000 * seconds;
      if (counting) run.manifest.elapsedSeconds += seconds;
      sinceCheckpoint += seconds;
      const activity = this.#activity;
      counting = activity === 'sampling' || activity === 'checking';
      runner.halt(activity === 'saving' || activity === 'paused');
      if (activity === 'saving' && this.#pending === 0) break;
      if (activity === 'saving' && !this.#checks.signal.aborted) {
        this.#checks.abort();
        // Should a slice be stuck in a sweep, the other chains need not wait for it to be saved.
        sinceCheckpoint = Math.max(sinceCheckpoint, run.manifest.checkpointSeconds - STUCK_SECONDS);
      }
      if (sinceCheckpoint >= run.manifest.checkpointSeconds) {
        // The next is timed from the end of this one, however slow the disk.
        sinceCheckpoint = Number.NEGATIVE_INFINITY;
        this.#track(saver.checkpoint().then(() => (sinceCheckpoint = 0)));
      }
      if (activity !== 'saving' && activity !== 'paused') this.#dispatch();
      onTick(activity);
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    clearInterval(ticker);
    return this.#ending as RunStatus;
  }

  #track(work: Promise<unknown>): void {
    this.#pending++;
    work
      .catch((error: unknown) => (this.fault ??= error))
      .finally(() => {
        this.#pending--;
        this.#wake();
      });
  }

  #dispatch(): void {
    const { teams, runner } = this.parts;
    for (const team of teams) {
      const atEnd = team.entry.outcome === null && !team.chains.some((chain) => needsSweeps(team, chain));
      if (atEnd && !team.checking) this.#track(this.#endStage(team));
    }
    const chains = teams.length * teams[0].chains.length;
    const rounds = 2 * Math.max(2, chains / Math.max(1, runner.capacity));
    const nearLimit = Math.max(LAST_SLICE_SECONDS, this.#secondsLeft / rounds);
    const secondsFor = ({ entry }: Team): number => Math.min(runner.sliceSeconds(entry.stateBytes), nearLimit);
    const lead = Number.isFinite(this.#secondsLeft) ? 2 * Math.max(...teams.map(secondsFor)) : undefined;
    while (this.#slices < runner.capacity) {
      const turn = nextTurn(teams, lead);
      if (!turn) return;
      this.#track(this.#runSlice(turn.team, turn.chain, secondsFor(turn.team)));
    }
  }

  async #runSlice(team: Team, chain: Chain, seconds: number): Promise<void> {
    const { name: sampler, method, warmup, thin, draws } = team.entry;
    const [from, schedule] = [chain.latest, { warmup, thin, draws }];
    let result: SliceResult | null = null;
    this.#slices++;
    chain.sliceSeconds = seconds;
    try {
      const request = { sampler, method, chain: chain.index, slot: chain.slot, from, schedule, seconds };
      result = await this.parts.runner.run(request);
    } catch (error) {
      if (++chain.failuresInARow === ATTEMPTS) team.entry.chains[chain.index].failure = messageOf(error);
      else
        this.parts.controls.notify(`${sampler} chain ${chain.index + 1}: ${messageOf(error)}. Trying its slice again.`);
    }
    this.#slices--;
    chain.sliceSeconds = 0;
    if (!result) return;
    const report = unpack<SliceReport>(result.report);
    this.parts.saver.append(chain, schedule, report);
    chain.latest = { sweep: report.sweep, cpuSeconds: report.cpuSeconds, state: result.state };
    chain.failuresInARow = 0;
  }

  /** Stop rules are tested only here, at sweep numbers that the settings fix, so a seed fixes the run's length too. */
  async #endStage(team: Team): Promise<void> {
    const { run, pool, saver } = this.parts;
    const { entry } = team;
    const working = team.chains.filter((chain) => !hasFailed(team, chain)).length;
    const { rule } = run.manifest.stop;
    if (rule === 'draws' || working < (rule === 'converged' ? 2 : 1)) {
      entry.outcome = 'complete';
      return;
    }
    team.checking = true;
    const { signal } = this.#checks;
    const verdict = await checkStage(pool, run, entry.name, signal).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
    // A check that was cut short is made again on resuming.
    if (!verdict) return;
    const { converged, drifting } = verdict;
    const next = converged ? undefined : nextStage(entry, run.manifest.stop, drifting);
    if (next) await saver.reschedule(team, next);
    else entry.outcome = converged ? 'converged' : 'capped';
    team.checking = false;
  }
}
