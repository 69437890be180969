// Whole runs against posteriors whose modes are known exactly. `npm run bench -- modes exact` has all cases and 20 seeds.
import { join } from 'node:path';
import t from 'tap';
import { readDataset, sample, summarizeRun, weigh } from '../../src/index.js';
import { onlyInFull, ROOT, scratch } from '../support/environment.js';
import { TOLERANCE } from '../support/exact-posteriors.js';
import { OWN_CASES, optionsOf, REFERENCE_CASES, trial } from './cases.js';
import { checkMissedMode, checkPredictions, checkTemperedExports, checkWeightedExports } from './uses.js';

const root = scratch(t);
const [DIAGONAL, , SHALLOW] = REFERENCE_CASES;
const own = (name) => OWN_CASES.find((exact) => exact.name === name);
let runs = 0;
const settings = (options) => ({ seed: 1, workers: 1, out: join(root, `run-${runs++}`), ...options });

function check(t, { foundAll, massMisses, evidenceMiss, meanMiss, passed, evidenceScore, massScore }) {
  t.ok(passed, JSON.stringify({ foundAll, massMisses, evidenceMiss, meanMiss }));
  t.ok(Math.max(Math.abs(evidenceScore), Math.abs(massScore)) < TOLERANCE, `scores ${evidenceScore} and ${massScore}`);
}

t.test('a default run adds chains for three modes, and weighs them', async (t) => {
  const result = await trial(DIAGONAL, settings());
  check(t, result);
  t.match(result.sampler, { chains: 6, weighing: { method: 'annealing', decided: true }, search: { settled: true } });
  t.strictSame(
    result.sampler.modes.map(({ chains }) => chains.length),
    [2, 2, 2],
  );
  await t.test('predict gives the mean of WH over all modes', (t) => checkPredictions(t, result.summary));
  await t.test('exported draws carry their modes and weights', (t) => checkWeightedExports(t, result.summary));
});

t.test('a low, wide mode outweighs a tall, narrow one, and a negligible one gets no chain', onlyInFull, async (t) => {
  const result = await trial(own('a low, wide mode'), settings({ draws: 400 }));
  check(t, result);
  const { modes, search, unsampledModes, chains } = result.sampler;
  t.ok(search.optima[modes[0].optimum - 1].belowBest > 7, 'the most probable is far from the highest');
  t.match(unsampledModes, [{ negligible: true }]);
  t.equal(chains, 4);
});

t.test('fixed components do not count among the orders of the components', onlyInFull, async (t) => {
  check(t, await trial(own('a fixed component'), settings({ warmup: 400, draws: 400 })));
});

t.test("a tempered sampler's plain draws hold the modes in their true shares", onlyInFull, async (t) => {
  const { summary, sampler, massScore, evidenceScore, foundAll } = await trial(
    DIAGONAL,
    settings({ sampler: 'tempered', chains: 2, warmup: 300, draws: 300 }),
  );
  t.match(sampler, { crossing: true, weighing: { method: 'tempering' }, tempering: { crosses: true } });
  t.ok(foundAll && sampler.modes.every(({ probability, drawShare }) => Math.abs(probability - drawShare) < 1e-9));
  t.ok(Math.max(Math.abs(evidenceScore), Math.abs(massScore)) < TOLERANCE, `scores ${evidenceScore} and ${massScore}`);
  t.ok(sampler.modes[0].probabilityError < 0.05 && sampler.weighing.logEvidenceError < 0.2);
  await checkTemperedExports(t, summary);
});

t.test('over shallow valleys auto tempers', onlyInFull, async (t) => {
  const { sampler, foundAll } = await trial(SHALLOW, settings({ chains: 2, warmup: 600, draws: 100 }));
  t.ok(foundAll);
  t.match(sampler, { sampler: 'auto', chains: 2, crossing: true, tempering: { crosses: true } });
});

t.test('too few chains are kept, and the run says what they miss', onlyInFull, async (t) => {
  const short = { ...optionsOf(DIAGONAL), warmup: 200, draws: 400 };
  const summary = await sample({ ...short, ...settings({ chains: 2, untilConverged: true }) }).result;
  const { status, samplers } = summary;
  await checkMissedMode(t, summary);
  t.equal(status, 'complete', 'more draws would not help, so it stops');
  t.match(samplers[0], { chains: 2, converged: false, trustworthy: false, state: 'mode missed' });
  t.match(samplers[0].unsampledModes, [{ negligible: false }]);
  t.ok(
    Math.abs(samplers[0].unsampledModes[0].probability - 0.253) <
      TOLERANCE * samplers[0].unsampledModes[0].probabilityError,
  );
});

t.test('chains that agree in one mode stop counting as converged once weigh finds the others', async (t) => {
  const start = { W: [1, 0.01, 1, 0.01, 0.01, 2], H: [50, 50, 0.1, 0.1, 0.1, 50] };
  const options = { sampler: 'block', start, warmup: 100, draws: 200, targets: { rhat: 2, essPerChain: 0.1 } };
  const { folder, samplers } = await sample({ ...optionsOf(DIAGONAL), ...settings(options) }).result;
  t.match(samplers[0], { converged: true, search: null, modes: [{ probability: null }] });
  const { modes, logEvidence, logEvidenceError } = await weigh(folder, { effort: 0.2, workers: 1 });
  t.strictSame(
    modes.map(({ chains }) => chains.length),
    [4, 0, 0],
  );
  t.ok(Math.abs(modes[0].probability - DIAGONAL.modeMasses.mean[2]) < TOLERANCE * modes[0].probabilityError);
  t.ok(Math.abs(logEvidence - DIAGONAL.logEvidence.mean) < TOLERANCE * logEvidenceError && logEvidenceError < 0.1);
  t.match((await summarizeRun(folder, { workers: 1 })).samplers[0], { converged: false, state: 'mode missed' });
});

t.test('chains in a poor mode do not stand for the optimum that is nearest to them', onlyInFull, async (t) => {
  const data = await readDataset(join(ROOT, 'test/fixtures/modes/poor-modes.csv'), 'power');
  const options = { data, model: 'is-nmf', rank: 2, chains: 6 };
  const [stuck, placed] = [settings({ sampler: 'sada', thin: 5 }), settings({ draws: 400 })];
  const weighed = [];
  for (const own of [stuck, placed]) {
    await sample({ ...options, ...own }).result;
    weighed.push(await weigh(own.out, { workers: 1 }));
  }
  const error = Math.hypot(...weighed.map(({ logEvidenceError }) => logEvidenceError));
  t.ok(error < 0.2 && Math.abs(weighed[0].logEvidence - weighed[1].logEvidence) < TOLERANCE * error);
  t.strictSame(weighed[0].modes[0].chains, [], 'no chain is in the most probable mode');
});
