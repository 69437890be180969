import { toDense, transpose } from '../../src/data/matrix.js';
import { factorsOf, type NmfProblem } from '../../src/models/nmf/problem.js';
import type { Posterior, StanSettings } from './cases.js';
import { rArray, rList, rMatrix } from './r-literal.js';
import type { StanModel } from './stan-model.js';

export function stanNmf(posterior: Posterior, { form }: StanSettings): StanModel {
  const { data, prior } = posterior.problem as NmfProblem;
  const { rows, columns, rank, divergence, infersNoise, matrix, w, h } = data;
  return {
    file: 'nmf.stan',
    data: rList({
      decoupled: form,
      family: { kl: 1, is: 2, euc: 3 }[divergence],
      F: rows,
      N: columns,
      K: rank,
      X: rMatrix(toDense(matrix).values, rows),
      counts: rArray(divergence === 'kl' ? toDense(transpose(matrix)).values : []),
      w_prior: rArray([w.shape, w.rate]),
      h_prior: rArray([h.shape, h.rate]),
      noise_prior: rArray(infersNoise ? [prior['noise.shape'], prior['noise.scale']] : []),
    }),
    keep: ['W', 'H', ...(infersNoise ? ['noise_variance'] : [])],
    start(parameters) {
      const { W, H } = factorsOf(data, parameters);
      const sums = new Float64Array(rank);
      for (let at = 0; at < W.length; at++) sums[at % rank] += W[at];
      const G = form === 1 ? H.map((value, at) => value * sums[Math.floor(at / columns)]) : H;
      const noise = parameters.subarray(W.length + H.length);
      return rList({ W: rMatrix(W, rows), G: rMatrix(G, rank), noise_variance: rArray(noise) });
    },
    toLayout: (kept, parameters) => parameters.set(kept),
  };
}
