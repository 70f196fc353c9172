import joblib
import pandas as pd
import pytest
from distributed import Client, LocalCluster, get_task_stream

import srrlib

GROUPS = {name: srrlib.simulate(4, 200, noise=0.01, seed=len(name)).prices for name in ("a", "bb")}


def assert_is_each_estimate(frame):
    assert len(frame) == 2 * (101 + 51)
    for (name, window), part in frame.groupby(["group", "window"]):
        expected = srrlib.estimate(GROUPS[name], window, epsilon=0.01).to_frame()
        pd.testing.assert_frame_equal(part.droplevel([0, 1]), expected, check_freq=False)


def test_a_sweep_is_its_estimates():
    assert_is_each_estimate(srrlib.sweep(GROUPS, [100, 150], epsilon=0.01))


def test_the_same_call_runs_on_a_dask_cluster():
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        LocalCluster(n_workers=2, **local) as cluster,
        Client(cluster),
        get_task_stream() as stream,
        joblib.parallel_config(backend="dask"),
    ):
        frame = srrlib.sweep(GROUPS, [100, 150], epsilon=0.01)
    assert any("estimate_case" in str(task["key"]) for task in stream.data)
    assert_is_each_estimate(frame)


def test_a_failure_names_its_case():
    with pytest.raises(srrlib.DataError, match="Group 'a', window 500: Too few rows"):
        srrlib.sweep({"a": GROUPS["a"]}, [100, 500])
