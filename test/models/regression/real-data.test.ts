import t from 'tap';
import { summarizeDraws } from '../../../src/diagnostics/summarize.js';
import { readDataset } from '../../../src/formats/read.js';
import model from '../../../src/models/regression/model.js';
import { inFullUnless, needsShared, sharedPath } from '../../support/environment.js';
import { drawSourceOf, runChain, SAMPLERS } from './support.js';

async function load(file, response) {
  return model.prepare(await readDataset(sharedPath('data/regression', file), 'regression', { response }), {});
}

function summarize(problem, name) {
  const chains = [1, 2, 3, 4].map((seed) => runChain(problem, name, { draws: 1000, warmup: 1000, seed }));
  return summarizeDraws(drawSourceOf(problem, chains));
}

t.test('diabetes', { skip: needsShared() }, async (t) => {
  const problem = await load('diabetes.tsv', 'Y');
  const { labels } = problem.layout.blocks[0].axes[0];
  for (const name of SAMPLERS) {
    const { parameters, converged } = summarize(problem, name);
    const positive = labels.filter((_, k) => parameters[k].q5 > 0);
    t.same(positive, ['BMI', 'BP', 'S5'], `${name}: clearly positive`);
    if (name === 'auto') t.ok(converged, 'auto converges with default settings');
  }
});

t.test('auto converges on eyedata with default settings', inFullUnless(needsShared()), async (t) => {
  const { converged, maxRhat } = summarize(await load('eyedata.csv', 'y'), 'auto');
  t.ok(converged, `worst R-hat ${maxRhat}`);
});

t.test('riboflavin runs', { skip: needsShared() }, async (t) => {
  const problem = await load('riboflavin.csv.gz', 'y');
  for (const name of SAMPLERS) {
    t.ok(model.samplers[name].memory(problem).instance < 5e6, `${name}: no K×K matrix`);
    t.ok(runChain(problem, name, { draws: 3 })[2].every(Number.isFinite), `${name}: finite`);
  }
});
