"""Prints the moments in exact.test.ts, by importance sampling from the presence prior as docs/catalogues.md states it."""
import json
import numpy as np
from scipy.special import xlogy

X = np.array([[5, 1, 0], [2, 0, 1], [1, 3, np.nan], [0, 2, 1]])
KNOWN = np.array([[0.5, 0.8, 0.0], [0.3, 0.7, 0.1], [0.15, 0.3, 0.5], [0.05, 0.2, 0.4]])
OFFSETS = np.array([[1, 2, 0.5], [0.5, 1, 1], [2, 1, 1], [1, 0.5, 3]])
ODDS, SIZE, SIZE_SPREAD, SHAPE, COLUMN_SPREAD, W_SHAPE, W_RATE = 1, 4, 0.8, 2, 0.3, 1, 4
rng = np.random.default_rng(1)


def solve(fixed, offsets=1, dispersion=0, spare=False, rng=rng, batches=40, m=200_000):
    results = []
    for _ in range(batches):
        W = rng.gamma(W_SHAPE, 1 / W_RATE, (m, 4, 3))
        W[:, :, :fixed] = KNOWN[:, :fixed]
        units = np.r_[KNOWN.sum(0)[:fixed], [4 * W_SHAPE / W_RATE] * (3 - fixed)]
        mean = rng.beta(2, 2 / ODDS, (m, 1, 1))
        frequency = rng.beta(mean, 1 - mean, (m, 3, 1))
        if spare:
            frequency[:, 2, 0] *= rng.random(m) < 1 / 2
        size = rng.lognormal(np.log(SIZE), SIZE_SPREAD, (m, 3, 1))
        a = rng.lognormal(np.log(SHAPE), 0.7, (m, 3, 1))
        spread = rng.lognormal(np.log(COLUMN_SPREAD), 0.8, (m, 1, 1))
        factor = np.exp(np.clip(spread * rng.standard_t(3, (m, 1, 3)), -200, 200))
        H = rng.f(2 * a, 2 * (a + 3), (m, 3, 3)) * size * factor / units[:, None]
        H *= rng.random((m, 3, 3)) < frequency
        mu = W @ H * offsets
        rest = (X + 1 / dispersion) * np.log1p(dispersion * mu) if dispersion else mu
        weight = np.exp(np.where(np.isnan(X), 0, xlogy(X, mu) - rest).sum((1, 2)))
        values = {f'present {k + 1} {n + 1}': H[:, k, n] > 0 for k in range(3) for n in range(3)}
        values |= {f'log1p H {k + 1} {k + 1}': np.log1p(H[:, k, k]) for k in range(3)}
        values |= {'frequency 1': frequency[:, 0, 0], 'log size 3': np.log(size[:, 2, 0]), 'W 1 3': W[:, 0, 2]}
        results.append([weight @ value / weight.sum() for value in values.values()])
    means, errors = np.mean(results, 0), np.std(results, 0, ddof=1) / np.sqrt(batches)
    return {name: [round(v, 4), round(e, 4)] for name, v, e in zip(values, means, errors) if e > 1e-9}


spare = solve(2, spare=True, rng=np.random.default_rng(2), batches=20)
print(json.dumps({'known': solve(3), 'one new': solve(2), 'overdispersed with offsets': solve(3, OFFSETS, 0.4), 'one spare': spare}))
