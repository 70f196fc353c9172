from pathlib import Path

import matplotlib
import pytest
from hypothesis import settings

import srrlib

matplotlib.use("agg")
settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    """Vendors' prices, which the project may not ship, in a folder beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the vendors' prices are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def us20():
    return srrlib.load_dataset("us20")
