"""Writes exact-counts.json: tiny count posteriors, solved by importance sampling from the prior with NumPy and SciPy."""
import json
from pathlib import Path

import numpy as np
from scipy import stats

DRAWS, CHUNK = 4_000_000, 250_000
GAMMA = {"w.shape": 2, "w.rate": 2, "h.shape": 0.8, "h.rate": 0.4}
DISPERSION = {"dispersion.shape": 1.5, "dispersion.rate": 3}
TOTALS = {"w.shape": 1, "w.rate": 1, "h.shape": 1, "h.total": 3}
RANKS = {"w.total": 2, "h.level": 2, "rank.max": 3, "rank.mean": 1.5}
CASES = [
    dict(name="inferred dispersion", model="nb-nmf", data=[[9, None, 1], [0, 2, 6]], rank=2, prior=GAMMA | DISPERSION),
    dict(name="fixed dispersion and cell offsets", model="nb-nmf", data=[[5, 0, 2], [1, None, 7]], rank=2,
         prior=GAMMA | {"dispersion": 0.4}, offset=[[2, 0, 0.5], [0.3, 1, 3]]),
    dict(name="row offsets", model="kl-nmf", data=[[4, None, 1], [0, 2, 3]], rank=2, prior=GAMMA, offset=[[0.4], [2]]),
    dict(name="learned totals", model="kl-nmf", data=[[7, None, 0], [3, 2, 1]], rank=3, prior=TOTALS),
    dict(name="learned totals and column offsets", model="nb-nmf", data=[[12, 1, 0], [3, 2, 1]], rank=2,
         prior=TOTALS | DISPERSION, offset=[[0.5, 1, 2]]),
    dict(name="a learned rank", model="kl-nmf", data=[[5, 0, 2], [0, 4, None]], rank="auto", prior=RANKS),
    dict(name="a learned rank", model="nb-nmf", data=[[8, 0, 2], [0, 6, 1]], rank="auto",
         prior=RANKS | DISPERSION | {"w.shape": 0.8}),
    dict(name="a learned rank", model="euc-nmf", data=[[4.2, -0.3, 2], [0.1, 3.5, None]], rank="auto",
         prior=RANKS | {"noise.variance": 1.5}),
    dict(name="a learned rank of 2 or more", model="kl-nmf", data=[[5, 0, 2], [0, 4, None]], rank="auto",
         prior=RANKS | {"rank.min": 2}),
]
rng = np.random.default_rng(1)


def factor(prior, name, count, rows, columns):
    shapes = prior.get(name + ".shape")
    if shapes is None:
        lowest, by_component = {"w": (0.3, (count, 1, columns)), "h": (0.1, (count, rows, 1))}[name]
        shapes = stats.loguniform.rvs(lowest, 10, size=by_component, random_state=rng)
    entries = rng.gamma(shapes, size=(count, rows, columns))
    if name + ".rate" in prior:
        return entries / prior[name + ".rate"]
    if name + ".level" in prior:
        return entries / rng.gamma(2, 1 / prior[name + ".level"], size=(count, 1, columns))
    totals = stats.lomax.rvs(2, scale=prior[name + ".total"], size=(count, 1, columns), random_state=rng)
    return entries / entries.sum(axis=1, keepdims=True) * totals


def weighted_draws(case, rank, count):
    prior, x = case["prior"], np.array(case["data"], dtype=float)
    w, h = factor(prior, "w", count, x.shape[0], rank), factor(prior, "h", count, rank, x.shape[1])
    product = w @ h
    values = {f"log WH[{f + 1},{n + 1}]": np.log(product[:, f, n]) for f, n in np.ndindex(x.shape)}
    # A slot that is not in use holds a pattern of ones.
    values["log sum(raw W)"] = np.log(w.sum(axis=(1, 2)) + x.shape[0] * (prior.get("rank.max", rank) - rank))
    if case["rank"] == "auto":
        values["rank"] = np.full(count, rank)
    means = product * np.array(case.get("offset", 1))
    seen = ~np.isnan(x) & (np.array(case.get("offset", 1)) > 0)
    if case["model"] == "kl-nmf":
        return stats.poisson.pmf(x[seen], means[:, seen]).prod(axis=1), values
    if case["model"] == "euc-nmf":
        return stats.norm.pdf(x[seen], means[:, seen], prior["noise.variance"] ** 0.5).prod(axis=1), values
    dispersion = np.full(count, prior.get("dispersion", 0.0))
    if "dispersion" not in prior:
        dispersion = rng.gamma(prior["dispersion.shape"], 1 / prior["dispersion.rate"], count)
        values["log dispersion"] = np.log(dispersion)
    size = 1 / dispersion[:, None]
    return stats.nbinom.pmf(x[seen], size, size / (size + means[:, seen])).prod(axis=1), values


for case in CASES:
    prior = case["prior"]
    ranks = np.arange(prior.get("rank.min", 1), prior["rank.max"] + 1) if case["rank"] == "auto" else np.array([case["rank"]])
    chances = stats.poisson.pmf(ranks, prior.get("rank.mean", 1))
    parts = [weighted_draws(case, rank, count) for _ in range(DRAWS // CHUNK)
             for rank, count in zip(ranks, rng.multinomial(CHUNK, chances / chances.sum()))]
    weights = np.concatenate([part[0] for part in parts])
    case["logEvidence"] = [round(np.log(weights.mean()), 5), round(weights.std() / weights.mean() / DRAWS**0.5, 6)]
    weights /= weights.sum()
    case["expect"] = {}
    for name in parts[0][1]:
        values = np.concatenate([part[1][name] for part in parts])
        mean = (weights * values).sum()
        case["expect"][name] = [round(mean, 5), round(np.sqrt((weights**2 * (values - mean) ** 2).sum()), 6)]
Path(__file__).with_name("exact-counts.json").write_text(json.dumps(CASES))
