"""`pedway measure` beside PedPy, and on a week. Run it through scripts/bench-measure."""

import argparse
import json
import os
import sys
import time
from pathlib import Path

import duckdb
from against_pedpy import CASES, COLUMNS, compare
from tools import DATA, peak_mb, print_row, scratch_folder, start_table

LEAST_RATIO = 20
MOST_MB = 1000

LANES = 12
FRAMES_IN_VIEW = 120
EVENINGS = 7
# 2019-10-24 18:00 UTC, so that the clocks change within the week.
START_MICROS = 1_571_940_000_000_000

WEEK_SITE = """
timezone = "Europe/Amsterdam"
area = { x = [0, 5], y = [0, 6] }
line = [{ name = "middle", points = [[2.5, 0], [2.5, 6]] }]
zone = [{ name = "centre", polygon = [[1.5, 1], [3.5, 1], [3.5, 5], [1.5, 5]] }]
route = [
    { name = "west", zone = [[-1, -1], [1, -1], [1, 7], [-1, 7]] },
    { name = "east", zone = [[4, -1], [6, -1], [6, 7], [4, 7]] },
]
"""


def against_pedpy(folder: Path) -> bool:
    start_table("Whole real files", [*COLUMNS, "pedway (s)", "PedPy (s)", "Ratio"])
    ours = theirs = 0.0
    for case in CASES:
        it = compare(case, DATA / "trajectories" / case.file, folder)
        ours, theirs = ours + it.our_secs, theirs + it.their_secs
        print_row(
            [*it.cells, f"{it.our_secs:.2f}", f"{it.their_secs:.1f}", round(it.their_secs / it.our_secs)]
        )
    print(f"\nIn all, pedway takes {ours:.2f} s and PedPy {theirs:.1f} s: {theirs / ours:.0f} times as long.")
    return theirs / ours >= LEAST_RATIO


def write_week(path: Path, rows: int) -> int:
    """Evenings of two-way traffic at 30 Hz, in at least so many rows. Gives how many people walk."""
    # In each round, one person walks down each lane.
    rounds = -(-rows // (EVENINGS * FRAMES_IN_VIEW * LANES))
    evening = rounds * FRAMES_IN_VIEW
    duckdb.sql("set enable_progress_bar = false")
    duckdb.sql(f"""
        copy (
            with places as (
                select i // {LANES} as tick, i % {LANES} as lane, 1 - 2 * (lane % 2) as way,
                    tick // {FRAMES_IN_VIEW} * {LANES} + lane as id,
                    tick // {evening} * 86400 * 30 + tick % {evening} as frame,
                    tick % {FRAMES_IN_VIEW} - {(FRAMES_IN_VIEW - 1) / 2} as past_middle,
                    (2.5 + way * past_middle * (0.034 + id % 7 / 1000))::decimal(9, 6) as x,
                    (0.25 + lane / 2 + 0.2 * sin(id + tick / 20))::decimal(9, 6) as y
                from range({EVENINGS * evening * LANES}) as rows(i)
            )
            select strftime(make_timestamp({START_MICROS} + frame * 100000 // 3), '%x %X.%f') as time,
                id as tracked_object, x, y, x as x_sav, y as y_sav, (way * 1.1)::decimal(9, 6) as vx_sav,
                0::decimal(9, 6) as vy_sav, frame, 1.7::decimal(9, 6) as height,
                if(way > 0, 'east', 'west') as route, 0 as interpolated
            from places
        ) to '{path}' (header)
    """)
    return EVENINGS * rounds * LANES


def on_a_week(folder: Path, rows: int) -> bool:
    week, site, out = folder / "week.csv", folder / "week.toml", folder / "week"
    people = write_week(week, rows)
    site.write_text(WEEK_SITE)
    start = time.perf_counter()
    megabytes = peak_mb(os.environ["PEDWAY"], "measure", week, "--site", site, "--out", out)
    secs = time.perf_counter() - start

    summary = json.loads((out / "summary.json").read_text())
    line, each_way = summary["lines"]["middle"], people // 2
    counts = [*summary["destinations"].values(), line["forward"], line["backward"]]
    if counts != [each_way] * 4:
        sys.exit(f"{each_way} people went each way, but pedway counts {counts}")
    start_table("A generated week", ["Rows", "People", "Time (s)", "Peak memory (MB)"])
    print_row([summary["rows"], summary["people"], f"{secs:.1f}", round(megabytes)])
    return megabytes < MOST_MB


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=22_000_000, help="the size of the week")
    rows = parser.parse_args().rows
    with scratch_folder(None) as folder:
        is_fast = against_pedpy(folder)
        is_small = rows == 0 or on_a_week(folder, rows)
    if not (is_fast and is_small):
        sys.exit(f"the aim is {LEAST_RATIO} times PedPy's speed, and under {MOST_MB} MB")


if __name__ == "__main__":
    main()
