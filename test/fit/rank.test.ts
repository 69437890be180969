import t from 'tap';
import { fit } from '../../src/fit/fit.js';
import { planFit } from '../../src/fit/plan.js';
import {
  compareRanks,
  decidingVerdict,
  judgeByBound,
  judgeByHeldOut,
  rankWarnings,
} from '../../src/fit/rank-choice.js';
import { fitRank, summarizeRestarts } from '../../src/fit/restarts.js';
import runFit from '../../src/fit/worker.js';
import { onlyInFull } from '../support/environment.js';
import { NMF_MODELS, sum, wellSeparated } from './support.js';

// On this thread, since a pool for each simulation would spend longer warming up than fitting.
const runHere = (task) => runFit({ ...task, halted: new Int32Array(1), iterations: new BigInt64Array(1) });

async function timesFound(criterion, options, trim) {
  let found = 0;
  for (let seed = 0; seed < 20; seed++) {
    const [model, rank] = [NMF_MODELS[seed % 3], 2 + (seed % 2)];
    const { data } = wellSeparated(model, rank, seed, 24, 30);
    const plan = await planFit({ data, model, rank: { from: rank - 1, to: rank + 1 }, seed, ...options });
    const fits = [];
    for (const each of plan.ranks) fits.push(await fitRank({ ...plan, ...trim }, each, runHere));
    found += Number(decidingVerdict(compareRanks(fits, criterion === 'bound', criterion)).chosen === rank);
  }
  return found;
}

t.test('each criterion finds the true rank in at least 18 of 20 well-separated simulations', onlyInFull, async (t) => {
  const byBound = await timesFound('bound', { method: 'vb', iterations: 50 }, { folds: 0 });
  t.ok(byBound >= 18, `by the bound: ${byBound}`);
  const byHeldOut = await timesFound('held-out', { method: 'mu', iterations: 100, restarts: 1 });
  t.ok(byHeldOut >= 18, `by held-out cells: ${byHeldOut}`);
});

const score = (rank, bounds, folds) => ({
  rank,
  bound: Math.max(...bounds),
  bounds,
  heldOut: sum(folds) / folds.length,
  folds,
  converged: true,
});

t.test('ties and disagreement are shown, and the smallest tied rank is chosen', async (t) => {
  const ranks = [
    score(2, [-150, -150], [-2.1, -2.1, -90]),
    score(3, [-101, -101], [-2.02, -1.98, -2.01]),
    score(4, [-100, -120], [-2, -2, -2]),
  ];
  const [bound, heldOut] = [judgeByBound(ranks), judgeByHeldOut(ranks)];
  t.strictSame(bound, { chosen: 3, tied: [3, 4], votes: [4, 3] });
  t.strictSame(heldOut, { chosen: 3, tied: [3, 4], votes: [4, 3, 4] }, 'one disastrous fold makes no tie');
  t.match(rankWarnings({ criterion: 'bound', ranks, bound, heldOut }, 1), [/3, 4 are tied/, /restarts disagree.*4, 3/]);
});

t.test('an interrupted range names the ranks that finished, which may have gaps', async (t) => {
  const ranks = [score(2, [-150], [-2]), score(4, [-100], [-2])];
  t.match(rankWarnings({ criterion: 'bound', ranks, bound: judgeByBound(ranks) }, 1, true), [
    /^Only ranks 2, 4 finished/,
  ]);
});

t.test('restarts are grouped into optima, and failures are left out', async (t) => {
  const runs = [110, 100.01, Number.NaN, 100].map((objective) => ({
    objective,
    scale: 100,
    iterations: 10,
    ending: Number.isNaN(objective) ? 'failed' : 'converged',
  }));
  const summary = summarizeRestarts(runs);
  t.match(summary, { best: 100, median: 100.01, worst: 110, distinctOptima: 2 });
  t.strictSame(
    summary.runs.map(({ optimum }) => optimum),
    [2, 1, null, 1],
  );
});

t.test('a range gives the same result on any number of workers, and warns at its end', async (t) => {
  const { data } = wellSeparated('kl-nmf', 3, 1, 12, 12);
  const options = { data, model: 'kl-nmf', method: 'mu', rank: { from: 1, to: 2 }, seed: 5, iterations: 50 };
  const one = await fit({ ...options, workers: 1 }).result;
  t.strictSame(await fit({ ...options, workers: 2 }).result, one);
  t.match(one, { rank: 2, rankChoice: { criterion: 'held-out', bound: null } });
  t.match(one.warnings.join(' '), /end of the range/);
});
