// What the tests of every stored format share.
import type { Test } from 'tap';
import { type ResumeOptions, type RunSummary, readDraws, resume, summarizeRun } from '../../src/index.js';

/** What a summary takes from the folder's files. None of it depends on how a later release samples or diagnoses. */
export function storedFacts({ status, model, data, prior, seed, samplers }: RunSummary): object {
  return {
    status,
    model,
    data,
    prior,
    seed,
    samplers: samplers.map(({ sampler, chains, draws, warmup, thin, search, weighing, tempering }) => ({
      sampler,
      chains,
      draws,
      warmup,
      thin,
      climbs: search?.optima.map(({ climbs }) => climbs) ?? null,
      weighing: weighing?.method === 'annealing' ? weighing.logEvidence.toFixed(2) : null,
      powers: tempering?.ladders.map(({ powers }) => powers) ?? null,
    })),
  };
}

/** Resumes a run to `draws`, and checks that every chain goes on from its checkpoint and keeps the draws that it had. */
export async function checkResumes(t: Test, folder: string, options: ResumeOptions, draws: number): Promise<void> {
  const { samplers } = await summarizeRun(folder);
  const logDensities = async (): Promise<Float64Array[]> => {
    const reads = samplers
      .filter(({ draws }) => draws > 0)
      .map(({ sampler }) => readDraws(folder, 'lp__', { sampler }));
    return (await Promise.all(reads)).flatMap(({ chains }) => chains);
  };
  const before = await logDensities();
  const run = resume(folder, options);
  run.on(
    'notice',
    (notice) =>
      /runs again|batch again/.test(notice) && t.fail(`a chain could not go on from its checkpoint: ${notice}`),
  );
  const resumed = await run.result;
  t.match(resumed, { status: 'complete', samplers: samplers.map(({ sampler }) => ({ sampler, draws })) });
  const after = await logDensities();
  t.strictSame(
    after.map((chain, at) => chain.slice(0, before[at].length)),
    before,
    'the earlier draws stay as they were',
  );
  t.ok(after.every((chain) => chain.every(Number.isFinite)));
  t.ok(resumed.samplers.every(({ chainSummaries }) => chainSummaries.every(({ frozen }) => !frozen)));
}
