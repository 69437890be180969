import { toDataset } from '../../src/data/input.js';
import { loadFitters } from '../../src/models/fitters.js';
import { Random } from '../../src/numerics/random.js';

export const NMF_MODELS = ['kl-nmf', 'is-nmf', 'euc-nmf'];

export const grid = (rows, columns, cell) =>
  Array.from({ length: rows }, (_, row) => Array.from({ length: columns }, (_, column) => cell(row, column)));

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export const multiply = (W, H) => grid(W.length, H[0].length, (f, n) => sum(H.map((row, k) => W[f][k] * row[n])));

function observe(model, mean, random) {
  if (model === 'kl-nmf') return random.poisson(mean);
  return model === 'is-nmf' ? mean * random.exponential() : random.normal(mean, 1);
}

/** Noisy data of rank 2, with a share of missing cells. The first cell is always there, and positive. */
export function smallData(model, { rows, columns, seed, missing = 0, level = 3 }) {
  const random = new Random(seed);
  const W = grid(rows, 2, () => random.exponential());
  const H = grid(2, columns, () => level * random.exponential());
  const data = multiply(W, H).map((row) =>
    row.map((mean) => (random.uniform() < missing ? Number.NaN : observe(model, mean, random))),
  );
  data[0][0] = 2;
  return data;
}

/** Each component is strong in its own rows and in a random part of the columns, and faint elsewhere. */
export function wellSeparated(model, rank, seed, rows = 30, columns = 40) {
  const random = new Random(seed);
  const W = grid(rows, rank, (f, k) => (f % rank === k ? 1 : 0.003) * random.gamma(4, 4));
  const H = grid(rank, columns, () => (random.uniform() < 0.5 ? 30 : 0.1) * random.gamma(4, 4));
  return { W, H, data: multiply(W, H).map((row) => row.map((mean) => observe(model, mean, random))) };
}

/** A fitter on this thread, with its problem. */
export async function createFitter(model, data, options, settings) {
  const fitters = await loadFitters(model);
  const complete = { map: false, ...settings };
  const problem = fitters.prepare(toDataset(data), options, complete);
  return { fitter: fitters.create(problem, complete), problem };
}

/** W and H as arrays of rows, from a draw. */
export function unpack({ data: { rows, columns, rank } }, parameters) {
  return {
    W: grid(rows, rank, (f, k) => parameters[f * rank + k]),
    H: grid(rank, columns, (k, n) => parameters[rows * rank + k * columns + n]),
  };
}

/** The largest difference between two arrays of any depth, relative to the second's largest entry. */
export function relativeError(actual, expected) {
  const [a, b] = [actual, expected].map((values) => [values].flat(3));
  if (a.length !== b.length) return Number.POSITIVE_INFINITY;
  return Math.max(...a.map((value, at) => Math.abs(value - b[at]))) / Math.max(...b.map(Math.abs));
}

export function betaDivergence(beta, X, V) {
  const cell = (x, v) => {
    if (beta === 0) return x / v - Math.log(x / v) - 1;
    if (beta === 1) return x === 0 ? v : x * Math.log(x / v) - x + v;
    return (x ** beta + (beta - 1) * v ** beta - beta * x * v ** (beta - 1)) / (beta * (beta - 1));
  };
  return sum(X.flatMap((row, f) => row.map((x, n) => (Number.isNaN(x) ? 0 : cell(x, V[f][n])))));
}
