import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { peerPath } from '../../bench/support/paths.js';
import { runPeer } from '../../bench/support/peer.js';
import { Random } from '../../src/numerics/random.js';
import { needsPython, PYTHON, scratch } from '../support/environment.js';
import { createFitter, grid, smallData } from './support.js';

t.test("from the same start, mu reaches scikit-learn's divergence", { skip: needsPython('sklearn') }, async (t) => {
  const [rows, columns, rank, iterations, folder, random] = [33, 41, 3, 200, scratch(t), new Random(1)];
  const X = smallData('is-nmf', { rows, columns, seed: 1 });
  const [W, H] = [grid(rows, rank, () => random.gamma(2)), grid(rank, columns, () => random.gamma(2))];
  for (const [name, values] of Object.entries({ X, W, H })) {
    writeFileSync(join(folder, `${name}.bin`), Float64Array.from(values.flat()));
  }
  const args = [peerPath('sklearn_nmf.py'), folder, rows, columns, rank, iterations, 'float64'];
  const betas = [0, 1, 2, 0.5, 3];
  const peer = JSON.parse(runPeer(PYTHON, [...args, ...betas]));
  for (const [at, beta] of betas.entries()) {
    const { fitter } = await createFitter('is-nmf', X, { rank }, { method: 'mu', beta });
    fitter.startAt(Float64Array.from([...W.flat(), ...H.flat()]));
    for (let step = 0; step < iterations; step++) fitter.step();
    const difference = fitter.estimate().divergence / peer[at].divergence - 1;
    t.ok(Math.abs(difference) < 1e-4, `β = ${beta}: ${difference}`);
  }
});
