"""The package's types, as mypy sees them from a user's program."""

import subprocess
import sys
from pathlib import Path

import pytest
from support import DOCS

# An `ignore` that is not needed is an error, so each of these lines must be one that mypy refuses.
PROGRAM = """
from typing import assert_type

import numpy as np
import pandas as pd

import pedway

dataset = pedway.replay("evening.mcap", out="evening", site=pedway.Site.glow())
assert_type(dataset.trajectories, pd.DataFrame)
assert_type(pedway.measure([dataset, dataset.trajectories], out="report").figure("plan").svg, str)
assert_type(pedway.model(pedway.fit(dataset).site), pd.DataFrame)
assert_type(pedway.cluster.replay(["a.mcap"], out="all").skipped[0].name, str)
pipeline = pedway.Pipeline("site.toml")
assert_type(pipeline.push([np.zeros((4, 4), np.uint16)]).routes, dict[str, int])

pedway.replay("evening.mcap")  # type: ignore[call-arg]
pedway.read_trajectories("walks.txt", unit="furlong")  # type: ignore[arg-type]
pedway.measure(7, "report")  # type: ignore[arg-type]
pedway.analyze(dataset, "study", refine=True)  # type: ignore[arg-type]
metres = np.zeros((4, 4), np.float32)
pipeline.push([metres])  # type: ignore[list-item]
dataset.trajectory  # type: ignore[attr-defined]
pedway.relay  # type: ignore[attr-defined]
"""


@pytest.fixture
def checked(tmp_path_factory, monkeypatch):
    """Runs a module of mypy. The tests share a cache, as pandas' types take long to read."""
    monkeypatch.setenv("MYPY_CACHE_DIR", str(tmp_path_factory.getbasetemp() / "mypy"))

    def check(*arguments):
        done = subprocess.run([sys.executable, "-m", *arguments], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    return check


def test_mypy_accepts_the_example_and_refuses_misuse(checked):
    Path("program.py").write_text(PROGRAM)
    checked("mypy", "--strict", "program.py", DOCS / "examples" / "stream_frames.py")


def test_the_stubs_are_those_of_the_extension(checked):
    checked("mypy.stubtest", "pedway._native")
