"""The rules that limit how fast a series may move. Each starts on its first row."""

import numpy as np

from srrlib.core import Array, Spectra


def limit_steps(series: Array, limit: float | Array, rule: str) -> Array:
    """Follow ``series``, shape (T, K), moving by at most ``limit`` a row.

    Under the ``"relative"`` rule, the paper's, ``limit`` is a fraction of the previous value.
    """
    out = series.copy()
    previous = out[0]
    for today in out[1:]:
        if rule == "absolute":
            np.minimum(today, previous + limit, out=today)
            np.maximum(today, previous - limit, out=today)
        else:
            up = np.minimum(today, (1 + limit) * previous)
            today[:] = np.where(today >= previous, up, np.maximum(today, (1 - limit) * previous))
        previous = today
    return out


def limit_growth(positive: Array, epsilon: float) -> Array:
    """The relative rule for one positive series. Python floats beat NumPy at this size."""
    out = positive.tolist()
    for t in range(1, len(out)):
        out[t] = max(min(out[t], (1 + epsilon) * out[t - 1]), (1 - epsilon) * out[t - 1])
    return np.array(out)


def penalized(spectra: Spectra, first: float, gamma_nu: Array, gamma_sigma: Array) -> Array:
    """Minimize ‖Φz − μ‖² + γ_ν (z_1 − yesterday's z_1)² + γ_σ Σ_{k>1} z_k² on each day.

    For a given z_1, each other z_k is a ridge regression on one row. Putting those back leaves a
    weighted mean for z_1. ``first`` stands in for the day before the first.
    """
    variances, a, b = spectra
    kept, ridge = variances[:, :-1], gamma_sigma[:, None]
    weights = np.column_stack([ridge / (kept + ridge), np.ones(len(a))]) * a
    pulls, strengths = np.vecdot(weights, b), np.vecdot(weights, a)
    nu, previous = np.empty(len(a)), first
    for t in range(len(a)):
        nu[t] = previous = (pulls[t] + gamma_nu[t] * previous) / (strengths[t] + gamma_nu[t])
    sigma = np.sqrt(kept) * (nu[:, None] * a - b)[:, :-1] / (kept + ridge)
    return np.column_stack([nu, sigma])
