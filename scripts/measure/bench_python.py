"""The Python package beside the program, and beside pandas. Run it through scripts/bench-python."""

import argparse
import os
import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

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
COMPARISON = f"""{IMPORTS}
ours, theirs = pedway.read_trajectories(path), pd.read_csv(path, engine="pyarrow")
assert list(ours) == list(theirs), (list(ours), list(theirs))
for name in ours:
    pd.testing.assert_series_equal(ours[name].astype(theirs[name].dtype), theirs[name], check_exact=True)
print(len(ours))
"""


def race(commands: list[list[Word]], runs: int, before: Callable[[int], None]) -> list[tuple[float, float]]:
    """Median seconds and megabytes. They take turns, so that a slow spell falls on all alike."""

    def once(index: int) -> tuple[float, float]:
        before(index)
        start = time.perf_counter()
        megabytes = peak_mb(*commands[index])
        return time.perf_counter() - start, megabytes

    rounds = [[once(index) for index in range(len(commands))] for _ in range(runs)]
    return [(median(it[0] for it in own), median(it[1] for it in own)) for own in zip(*rounds, strict=True)]


def replays(programs: Path, folder: Path, secs: int, runs: int) -> bool:
    recording, outs = folder / "crowd.mcap", [folder / f"out-{index}" for index in range(3)]
    pedway("simulate", "--people", 35, "--secs", secs, "--seed", 6, "--out", recording)
    commands: dict[str, list[Word]] = {
        "The program": [os.environ["PEDWAY"], "replay", recording, "--out", outs[0]],
        "`pedway.replay`, with its bar": [programs / "python", "-c", REPLAY, recording, outs[1]],
        "The wheel's command": [programs / "pedway", "replay", recording, "--out", outs[2]],
    }
    results = race(list(commands.values()), runs, lambda it: shutil.rmtree(outs[it], ignore_errors=True))
    for out in outs[1:]:
        require_same_files(out, outs[0])
    title = f"Replaying {secs} s of 8 rendered cameras; the whole process"
    start_table(title, ["", "Time (s)", "More than the program", "Peak memory (MB)"])
    overheads = [wall_secs / results[0][0] - 1 for wall_secs, _ in results]
    for name, (wall_secs, megabytes), overhead in zip(commands, results, overheads, strict=True):
        print_row([name, f"{wall_secs:.2f}", f"{overhead:+.1%}", round(megabytes)])
    recording.unlink()
    return max(overheads) <= MOST_OVERHEAD


def loads(programs: Path, folder: Path, rows: int, runs: int) -> bool:
    week, python = folder / "week.csv", programs / "python"
    write_week(week, rows)
    loaded = int(run(python, "-c", COMPARISON, week))
    commands: list[list[Word]] = [[python, "-c", f"{IMPORTS}; {it}", week] for it in LOADERS.values()]
    results = race(commands, runs, lambda _: None)
    title = f"Loading {loaded:,} generated rows, {week.stat().st_size / 1e9:.1f} GB; the whole process"
    start_table(title, ["", "Time (s)", "Times pedway's", "Peak memory (GB)"])
    ratios = [wall_secs / results[0][0] for wall_secs, _ in results]
    for name, (wall_secs, megabytes), ratio in zip(LOADERS, results, ratios, strict=True):
        print_row([name, f"{wall_secs:.1f}", f"{ratio:.1f}", f"{megabytes / 1000:.1f}"])
    return ratios[1] >= LEAST_LOAD_RATIO


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="how many the medians are of")
    parser.add_argument("--secs", type=int, default=180, help="the length of the recording; 0 leaves it out")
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
