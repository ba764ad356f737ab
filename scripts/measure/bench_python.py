"""The Python package beside the program, and beside pandas. Run it through scripts/bench-python."""

import argparse
import os
import shutil
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median
from typing import NamedTuple

import pandas as pd
from bench_measure import write_week
from installed import built_wheel, install, require_same_files
from tools import Word, peak_mb, pedway, print_row, run, scratch_folder, start_table

MOST_OVERHEAD = 0.05
LEAST_LOAD_RATIO = 2

REPLAY = "import sys, pedway; pedway.replay(sys.argv[1], out=sys.argv[2], progress=True)"
LOADERS = {
    "`pedway.read_trajectories`": "pedway.read_trajectories(path)",
    "`pandas.read_csv`": "pd.read_csv(path)",
    "`pandas.read_csv`, parsing the times": "pd.read_csv(path, parse_dates=['time'])",
    "`pandas.read_csv`, with the pyarrow reader": "pd.read_csv(path, engine='pyarrow')",
}
IMPORTS = "import sys, pandas as pd, pedway; path = sys.argv[1]"
TIMED = f"""{IMPORTS}
import resource, time
start = time.perf_counter()
rows = {{}}
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000)
"""
COMPARISON = f"""{IMPORTS}
ours, theirs = pedway.read_trajectories(path), pd.read_csv(path, engine="pyarrow")
assert list(ours) == list(theirs), (list(ours), list(theirs))
for name in ours:
    pd.testing.assert_series_equal(ours[name].astype(theirs[name].dtype), theirs[name], check_exact=True)
print(len(ours))
"""


class Timing(NamedTuple):
    fastest_secs: float
    median_secs: float
    peak_mb: float

    def cells(self) -> list[str]:
        return [f"{self.fastest_secs:.2f}", f"{self.median_secs:.2f}", f"{self.peak_mb:,.0f}"]


COLUMNS = ["", "Fastest, s", "Median, s", "Peak memory, MB"]


def race(contenders: Sequence[Callable[[], tuple[float, float]]], runs: int) -> list[Timing]:
    """Each gives seconds and megabytes. They take turns, so that a slow spell falls on all alike."""
    results: list[list[tuple[float, float]]] = [[] for _ in contenders]
    for turn, place in product(range(runs), range(len(contenders))):
        index = (turn + place) % len(contenders)
        results[index].append(contenders[index]())
    columns = (zip(*own, strict=True) for own in results)
    return [Timing(min(secs), median(secs), max(megabytes)) for secs, megabytes in columns]


def replay_once(command: list[Word], out: Path) -> tuple[float, float]:
    shutil.rmtree(out, ignore_errors=True)
    start = time.perf_counter()
    megabytes = peak_mb(*command, out)
    return time.perf_counter() - start, megabytes


def load_once(python: Path, loader: str, file: Path) -> tuple[float, float]:
    secs, megabytes = run(python, "-c", TIMED.format(loader), file).split()
    return float(secs), float(megabytes)


def replays(programs: Path, folder: Path, secs: int, runs: int) -> bool:
    recording, outs = folder / "crowd.mcap", [folder / f"out-{index}" for index in range(3)]
    pedway("simulate", "--people", 35, "--secs", secs, "--seed", 6, "--out", recording)
    os.sync()
    commands: dict[str, list[Word]] = {
        "The program": [os.environ["PEDWAY"], "replay", recording, "--out"],
        "`pedway.replay`, with its bar": [programs / "python", "-c", REPLAY, recording],
        "The wheel's command": [programs / "pedway", "replay", recording, "--out"],
    }
    timings = race([partial(replay_once, *it) for it in zip(commands.values(), outs, strict=True)], runs)
    for out in outs[1:]:
        require_same_files(out, outs[0])
    start_table(
        f"Replaying {secs} s of 8 rendered cameras; the whole process", [*COLUMNS, "Over the program"]
    )
    overheads = [it.fastest_secs / timings[0].fastest_secs - 1 for it in timings]
    for name, timing, overhead in zip(commands, timings, overheads, strict=True):
        print_row([name, *timing.cells(), f"{overhead:+.1%}"])
    recording.unlink()
    return max(overheads) <= MOST_OVERHEAD


def loads(programs: Path, folder: Path, rows: int, runs: int) -> bool:
    week, python = folder / "week.csv", programs / "python"
    write_week(week, rows)
    os.sync()
    loaded = int(run(python, "-c", COMPARISON, week))
    timings = race([partial(load_once, python, it, week) for it in LOADERS.values()], runs)
    title = f"Loading {loaded:,} generated rows, {week.stat().st_size / 1e9:.1f} GB; the call"
    start_table(title, [*COLUMNS, "Times pedway's"])
    ratios = [it.fastest_secs / timings[0].fastest_secs for it in timings]
    for name, timing, ratio in zip(LOADERS, timings, ratios, strict=True):
        print_row([name, *timing.cells(), f"{ratio:.1f}"])
    return ratios[1] >= LEAST_LOAD_RATIO


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=9, help="how often each is timed")
    parser.add_argument("--secs", type=int, default=120, help="the length of the recording; 0 leaves it out")
    parser.add_argument("--rows", type=int, default=22_000_000, help="the size of the week; 0 leaves it out")
    given = parser.parse_args()
    with scratch_folder(None) as folder:
        programs = install(folder / "venv", built_wheel(), f"pandas=={pd.__version__}")
        is_cheap = given.secs == 0 or replays(programs, folder, given.secs, given.runs)
        is_fast = given.rows == 0 or loads(programs, folder, given.rows, given.runs)
    if not (is_cheap and is_fast):
        sys.exit(
            f"the aim is {MOST_OVERHEAD:.0%} over the program, and {LEAST_LOAD_RATIO} times pandas' speed"
        )


if __name__ == "__main__":
    main()
