"""Times scikit-learn's multiplicative updates from a given start.

Usage: sklearn_nmf.py FOLDER ROWS COLUMNS RANK ITERATIONS PRECISION BETA...
FOLDER holds X.bin, W.bin and H.bin as row-major float64. Prints a JSON array, with an object for each BETA.
"""
import json
import sys
import time
import warnings

import numpy as np
from sklearn.decomposition import non_negative_factorization
from threadpoolctl import threadpool_info

folder, precision = sys.argv[1], sys.argv[6]
rows, columns, rank, iterations = map(int, sys.argv[2:6])
X, W, H = (
    np.fromfile(f"{folder}/{name}.bin").reshape(shape)
    for name, shape in [("X", (rows, columns)), ("W", (rows, rank)), ("H", (rank, columns))]
)
warnings.simplefilter("ignore")


def fit(beta, count):
    x, w, h = (array.astype(precision) for array in (X, W, H))
    began = time.process_time()
    w, h, _ = non_negative_factorization(
        x, w, h, rank, init="custom", solver="mu", beta_loss=beta, tol=0, max_iter=count
    )
    return time.process_time() - began, w.astype(float) @ h.astype(float)


def divergence(beta, fitted):
    # scikit-learn's own leaves out cells below 1e-7, so the whole sum is taken here.
    if beta == 0:
        return np.sum(X / fitted - np.log(X / fitted) - 1)
    if beta == 1:
        counts = X > 0
        return np.sum(X[counts] * np.log(X[counts] / fitted[counts])) + np.sum(fitted - X)
    return np.sum(X**beta + (beta - 1) * fitted**beta - beta * X * fitted ** (beta - 1)) / (beta * (beta - 1))


def measure(beta):
    fit(beta, 1)
    # A run of one iteration is subtracted, so that its checks of the input are not charged.
    overhead, _ = fit(beta, 1)
    seconds, fitted = fit(beta, iterations)
    value = divergence(beta, fitted)
    pools = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    return {
        "seconds": (seconds - overhead) / (iterations - 1),
        "divergence": float(value) if np.isfinite(value) else None,
        "blas": ", ".join(f"{pool['internal_api']} {pool.get('architecture', '')}" for pool in pools) or "unknown",
    }


print(json.dumps([measure(float(beta)) for beta in sys.argv[7:]]))
