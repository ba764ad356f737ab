"""Times pedway, its first release and the baseline on the same rendered frames. Figures are medians."""

import argparse
import json
import os
import shutil
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from tools import (
    RELEASE,
    ROOT,
    SHARED,
    Word,
    peak_mb,
    pedway,
    print_row,
    released_binary,
    run,
    scratch_folder,
    start_table,
)

CORE_STAGES = ("stitch", "detect", "track")


@dataclass(frozen=True)
class Timing:
    """One run, or the median of several. Times are milliseconds per frame set."""

    stage_ms: dict[str, float]
    wall_ms: float
    peak_mb: float

    @property
    def core_ms(self) -> float:
        return sum(self.stage_ms[stage] for stage in CORE_STAGES)


def timed(command: Sequence[Word], out: Path) -> Timing:
    """The whole process, from its start to its exit."""
    shutil.rmtree(out, ignore_errors=True)
    start = time.perf_counter()
    megabytes = peak_mb(*command, "--out", out)
    wall_secs = time.perf_counter() - start
    record = json.loads((out / "run.json").read_text())
    per_set = 1000 / record["frames"]
    stage_ms = {stage: secs * per_set for stage, secs in record["stage_seconds"].items()}
    return Timing(stage_ms, wall_secs * per_set, megabytes)


class Bench:
    def __init__(self, scratch: Path, runs: int) -> None:
        self.scratch, self.runs = scratch, runs

    def recording(self, name: str, secs: float, people: int = 35, grid: str | None = None) -> Path:
        path, flags = self.scratch / name, []
        if grid:
            site = self.scratch / f"{grid}.toml"
            pedway("init", "--grid", grid, "--flow", "+x", "--out", site, "--force")
            flags = ["--site", str(site)]
        if not path.exists():
            pedway("simulate", "--people", people, "--secs", secs, "--seed", 6, "--out", path, *flags)
        return path

    def replay(self, recording: Path, threads: int, portable: bool = False) -> list[Word]:
        environment = ["env", "PEDWAY_PORTABLE=1"] if portable else []
        return [*environment, os.environ["PEDWAY"], "replay", recording, "--threads", threads, "--force"]

    def released_replay(self, recording: Path, threads: int) -> list[Word]:
        # The release cannot read the site that is in today's recordings.
        site = self.scratch / "released.toml"
        site.write_text(run("git", "-C", ROOT, "show", f"{RELEASE}:config/glow-2019.toml"))
        return [released_binary(), "replay", recording, "--site", site, "--threads", threads, "--force"]

    def race(self, *commands: Sequence[Word]) -> list[Timing]:
        """Takes turns, so that a slow spell of the machine falls on all alike."""
        rounds = [
            [timed(command, self.out(index)) for index, command in enumerate(commands)]
            for _ in range(self.runs)
        ]
        return [
            Timing(
                {stage: median(one.stage_ms[stage] for one in runs) for stage in runs[0].stage_ms},
                median(one.wall_ms for one in runs),
                median(one.peak_mb for one in runs),
            )
            for runs in zip(*rounds, strict=True)
        ]

    def out(self, index: int) -> Path:
        return self.scratch / f"out-{index}"

    def mean_people(self, index: int) -> str:
        return f"{pd.read_csv(self.out(index) / 'occupancy.csv').n.mean():.0f}"


def memory_read_ms(runs: int) -> float:
    """The time to pass once over a frame set that is in memory but not in the cache."""
    sets = np.ones((100, 8 * 640 * 480), np.uint16)

    def once() -> float:
        start = time.perf_counter()
        sets.max()
        return (time.perf_counter() - start) * 1000 / len(sets)

    return median(once() for _ in range(runs))


def against_baseline(bench: Bench) -> None:
    images = bench.recording("png", 10)
    script: list[Word] = [sys.executable, SHARED / "baseline" / "baseline.py", "replay", images]
    timings = bench.race(
        bench.replay(images, 1), bench.replay(images, 1, True), bench.released_replay(images, 1), script
    )
    title = f"From PNG on one thread, {bench.mean_people(0)} people in the area; ms per frame set"
    start_table(title, ["Stage", "pedway", "Portable path", RELEASE, "Baseline", "Times the baseline"])
    rows = {stage: [one.stage_ms[stage] for one in timings] for stage in timings[-1].stage_ms}
    rows["stitch + detect + track"] = [one.core_ms for one in timings]
    rows["whole process"] = [one.wall_ms for one in timings]
    for name, times in rows.items():
        print_row([name, *(f"{ms:.2f}" for ms in times), f"{times[-1] / times[0]:.1f}"])
    print_row(["reading the frames from memory", f"{memory_read_ms(bench.runs):.2f}", "", "", "", ""])
    vector, plain = ((bench.out(index) / "trajectories.csv").read_bytes() for index in (0, 1))
    if vector != plain:
        sys.exit("the vector and portable paths gave different trajectories")
    print("\nThe vector and portable paths gave the same bytes.")


def own_format(bench: Bench) -> None:
    short, long = bench.recording("short.mcap", 5), bench.recording("long.mcap", 50)
    cases = [(short, 150, 2), (long, 1500, 2), (long, 1500, 1)]
    replays = (bench.replay, bench.released_replay)
    both = bench.race(*(replay(recording, threads) for recording, _, threads in cases for replay in replays))
    timings, released = both[::2], both[1::2]
    title = f"The whole process from MCAP, {bench.mean_people(2)} people in the area"
    start_table(title, ["Frame sets", "Threads", "Frame sets/s", RELEASE, "Times that", "Peak memory, MB"])
    for (_, sets, threads), ours, theirs in zip(cases, timings, released, strict=True):
        rates = [f"{1000 / timing.wall_ms:.0f}" for timing in (ours, theirs)]
        print_row([sets, threads, *rates, f"{theirs.wall_ms / ours.wall_ms:.2f}", f"{ours.peak_mb:.0f}"])
    print(f"\nTwo threads are {timings[2].wall_ms / timings[1].wall_ms:.2f} times as fast as one.")
    stages = sorted(timings[2].stage_ms.items(), key=lambda stage: -stage[1])
    print("On one thread, in ms per frame set:", ", ".join(f"{name} {ms:.2f}" for name, ms in stages))


def growth(bench: Bench) -> None:
    columns = ["Cameras", "People", "Decode", "Stitch", "Detect", "Track", "Their sum per camera", "Peak, MB"]
    start_table("Growth, from MCAP on one thread; ms per frame set", columns)
    cases = [("4x2", 8, 40), ("8x4", 32, 160), ("10x8", 80, 400), ("10x8", 80, 100), ("10x8", 80, 10)]
    for grid, cameras, people in cases:
        [timing] = bench.race(bench.replay(bench.recording(f"{grid}-{people}.mcap", 2, people, grid), 1))
        stages = [timing.stage_ms[stage] for stage in ("decode", *CORE_STAGES)]
        times = [f"{ms:.2f}" for ms in (*stages, sum(stages) / cameras)]
        print_row([cameras, bench.mean_people(0), *times, f"{timing.peak_mb:.0f}"])


TABLES: dict[str, Callable[[Bench], None]] = {
    "baseline": against_baseline,
    "mcap": own_format,
    "growth": growth,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--runs", type=int, default=5, help="of which the median is taken")
    parser.add_argument("--keep", type=Path, help="keep the recordings (3.5 GB) here, and use them again")
    args = parser.parse_args()
    with scratch_folder(args.keep) as scratch:
        for table in args.tables:
            TABLES[table](Bench(scratch, args.runs))


if __name__ == "__main__":
    main()
