"""The shadow riskless rate: the interest rate implied by a market of risky assets alone."""

from srrlib._version import __version__
from srrlib.datasets import load_dataset
from srrlib.errors import DataError, DataWarning, ParameterError, SrrError
from srrlib.estimation import estimate
from srrlib.prices import read_prices
from srrlib.result import Result
from srrlib.selection import select_by_percentile
from srrlib.simulation import Market, simulate
from srrlib.sweeps import sweep

__all__ = [
    "DataError",
    "DataWarning",
    "Market",
    "ParameterError",
    "Result",
    "SrrError",
    "__version__",
    "estimate",
    "load_dataset",
    "read_prices",
    "select_by_percentile",
    "simulate",
    "sweep",
]
