"""Seeded models for the tests of crossover."""

import numpy as np
import scipy.sparse as sp

from inroad import Model


def degenerate(seed, spread=0):
    """A model and its optimum. It has every kind of limit, ties, and often dependent rows and columns.

    Rows and columns are scaled at random by up to 10**spread either way.
    """
    rng = np.random.default_rng(seed)
    m, n = rng.integers(0, 40), rng.integers(1, 50)
    A = rng.integers(-3, 4, (m, n)) * (rng.random((m, n)) < rng.choice([0.1, 0.3, 0.9]))
    if m > 3 and rng.random() < 0.5:
        A[0] = A[1] + A[2]
    if n > 3 and rng.random() < 0.5:
        A[:, 0] = A[:, 1]
    x = rng.integers(-3, 4, n)
    values = np.concatenate((x, A @ x))
    lower = values - rng.choice([0, 0, 1, 3, np.inf], n + m)
    upper = values + rng.choice([0, 1, 2, np.inf, np.inf], n + m)
    z = rng.integers(-2, 3, n + m) * (rng.random(n + m) < rng.choice([0, 0.3, 1]))
    z *= np.where(z > 0, lower, upper) == values
    sign = -1 if seed % 2 else 1
    c = sign * (z[:n] + z[n:] @ A)
    r, s = 10 ** rng.uniform(-spread, spread, m), 10 ** rng.uniform(-spread, spread, n)
    limits = lower[n:] * r, upper[n:] * r, lower[:n] / s, upper[:n] / s
    return Model(c * s, r[:, None] * A * s, *limits, maximize=sign < 0), c @ x


def generic(seed, m=9, n=12):
    """A model with one optimal basis, which has every kind of row and column."""
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(m, n)) * 10 ** rng.uniform(-1, 1, (m, 1)) * 10 ** rng.uniform(-1, 1, n)
    x = rng.normal(size=n)
    values = np.concatenate((x, A @ x))
    lower, upper = values - rng.uniform(0.1, 2, n + m), values + rng.uniform(0.1, 2, n + m)
    kind = rng.choice(["lower", "upper", "both", "fixed", "free"], n + m, p=[0.3, 0.3, 0.25, 0.1, 0.05])
    lower[np.isin(kind, ["upper", "free"])] = -np.inf
    upper[np.isin(kind, ["lower", "free"])] = np.inf
    lower[kind == "fixed"] = upper[kind == "fixed"] = values[kind == "fixed"]
    z = rng.uniform(0.1, 1, n + m) * (1.0 * np.isfinite(lower) * rng.uniform(0.5, 1, n + m) - 0.7 * np.isfinite(upper))
    sign = -1 if seed % 2 else 1
    return Model(sign * (z[:n] + z[n:] @ A), A, lower[n:], upper[n:], lower[:n], upper[:n], maximize=sign < 0)


def transport(costs, supply, demand):
    sources, sinks = costs.shape
    A = sp.vstack([sp.kron(sp.eye(sources), np.ones((1, sinks))), sp.kron(np.ones((1, sources)), sp.eye(sinks))])
    amounts = np.concatenate((supply, demand))
    return Model(costs.ravel(), A, amounts, amounts)
