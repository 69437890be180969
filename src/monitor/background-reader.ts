import { Piscina } from 'piscina';
import { messageOf } from '../errors.js';
import type { SamplerProgress } from '../store/progress.js';
import type { FitTrace, RunState, SamplerSnapshot } from './snapshot.js';
import type { Findings, Task, TaskResult } from './tasks.js';

/** The share of one core that each kind of task may take while chains are sampling. */
const SHARES: Record<Task['kind'], number> = { traces: 0.004, diagnosis: 0.017, checks: 0.003 };
/** Rest that was not needed counts for later, up to this much, so that the first figures come quickly. */
const CREDIT_MS = 10_000;
const RETRY_MS = 1000;
/** A read fails for a moment while files are compacted, which is not worth a message. */
export const FAILURES_BEFORE_REPORTING = 3;

/** One kind of reading of one sampler. `stamp` tells how far the sampler had come when it was last done. */
interface Job {
  kind: Task['kind'];
  sampler: number;
  stamp?: string;
  tried: number;
  failures: number;
  fault?: string;
}

/** A killed run has gone past its last checkpoint, and then the traces know more than the manifest. */
function latestProgress(progress: SamplerProgress, traces: FitTrace[]): SamplerProgress {
  const traced = traces.reduce((sum, { cpuSeconds }) => sum + (cpuSeconds.at(-1) ?? 0), 0);
  const sweeps = progress.sweeps.map((sweep, chain) => Math.max(sweep, traces[chain]?.sweep.at(-1) ?? 0));
  return { ...progress, sweeps, cpuSeconds: Math.max(progress.cpuSeconds, traced + (progress.recordingSeconds ?? 0)) };
}

/** Keeps the traces and diagnoses of one run fresh, on a thread of its own that rests most of the time. */
export class BackgroundReader {
  readonly #pool = new Piscina({
    filename: new URL('./tasks.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: Number.POSITIVE_INFINITY,
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
  }).on('error', () => undefined);
  readonly #restUntil = { traces: -CREDIT_MS, diagnosis: -CREDIT_MS, checks: -CREDIT_MS };
  #run?: RunState;
  #jobs: Job[] = [];
  #findings: Findings[] = [];
  #busy = false;

  get fault(): string | undefined {
    return this.#jobs.find((job) => job.failures >= FAILURES_BEFORE_REPORTING)?.fault;
  }

  /** What is known so far. Whatever is stale is read again in the background. */
  update(run: RunState): SamplerSnapshot[] {
    const { samplers } = run.progress;
    if (run.folder !== this.#run?.folder) {
      this.#findings = samplers.map(() => ({ traces: [] }));
      this.#jobs = (['traces', 'diagnosis', 'checks'] as const).flatMap((kind) =>
        samplers.map((_, sampler) => ({ kind, sampler, tried: 0, failures: 0 })),
      );
    }
    this.#run = run;
    void this.#work();
    return this.#findings.map((found, at) => ({ progress: latestProgress(samplers[at], found.traces), ...found }));
  }

  async close(): Promise<void> {
    this.#jobs = [];
    await this.#pool.destroy();
  }

  #stampOf({ sampler }: Job, { progress, manifest }: RunState): string {
    const { cpuSeconds, finished } = progress.samplers[sampler];
    const { warmup, thin } = manifest.samplers[sampler];
    // Weighing changes a diagnosis without any new draw.
    return [cpuSeconds, finished, warmup, thin, progress.activity === 'weighing'].join();
  }

  /** The checks of the model need the modes, and mean little until the chains have settled or stopped. */
  #canCheck(job: Job, run: RunState): boolean {
    const { diagnosis } = this.#findings[job.sampler];
    if (diagnosis?.basis !== 'draws') return false;
    const hasStopped = run.progress.samplers[job.sampler].finished || run.progress.activity === 'ended';
    if (!hasStopped) return diagnosis.state === 'converged';
    const diagnosing = this.#jobs.find(({ kind, sampler }) => kind === 'diagnosis' && sampler === job.sampler);
    return diagnosing?.stamp === this.#stampOf(job, run);
  }

  #nextJob(run: RunState): Job | undefined {
    const now = performance.now();
    const idle = run.progress.activity === 'paused' || run.progress.activity === 'ended';
    // With many chains a rest lasts a minute, which is too long to show one sampler without the other.
    const isLeftBehind = ({ kind, sampler }: Job): boolean =>
      kind === 'diagnosis' && !this.#findings[sampler].diagnosis && this.#findings.some(({ diagnosis }) => diagnosis);
    const isDue = (job: Job): boolean =>
      job.stamp !== this.#stampOf(job, run) &&
      (job.kind !== 'checks' || this.#canCheck(job, run)) &&
      (job.failures === 0 || now > job.tried + RETRY_MS * job.failures) &&
      (idle || isLeftBehind(job) || now >= this.#restUntil[job.kind]);
    return this.#jobs.filter(isDue).sort((a, b) => a.tried - b.tried)[0];
  }

  async #work(): Promise<void> {
    const run = this.#run as RunState;
    const job = this.#busy ? undefined : this.#nextJob(run);
    if (!job) return;
    const { kind, sampler } = job;
    const findings = this.#findings[sampler];
    const { cpuSeconds: total, recordingSeconds = 0 } = latestProgress(run.progress.samplers[sampler], findings.traces);
    const cpuSeconds = total - recordingSeconds;
    const { samplers, stop, search } = run.manifest;
    const { ladders } = run.progress.samplers[sampler];
    const task: Task = {
      kind,
      folder: run.folder,
      entry: samplers[sampler],
      search,
      ladders,
      cpuSeconds,
      targets: stop.targets,
    };
    if (kind === 'checks' && findings.diagnosis) {
      const { chainSummaries, crossing, rank } = findings.diagnosis;
      task.modes = { chainSummaries, crossing, rank };
    }
    this.#busy = true;
    try {
      const { found, seconds }: TaskResult = await this.#pool.run(task);
      Object.assign(findings, found);
      Object.assign(job, { stamp: this.#stampOf(job, run), failures: 0 });
      const from = Math.max(this.#restUntil[kind], performance.now() - CREDIT_MS);
      this.#restUntil[kind] = from + (1000 * seconds) / SHARES[kind];
    } catch (error) {
      Object.assign(job, { failures: job.failures + 1, fault: messageOf(error) });
    }
    job.tried = performance.now();
    this.#busy = false;
    return this.#work();
  }
}
