"""Reading, cleaning and checking prices.

Data moves one way through the modules::

    sources → grids → tables ┐
                      frames ┴→ layout → histories → cleaning → usable, checks

``reader`` drives them, and ``words``, ``dates`` and ``numbers`` know how things are spelled.
"""

from srrlib.prices.dates import periods_per_year
from srrlib.prices.findings import Finding, Reading
from srrlib.prices.options import ReadOptions
from srrlib.prices.reader import as_table, load, read_prices, read_series
from srrlib.prices.usable import require_usable
from srrlib.prices.writing import write_prices

__all__ = [
    "Finding",
    "ReadOptions",
    "Reading",
    "as_table",
    "load",
    "periods_per_year",
    "read_prices",
    "read_series",
    "require_usable",
    "write_prices",
]
