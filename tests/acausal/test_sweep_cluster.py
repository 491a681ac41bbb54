"""Sweeps on a real Dask cluster: two worker processes on the loopback interface, each with an empty build cache."""

import os

import numpy as np
import pandas
import pytest
from click.testing import CliRunner

from acausal import Parameter, der
from systems.cli import main
from tests.models import model

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def caches(tmp_path_factory):
    return [tmp_path_factory.mktemp("cache") for _ in range(2)]


@pytest.fixture(scope="module")
def client(caches, tmp_path_factory):
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    worker = {"host": "127.0.0.1", "nthreads": 1, "local_directory": str(tmp_path_factory.mktemp("dask"))}
    workers = {
        k: {"cls": distributed.Nanny, "options": {**worker, **local, "env": {"ACAUSAL_CACHE": str(cache)}}}
        for k, cache in enumerate(caches)
    }
    scheduler = {"cls": distributed.Scheduler, "options": {**local, "port": 0}}
    with distributed.SpecCluster(workers, scheduler) as cluster, distributed.Client(cluster) as client:
        client.wait_for_workers(2)
        yield client


def test_each_worker_builds_once(client, caches):
    m = model(lambda s: [s.T * der(s.x) == -s.x], "compiled", T=Parameter(default=1, min=0.001), x=1)
    figures = {"end": "x", "process": lambda _: os.getpid(), "build": lambda result: id(result._executable)}
    table = m.sweep(1, figures, grid={"T": np.linspace(0, 2, 300)}, executor=client)
    assert "below its minimum" in table["error"][0]
    done = table[1:]
    assert done["end"].to_numpy() == pytest.approx(np.exp(-1 / done["T"].to_numpy()), abs=1e-5)
    assert os.getpid() not in set(done["process"])
    assert list(done.groupby("process")["build"].nunique()) == [1, 1]
    assert all(len(list(cache.glob("*/*"))) >= 2 for cache in caches)  # the runtime and the model


def test_command_line(client, tmp_path):
    tables = []
    for where in (["--scheduler", client.scheduler.address], ["--workers", "1"]):
        arguments = ["sweep", "motor-start", "--grid", "load.J=0:0.1:4", "--stop", "0.1", "-o", str(tmp_path / "t.csv")]
        assert CliRunner().invoke(main, arguments + where, catch_exceptions=False).exit_code == 0
        tables.append(pandas.read_csv(tmp_path / "t.csv"))
    pandas.testing.assert_frame_equal(*tables)
    assert tables[0]["final(speed)"].is_monotonic_decreasing
