/**
 * Tiny problems solved without this package, by importance sampling from the prior (20 million draws). Each expectation
 * is a posterior mean and its standard error; null is a missing cell. In regression the first column is the response.
 */
export const EXACT_CASES = [
  {
    name: 'Poisson, rank 3',
    model: 'kl-nmf',
    data: [
      [5, 0, 2],
      [1, 3, 7],
    ],
    prior: { 'w.shape': 2, 'w.rate': 3, 'h.shape': 0.7, 'h.rate': 0.5 },
    rank: 3,
    expect: {
      'log WH[1,1]': [1.0412, 0.000673],
      'log WH[1,2]': [0.14621, 0.001053],
      'log WH[1,3]': [0.99187, 0.000639],
      'log WH[2,1]': [0.86536, 0.000724],
      'log WH[2,2]': [0.69048, 0.000573],
      'log WH[2,3]': [1.56228, 0.000461],
      'log sum(raw W)': [1.39456, 0.000344],
    },
  },
  {
    name: 'Poisson, a missing cell',
    model: 'kl-nmf',
    data: [
      [4, null, 1],
      [0, 2, 6],
    ],
    prior: { 'w.shape': 1, 'w.rate': 1, 'h.shape': 2, 'h.rate': 1.5 },
    rank: 2,
    expect: {
      'log WH[1,1]': [0.8013, 0.000499],
      'log WH[1,2]': [0.6615, 0.00075],
      'log WH[1,3]': [0.77271, 0.000635],
      'log WH[2,1]': [0.46674, 0.000913],
      'log WH[2,2]': [0.71095, 0.000447],
      'log WH[2,3]': [1.22168, 0.000491],
      'log sum(raw W)': [1.36033, 0.000299],
    },
  },
  {
    name: 'Itakura-Saito, rank 3',
    model: 'is-nmf',
    data: [
      [4, 0.2, 1.5],
      [0.6, 9, 2],
    ],
    prior: { 'w.shape': 3, 'w.scale': 1.5, 'h.shape': 2, 'h.scale': 1 },
    rank: 3,
    expect: {
      'log WH[1,1]': [0.68191, 0.000197],
      'log WH[1,2]': [0.83455, 0.000256],
      'log WH[1,3]': [0.49474, 0.000214],
      'log WH[2,1]': [0.81502, 0.000256],
      'log WH[2,2]': [1.20767, 0.000215],
      'log WH[2,3]': [0.71308, 0.000207],
      'log sum(raw W)': [1.60721, 0.00012],
    },
  },
  {
    name: 'Euclidean, fixed noise',
    model: 'euc-nmf',
    data: [
      [2.5, 0.3, 1.2],
      [0.8, 1.9, 3],
    ],
    prior: { 'w.rate': 1.5, 'h.rate': 1, 'noise.variance': 0.6 },
    rank: 3,
    expect: {
      'log WH[1,1]': [0.33665, 0.000717],
      'log WH[1,2]': [-0.29264, 0.000823],
      'log WH[1,3]': [0.2093, 0.000478],
      'log WH[2,1]': [0.16597, 0.000678],
      'log WH[2,2]': [0.26061, 0.000611],
      'log WH[2,3]': [0.82604, 0.000359],
      'log sum(raw W)': [1.24178, 0.000394],
    },
  },
  {
    name: 'Euclidean, inferred noise and a missing cell',
    model: 'euc-nmf',
    data: [
      [2.5, 0.3, 1.2],
      [0.8, null, 3],
    ],
    prior: { 'w.rate': 1, 'h.rate': 2, 'noise.shape': 3, 'noise.scale': 2 },
    rank: 2,
    expect: {
      'log noise_variance': [-0.0821, 0.001157],
      'log WH[1,1]': [-0.07695, 0.001162],
      'log WH[1,2]': [-0.78428, 0.000985],
      'log WH[1,3]': [-0.04995, 0.000535],
      'log WH[2,1]': [-0.15259, 0.000682],
      'log WH[2,2]': [-0.49366, 0.001152],
      'log WH[2,3]': [0.40893, 0.000785],
      'log sum(raw W)': [1.45196, 0.000508],
    },
  },
  {
    name: 'more predictors than rows, fixed noise',
    model: 'regression',
    data: [
      [3, 1, 0.9, -0.2, 0.4],
      [-1, 0.2, 0.1, 1.1, -0.7],
      [2, 0.8, 1, 0.3, 0.5],
    ],
    prior: { alpha: 1.5, nu: 2, lambda: 1.5, 'noise.variance': 0.1 },
    expect: {
      'log beta': [0.31656, 0.000146],
      's[1]': [1.66991, 0.000243],
      's[2]': [0.86699, 0.000274],
      's[3]': [-1.01008, 0.000152],
      's[4]': [0.40159, 0.000229],
      'log rss': [-1.52289, 0.00027],
    },
  },
  {
    name: 'inferred noise',
    model: 'regression',
    data: [
      [2.1, 1, 0.8],
      [-0.7, -0.5, 0.1],
      [1.2, 0.3, 0.9],
      [3.4, 1.6, 1.2],
      [0.1, 0.2, -0.6],
    ],
    prior: { alpha: 1, nu: 1, lambda: 1, 'noise.shape': 2, 'noise.scale': 0.5 },
    expect: {
      'log beta': [-0.14728, 0.000305],
      'log noise_variance': [-1.75489, 0.000248],
      's[1]': [1.5947, 0.000115],
      's[2]': [0.62579, 0.000111],
      'log rss': [-1.26611, 0.000404],
    },
  },
];
