"""`pedway analyze` beside pandas. Run it through scripts/bench-analysis."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Literal, cast

import numpy as np
import pandas as pd
from tools import ROOT

ROUTE_BOUNDARY_Y_M = 5.24
COUNTERFLOW_M = 0.25
DECORRELATION = np.timedelta64(4, "s")

Engine = Literal["c", "pyarrow"]


def refined(path: str, engine: str) -> tuple[pd.DataFrame, int]:
    """The rows that the paper's rules keep, and the number of trajectories."""
    columns = ["time", "tracked_object", "x_sav", "y_sav", "vx_sav", "vy_sav"]
    rows = pd.read_csv(path, usecols=columns, parse_dates=["time"], engine=cast(Engine, engine))
    rows["speed"] = np.hypot(rows.vx_sav, rows.vy_sav)
    tracks = rows.groupby("tracked_object").agg(
        slowest=("speed", "min"),
        fastest=("speed", "max"),
        mean=("speed", "mean"),
        first_x=("x_sav", "first"),
        last_x=("x_sav", "last"),
        last_y=("y_sav", "last"),
    )
    steady = (tracks.slowest >= 0.05) & (tracks.fastest <= 2.9)
    tracks = tracks[steady & tracks["mean"].between(0.15, 1.5)]
    rows = rows[rows.tracked_object.isin(tracks.index)]

    against = tracks.index[tracks.last_x - tracks.first_x > COUNTERFLOW_M]
    meetings = rows[rows.time.isin(rows.time[rows.tracked_object.isin(against)])]
    met_at = rows.tracked_object.map(meetings.groupby("tracked_object").time.min())
    dropped = rows.tracked_object[rows.time.isin(rows.time[rows.time >= met_at])].unique()
    rows = rows[~rows.time.isin(rows.time[rows.tracked_object.isin(dropped)])]
    on_b = rows.tracked_object.map(tracks.last_y >= ROUTE_BOUNDARY_Y_M)
    return rows.assign(on_b=on_b), len(tracks) - len(dropped)


def with_pandas(path: str, engine: str) -> dict[str, float]:
    rows, kept = refined(path, engine)
    by_frame = rows.groupby("time").on_b
    frames = by_frame.agg(n="size", n_b="sum")
    n, n_b = by_frame.transform("size"), by_frame.transform("sum")
    rows = rows.assign(n=n, n_path=n_b.where(rows.on_b, n - n_b))

    times, chosen = frames.index.to_numpy(), [0]
    while (later := times.searchsorted(times[chosen[-1]] + DECORRELATION)) < len(times):
        chosen.append(later)
    split = frames.iloc[chosen].groupby("n").n_b.agg(["mean", "size"])

    local = rows.groupby(["on_b", "n_path"]).speed.agg(["mean", "std", "size"]).reset_index()
    slope, v0 = np.polyfit(local.n_path, local["mean"], 1, w=np.sqrt(local["size"]))
    whole = rows.groupby(["on_b", "n"]).speed.mean().reset_index()
    return {
        "trajectories_kept": kept,
        "frames_used": len(frames),
        "frames_decorrelated": len(chosen),
        "n_max": int(whole.n.max()),
        "n_star": int(split.index[(split["mean"] >= 1) & (split["size"] >= 5)][0]),
        "v0": float(v0),
        "kappa": float(-slope),
    }


def timed(name: str, command: list[str]) -> tuple[float, bytes]:
    """Prints the time and peak memory of a command. Returns the time and its output."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.PIPE)
    assert child.stdout is not None
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    secs, cpu_secs = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    if status != 0:
        sys.exit(f"{name} failed")
    megabytes = usage.ru_maxrss * 1024 / 1e6
    print(f"{name:<24} {secs:6.1f} s  {cpu_secs:6.1f} s of CPU  {megabytes:6.0f} MB", flush=True)
    return secs, output


def compare(path: str) -> None:
    with tempfile.TemporaryDirectory() as out:
        our_secs, _ = timed("pedway analyze", [os.environ["PEDWAY"], "analyze", path, "--out", out])
        ours = json.loads(Path(out, "summary.json").read_text())
    for engine in ("c", "pyarrow"):
        command = [sys.executable, __file__, "--pandas", path, engine]
        their_secs, output = timed(f"pandas, {engine} reader", command)
        for key, theirs in json.loads(output).items():
            tolerance = 1e-4 if isinstance(theirs, float) else 0
            if not math.isclose(ours[key], theirs, rel_tol=tolerance):
                sys.exit(f"{key} differs: pedway {ours[key]}, pandas {theirs}")
        ratio = their_secs / our_secs
        print(f"  the same results from {ours['rows']} rows; pedway is {ratio:.1f} times as fast")


def main() -> None:
    if sys.argv[1:2] == ["--pandas"]:
        return print(json.dumps(with_pandas(*sys.argv[2:])))
    with tempfile.NamedTemporaryFile(suffix=".csv") as week:
        generator = "cargo run --release --locked -p pedway-analysis --example planted_week --"
        subprocess.run([*generator.split(), *sys.argv[1:]], cwd=ROOT, stdout=week, check=True)
        compare(week.name)


if __name__ == "__main__":
    main()
