import numpy as np

import srrlib
from srrlib import reference


def assert_agree(frame, expected, tolerance=1e-7):
    """Each column to ``tolerance`` of its typical size, or of the value itself where larger."""
    assert set(frame.columns) == set(expected)
    for column, values in expected.items():
        values = np.asarray(values)
        scale = np.maximum(np.abs(values), np.median(np.abs(values)))
        error = np.max(np.abs(frame[column].to_numpy() - values) / scale)
        assert error < tolerance, f"{column} is off by {error:.1e}"


def assert_follows_the_paper(prices, window, **options):
    result = srrlib.estimate(prices, window, **options)
    returns = np.diff(np.log(np.asarray(prices)), axis=0)
    assert_agree(result.to_frame(), reference.moving_window(returns, window, **options))
    return result
