"""Reading, cleaning and checking prices."""

from typing import Any

import numpy as np
import pandas as pd

from srrlib.datasets import DATASETS, load_dataset
from srrlib.errors import DataError
from srrlib.files import replacing
from srrlib.prices.findings import Finding, Reading
from srrlib.prices.options import ReadOptions, parse_period

__all__ = ["Finding", "ReadOptions", "Reading"]


def as_table(data: Any) -> pd.DataFrame:
    return pd.DataFrame(data).astype(float).rename(columns=str).rename_axis("date").sort_index()


def require_usable(prices: pd.DataFrame) -> None:
    values = prices.to_numpy()
    for row, column in np.argwhere(~(np.isfinite(values) & (values > 0)))[:1]:
        raise DataError(f"{prices.columns[column]} has no positive price on {prices.index[row]}.")


def periods_per_year(index: pd.Index) -> float:
    return 252.0


def _read(path: Any) -> pd.DataFrame:
    return pd.read_csv(path, index_col=0, parse_dates=True, float_precision="round_trip")


def load(
    source: Any, options: ReadOptions = ReadOptions(), *, start=None, end=None, window: int = 0
) -> Reading:
    if isinstance(source, list | tuple):
        (source,) = source
    if not isinstance(source, pd.DataFrame | np.ndarray):
        source = load_dataset(str(source)) if str(source) in DATASETS else _read(source)
    first, last = parse_period(start, end)
    table = as_table(source).loc[:last]
    table = table[list(options.assets or table.columns)].drop(columns=list(options.exclude))
    if first is not None:
        table = table.iloc[max(0, table.index.searchsorted(first) - window) :]
    require_usable(table)
    return Reading(table, ())


def read_prices(source: Any, *, start=None, end=None, **options: Any) -> pd.DataFrame:
    return load(source, ReadOptions(**options), start=start, end=end).prices


def read_series(path: Any, options: ReadOptions = ReadOptions()) -> pd.Series:
    return as_table(_read(path)).iloc[:, 0].dropna()


def write_prices(frame: pd.DataFrame, path: Any) -> None:
    with replacing(path) as scratch:
        frame.to_csv(scratch)
