"""Fieller's confidence set for ν = b_N / a_N, a ratio whose denominator may be near zero.

The set holds each ν at which b_N − ν a_N cannot be told from zero. Sampling error moves both the
means and the eigenvector, and to first order day t contributes α_t − ν β_t to it.
"""

import numpy as np
from scipy.special import ndtri

from srrlib.core import Array, Spectra, windows
from srrlib.core.parallel import run_all, spans

#: Beyond this ratio of assets to returns, the measured coverage falls short.
MOST_ASSETS_PER_RETURN = 0.1


def moving_moments(returns: Array, window: int, drift: str, workers: int | None) -> Array:
    """For each window a_N, b_N, Var a_N, Cov(a_N, b_N) and Var b_N: shape (T, 5)."""

    def work(rows: slice) -> list[Array]:
        block = returns[rows.start : rows.stop + window - 1]
        spectra, vectors = windows.decompose(block, window, drift)
        return [
            _moments(block[t : t + window], spectra.at(t), vectors[t], drift)
            for t in range(len(vectors))
        ]

    tasks = spans(len(returns) - window + 1, windows.block_length(returns.shape[1]))
    return np.concatenate(run_all(work, tasks, workers, "confidence sets"))


def moments(sample: Array, drift: str = "log") -> Array:
    """The same for one window: shape (5,)."""
    return _moments(sample, *windows.decompose_one(sample, drift), drift)


def _moments(sample: Array, spectrum: Spectra, vectors: Array, drift: str) -> Array:
    variances, a, b = spectrum
    # A tie for the least variance leaves w_N undetermined; the floor makes the set the whole line.
    gaps = np.minimum(variances[-1] - variances[:-1], -1e-16 * variances[0])
    tilts = np.stack([a[:-1], b[:-1]]) / gaps @ vectors[:, :-1].T
    projected = np.vstack([vectors[:, -1], tilts]) @ sample.T
    component, tilt_a, tilt_b = projected - projected.mean(axis=1, keepdims=True)
    beta, alpha = component * tilt_a, component * (1 + tilt_b)
    if drift == "arithmetic":
        squares = (sample - sample.mean(axis=0)) ** 2 @ vectors[:, -1] / 2
        alpha += squares - squares.mean()
    scale = len(sample) * (len(sample) - 1)
    return np.array(
        [a[-1], b[-1], beta @ beta / scale, alpha @ beta / scale, alpha @ alpha / scale]
    )


def confidence_sets(rows: Array, level: float) -> tuple[Array, Array, np.ndarray]:
    """Solve (b − ν a)² ≤ z² Var(b − ν a) for each row of moments: lower, upper and kind.

    An ``interval`` lies between the bounds, ``rays`` outside them, and a ``line`` has none.
    """
    a, b, var_a, cov, var_b = np.atleast_2d(rows).T
    z2 = ndtri((1 + level) / 2) ** 2
    # Expanding about the estimate keeps a very narrow interval accurate.
    with np.errstate(divide="ignore", invalid="ignore"):
        centre = np.where(a * a > z2 * var_a, b / a, 0.0)
        residual = b - centre * a
        square = a * a - z2 * var_a
        half_linear = a * residual - z2 * (cov - centre * var_a)
        constant = residual**2 - z2 * (var_b - 2 * centre * cov + centre**2 * var_a)
        discriminant = half_linear**2 - square * constant
        root = np.sqrt(np.maximum(discriminant, 0))
        bounds = centre + np.sort([(half_linear - root) / square, (half_linear + root) / square], 0)
    kind = np.where(square > 0, "interval", np.where(discriminant > 0, "rays", "line"))
    line = kind == "line"
    return np.where(line, -np.inf, bounds[0]), np.where(line, np.inf, bounds[1]), kind


def contains(lower: Array, upper: Array, kind: np.ndarray, value: float | Array) -> np.ndarray:
    outside = (value <= lower) | (value >= upper)
    return np.where(kind == "rays", outside, (lower <= value) & (value <= upper))
