"""The Itakura-Saito SADA sweep in NumPy, with all priors 1, in two styles.

plain: whole-matrix expressions in double precision, as NumPy is usually written.
tuned: single precision throughout, in place, in blocks of rows that stay in the cache.

Usage: is_sweep.py plain|tuned FILE ROWS COLUMNS RANK SWEEPS, where FILE holds X, W and H as float64.
Prints the median CPU seconds of a sweep, and the final IS divergence a cell.
"""
import ctypes
import sys
import time

import numpy as np

# Without this, glibc returns each large temporary to the system, and the plain style mostly measures page faults.
if sys.platform == "linux" and hasattr(libc := ctypes.CDLL(None), "mallopt"):
    M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3
    libc.mallopt(M_TRIM_THRESHOLD, 2**30)
    libc.mallopt(M_MMAP_THRESHOLD, 2**25)

style, path, (F, N, K, sweeps) = sys.argv[1], sys.argv[2], map(int, sys.argv[3:7])
X, W, H = np.split(np.fromfile(path).astype(np.float32 if style == "tuned" else float), [F * N, F * (N + K)])
X, W, H = X.reshape(F, N), W.reshape(F, K), H.reshape(K, N)
rng = np.random.Generator(np.random.SFC64(1))
BLOCK = max(1, 32768 // N)
buffers = np.empty((5, BLOCK, N), np.float32)


def update_rows(k, rows):
    """Draws q = |c|²/(wh) and then w for these rows; returns their part in the update of h."""
    w = W[rows, k].copy()
    total, gain, m, s, u = buffers[:, : len(w)]
    np.matmul(W[rows], H, out=total)
    np.multiply(w[:, None], H[k], out=gain)
    gain /= total
    np.divide(X[rows], total, out=m)
    m *= gain
    rng.random(out=s, dtype=np.float32)
    np.log(np.subtract(1, s, out=s), out=s)
    gain -= 1
    s *= gain
    rng.random(out=u, dtype=np.float32)
    u *= np.float32(np.pi)
    np.cos(u, out=u)
    root = np.multiply(m, s, out=total)
    u *= np.sqrt(np.abs(root, out=root), out=root)
    m += s
    m += u
    m += u
    W[rows, k] = (1 + w * (m @ np.ones(N, np.float32))) / rng.standard_gamma(1 + N, len(w))
    return (w / W[rows, k]) @ m


def update_tuned(k):
    return sum(update_rows(k, slice(first, first + BLOCK)) for first in range(0, F, BLOCK))


def update_plain(k):
    w = W[:, k].copy()
    total = W @ H
    gain = np.outer(w, H[k]) / total
    m = gain * X / total
    s = (1 - gain) * rng.standard_exponential((F, N))
    q = m + s + 2 * np.sqrt(np.abs(m * s)) * np.cos(np.pi * rng.random((F, N)))
    W[:, k] = (1 + w * q.sum(axis=1)) / rng.standard_gamma(1 + N, F)
    return (w / W[:, k]) @ q


update = {"plain": update_plain, "tuned": update_tuned}[style]
seconds = []
for _ in range(sweeps):
    before = time.process_time()
    for k in range(K):
        H[k] = (1 + H[k] * update(k)) / rng.standard_gamma(1 + F, N)
    seconds.append(time.process_time() - before)
ratio = X.astype(float) / (W @ H)
print(np.median(seconds), np.mean(ratio - np.log(ratio) - 1))
