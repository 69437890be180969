import t from 'tap';
import { memoryDraws } from '../../src/data/draws.js';
import { layoutSize, storedLayout } from '../../src/data/layout.js';
import { checkRankLimit } from '../../src/diagnostics/rank/limit.js';
import { summarizeDraws } from '../../src/diagnostics/summarize.js';
import { describeRank } from '../../src/diagnostics/verdict/rank.js';
import { Random } from '../../src/numerics/random.js';
import { onlyInFull } from '../support/environment.js';
import { testable } from '../support/joint-counts.js';
import { euc, is } from '../support/nmf.js';
import { checkSamplerContract } from '../support/sampler-contract.js';
import { checkExactCounts, checkJointLaw, EFFORT, kl, nb, SAMPLERS, TEMPLATE } from './support.js';

const PRIOR = { 'w.total': 3, 'h.level': 4, 'rank.mean': 2, 'rank.max': 3 };

t.test('each sampler matches posteriors from importance sampling', async (t) =>
  checkExactCounts(t, EFFORT > 1 ? /learned rank/ : /learned rank.*(kl|euc)/),
);

t.test('each sampler keeps the joint law of the rank, the parameters and the data', onlyInFull, async (t) => {
  checkJointLaw(t, testable(kl), { rank: 'auto', prior: PRIOR }, EFFORT > 1 ? SAMPLERS : ['sada']);
  checkJointLaw(t, testable(nb), { rank: 'auto', prior: { ...PRIOR, 'dispersion.shape': 2, 'dispersion.rate': 8 } });
  checkJointLaw(t, testable(kl), { rank: 'auto', prior: { ...PRIOR, 'rank.min': 2 } }, ['auto']);
  checkJointLaw(t, euc, { rank: 'auto', prior: { ...PRIOR, 'noise.shape': 3, 'noise.scale': 2 } }, ['auto']);
});

t.test('chains keep their bits when they are interrupted and moved', async (t) => {
  const problem = nb.prepare(TEMPLATE, { rank: 'auto', prior: PRIOR });
  for (const sampler of SAMPLERS) checkSamplerContract(t, nb, problem, sampler, { sweeps: 60, warmup: 40 });
});

t.test('models and samplers that cannot learn a rank say what can', async (t) => {
  t.throws(() => is.prepare(TEMPLATE, { rank: 'auto' }), /is-nmf cannot learn its rank.*sada fit/);
  t.throws(() => euc.samplers.sada.memory(euc.prepare(TEMPLATE, { rank: 'auto' })), /Only the sampler auto/);
});

const [ROWS, COLUMNS, SLOTS, DRAWS] = [4, 5, 4, 400];
const LAYOUT = storedLayout(kl.prepare(TEMPLATE, { rank: 'auto' }).layout);

/** Independent draws of components that peak in their own row and column, with these sizes, in slots that rotate. */
function constructed(sizesOf) {
  const [random, width] = [new Random(1), layoutSize(LAYOUT)];
  const chains = [0, 1, 2, 3].map((chain) => {
    const values = new Float64Array(DRAWS * width);
    for (let at = 0; at < DRAWS; at++) {
      const [draw, sizes] = [values.subarray(at * width, (at + 1) * width), sizesOf(chain, random)];
      draw.fill(1, 0, ROWS * SLOTS);
      for (const [k, size] of sizes.entries()) {
        const slot = (k + chain + Math.floor(at / 100)) % SLOTS;
        const entry = (i) => random.gamma(100, 100) * (i === k ? 7 : 1);
        for (let f = 0; f < ROWS; f++) draw[f * SLOTS + slot] = entry(f) / 10;
        for (let n = 0; n < COLUMNS; n++) draw[ROWS * SLOTS + slot * COLUMNS + n] = size * entry(n);
      }
      draw.set(
        [sizes.length, 50 * sizes.filter((size) => size >= 1).length + random.normal(), random.normal()],
        width - 3,
      );
    }
    return values;
  });
  return summarizeDraws(memoryDraws(LAYOUT, width, chains));
}

t.test('a small component that comes and goes is no mode, and is left out of the estimates', async (t) => {
  const { rank, state, modes, parameters } = constructed((_, random) =>
    random.uniform() < 0.2 ? [9, 5, 0.01] : [9, 5],
  );
  t.same([state, modes.length, rank.estimate, modes[0].components.length], ['converged', 1, 2, 2]);
  t.ok(Math.abs(rank.probabilities[1].probability - 0.2) < 4 * Math.sqrt(0.16 / (4 * DRAWS)));
  const { mean, mcseMean } = parameters.find(({ name }) => name === 'H[2,2]');
  t.ok(Math.abs(mean - 35) < 4 * mcseMean, `${mean} against 35`);
  t.match(describeRank(rank), /^The rank's posterior is 2 \(\d+%\), 3 \(\d+%\)\.$/);
  t.match(checkRankLimit({ ...rank, limit: 3 }, TEMPLATE.matrix), [{ passed: false, message: /rank.max=6/ }]);
});

t.test('chains that stay at different ranks leave it undecided, and the better fit does not win', async (t) => {
  for (const third of [3, 0.01]) {
    const { rank, state, modes } = constructed((chain) => (chain === 0 ? [9, 5, third] : [9, 5]));
    t.same([state, rank.estimate, rank.byChain, modes[0].rank], ['rank undecided', 2, [3, 2, 2, 2], 2]);
    t.match(describeRank(rank), /not yet probabilities/);
    t.match(modes, [{ chains: [2, 3, 4] }, { chains: [1], rank: 3, components: undefined }]);
  }
});
