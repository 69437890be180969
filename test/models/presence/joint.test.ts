import t from 'tap';
import { jointTest } from '../../../src/chain/joint-test.js';
import { nb, offsetOf } from '../../counts/support.js';
import { onlyInFull } from '../../support/environment.js';
import { datasetOf } from '../../support/exact-posteriors.js';
import { testable } from '../../support/joint-counts.js';
import { fixedComponents, kl, PAPER_SAMPLERS } from '../../support/nmf.js';

// Each column lacks a cell: a whole column without counts is taken to have nothing present, which the prior does not say.
const template = datasetOf(
  Array.from({ length: 6 }, (_, f) => Array.from({ length: 5 }, (_, n) => (f === n ? null : 1))),
);
const prior = {
  'presence.odds': 1.5,
  'presence.concentration': 2,
  'size.median': 15,
  'size.spread': 0.7,
  'column.spread': 0.15,
  'w.shape': 1.5,
  'w.rate': 2,
};
const EFFORT = Number(process.env.SADA_EFFORT ?? 1);
const settings = { prior, rank: 4, replicates: 150 * EFFORT, rounds: 2, sweeps: 6 };

function check(t, model, sampler, fixed, more = {}) {
  const fixedW = fixedComponents(6, fixed);
  const { passed, scores } = jointTest(testable(model), template, { ...settings, fixedW, sampler, ...more });
  t.ok(passed, `${model.name}, ${sampler}, ${fixed} known: worst is ${scores[0].name}, ${scores[0].z.toFixed(2)}`);
}

t.test('every sampler keeps the joint law of parameters and data under the presence prior', async (t) => {
  check(t, kl, 'auto', 4);
  for (const sampler of ['auto', ...PAPER_SAMPLERS]) check(t, kl, sampler, 3);
});

t.test('so they do with an inferred dispersion and offsets', onlyInFull, async (t) => {
  const more = { offset: offsetOf(6, 5), prior: { ...prior, 'dispersion.shape': 3, 'dispersion.rate': 10 } };
  check(t, nb, 'auto', 4, more);
  for (const sampler of ['auto', ...PAPER_SAMPLERS]) check(t, nb, sampler, 3, more);
});

t.test('so they do with spare components', async (t) => {
  const more = { rank: 'auto', prior: { ...prior, 'rank.max': 4 } };
  for (const sampler of ['auto', ...PAPER_SAMPLERS]) check(t, kl, sampler, 2, more);
});

t.test('a sampler with the wrong shape of slab fails', async (t) => {
  const broken = testable(kl, (given) => ({ ...given, 'slab.shape': 1.4 * given['slab.shape'] }));
  t.notOk(jointTest(broken, template, { ...settings, fixedW: fixedComponents(6, 4), sampler: 'auto' }).passed);
});
