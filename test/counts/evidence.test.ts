import { join } from 'node:path';
import t from 'tap';
import { sample, weigh } from '../../src/index.js';
import { onlyInFull, scratch } from '../support/environment.js';
import { checkExactPosterior, datasetOf, TOLERANCE } from '../support/exact-posteriors.js';
import { EFFORT, EXACT, kl, nb } from './support.js';

const cwd = scratch(t);
/** The one case has nb-nmf, offsets and the default prior together. SADA_EFFORT in the environment adds the others. */
const CASES = EXACT.filter(({ name, rank }) => (EFFORT > 1 ? rank !== 'auto' : /totals and/.test(name)));

function checkEvidence(t, { logEvidence, logEvidenceError }, exact, method) {
  const error = Math.hypot(logEvidenceError, exact.logEvidence[1]);
  t.ok(
    Math.abs(logEvidence - exact.logEvidence[0]) < TOLERANCE * error && error < 0.1,
    `${method}, ${exact.name}: ${logEvidence} ± ${error} against ${exact.logEvidence[0]}`,
  );
}

function run({ model, data, rank, prior, offset }, sampler, out) {
  const settings = { chains: 2, warmup: 200, draws: 300, seed: 1, workers: 1, out };
  return sample({ model, data, rank, prior, offset: offset && datasetOf(offset).matrix, sampler, ...settings }).result;
}

t.test('annealing and tempering find the evidence that importance sampling does', onlyInFull, async (t) => {
  for (const [at, exact] of CASES.entries()) {
    await run(exact, 'auto', join(cwd, `auto-${at}`));
    checkEvidence(t, await weigh(join(cwd, `auto-${at}`), { workers: 1 }), exact, 'annealing');
    const { samplers } = await run(exact, 'tempered', join(cwd, `tempered-${at}`));
    checkEvidence(t, samplers[0].weighing, exact, 'tempering');
  }
});

t.test('tempered draws match those posteriors', async (t) => {
  for (const exact of CASES) {
    const effort = { sweeps: 1000, warmup: 200, largestError: 0.08 };
    checkExactPosterior(t, exact.model === 'nb-nmf' ? nb : kl, 'tempered', exact, effort);
  }
});
