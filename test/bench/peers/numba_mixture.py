"""The mixture rule on the paper's model with its exact autocovariance, in Numba. Its second argument is the nodes as JSON."""
import json
import sys

import numpy as np
from job import D, INITIAL_NOISE, LAG, MA, NOISE_VARIANCE, run
from numba import njit

GAUSSIAN_SUM = json.loads(sys.argv[2])
# A node is its weight, its centre and its variance. The first is the whole prediction, for readings beyond the rest.
NODES = np.array([[1e-7, 0, 1]] + [[*node, GAUSSIAN_SUM["variance"]] for node in GAUSSIAN_SUM["nodes"]])

fast = njit(fastmath=True, error_model="numpy")


@fast
def rule(k, y, g, l, x, v, Pxx, Pxv, Pvv):
    """Works on x = x̂ + L·ξ and v = v̂ + M·ξ + ν, and returns `a` and `W` for (x, v)."""
    L = np.sqrt(Pxx)
    M = Pxv / L
    R, score = Pvv - M * M, (y - v) / Pvv
    w = (1 - l) * (1 - g) * np.exp(-0.5 * (y - v) * score) / np.sqrt(Pvv)
    total, curve = w + l * np.exp(-0.5 * y * y), w * (1 / Pvv - score * score)
    a0, a1, W00, W01, W11 = w * M * score, w * score, M * M * curve, M * curve, curve
    for n in range(len(NODES)):
        mu, narrow = NODES[n, 1], NODES[n, 2]
        angle = 0.2 * np.pi * (k + 1) + MA * (x + L * mu)
        G, r = M - MA * L * np.sin(angle), y - np.cos(angle) - v - M * mu
        Z = narrow * G
        precision = 1 / (Z * G + R)
        score = precision * r
        w = (1 - l) * g * NODES[n, 0] * np.sqrt(precision) * np.exp(-0.5 * r * score)
        mean = mu + Z * score
        total, a0, a1 = total + w, a0 + w * mean, a1 + w * score
        W00 += w * (Z * Z * precision + 1 - narrow - mean * mean)
        W01 += w * (Z * precision - mean * score)
        W11 += w * (precision - score * score)
    a0, a1 = a0 / total, a1 / total
    W00, W01, W11 = W00 / total + a0 * a0, W01 / total + a0 * a1, W11 / total + a1 * a1
    return (a0 - M * a1) / L, a1, (W00 - 2 * M * W01 + M * M * W11) / Pxx, (W01 - M * W11) / L, W11


@fast
def solve(g, l, worlds):
    steps, _, runs = worlds.shape
    sums = np.zeros((2, 2, steps))
    # The state (x_k, v_k, x_{k-1}, x_{k-2}) gives the smoother as part of the filter.
    u, P, A, WK = np.zeros(4), np.zeros((4, 4)), np.zeros((4, 2)), np.zeros((4, 2))
    for i in range(runs):
        u[:], P[:] = 0, 0
        P[1, 1] = INITIAL_NOISE
        for k in range(steps):
            y = worlds[k, 3 if worlds[k, 5, i] < l else 1 if worlds[k, 4, i] < g else 2, i]
            u[0], u[1], u[2], u[3] = -0.1 * u[0] + 0.5 * u[2], D * u[1], u[0], u[2]
            for r in range(4):
                P[r, 0], P[r, 1], P[r, 2], P[r, 3] = -0.1 * P[r, 0] + 0.5 * P[r, 2], D * P[r, 1], P[r, 0], P[r, 2]
            for c in range(4):
                P[0, c], P[1, c], P[2, c], P[3, c] = -0.1 * P[0, c] + 0.5 * P[2, c], D * P[1, c], P[0, c], P[2, c]
            P[0, 0] += 0.25
            P[1, 1] += NOISE_VARIANCE
            a0, a1, W00, W01, W11 = rule(k, y, g, l, u[0], u[1], P[0, 0], P[0, 1], P[1, 1])
            for r in range(4):
                A[r, 0], A[r, 1] = P[r, 0], P[r, 1]
                WK[r, 0], WK[r, 1] = W00 * A[r, 0] + W01 * A[r, 1], W01 * A[r, 0] + W11 * A[r, 1]
                u[r] += A[r, 0] * a0 + A[r, 1] * a1
            for r in range(4):
                for c in range(r, 4):
                    P[c, r] = P[r, c] = P[r, c] - A[r, 0] * WK[c, 0] - A[r, 1] * WK[c, 1]
            sums[0, 0, k] += (worlds[k, 0, i] - u[0]) ** 2
            sums[0, 1, k] += (worlds[k - LAG, 0, i] - u[3]) ** 2
            sums[1, 0, k] += P[0, 0]
            sums[1, 1, k] += P[3, 3]
    return sums


run(sys.argv[1], solve, warm_up=True)
