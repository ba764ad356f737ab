"""Asks a live run for 30 days of history, through scripts/bench-history. Exits 1 if a target is missed."""

import json
import os
import sys
import tempfile
import time
import urllib.error
import urllib.request
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from bench_live import check, free_address, running
from tools import GLOW_SITE, run

DAYS = 30
MAX_MS = 200
ROUNDS = 10

# The rendered recording begins when these days end.
FIRST_HOUR = datetime(2000, 1, 1) - timedelta(days=DAYS)

ROUTES = ["A", "B", "Stairs", "Lift"]
LINES, ZONES = ["gate", "doors"], ["queue", "kiosk"]
SHAPES = """
[[route]]
name = "Stairs"
zone = [[4.2, 1.5], [5, 1.5], [5, 5], [4.2, 5]]
[[route]]
name = "Lift"
zone = [[4.2, 5], [5, 5], [5, 9.5], [4.2, 9.5]]
[[line]]
name = "gate"
points = [[3, 1.5], [3, 9.5]]
[[line]]
name = "doors"
points = [[2, 1.5], [2, 5]]
[[zone]]
name = "queue"
polygon = [[3.2, 2], [4, 2], [4, 4], [3.2, 4]]
[[zone]]
name = "kiosk"
polygon = [[1.5, 7], [2.5, 7], [2.5, 9], [1.5, 9]]
"""

ALL = "from=1999-12-02&to=2000-01-01"
REQUESTS = [
    f"totals?{ALL}",
    f"totals?{ALL}&every=day",
    f"totals?{ALL}&every=hour",
    # The most steps, with ends that fall between the quarters of an hour.
    f"totals?{ALL}&every=29m",
    f"totals.csv?{ALL}&every=29m",
    "totals?from=1999-12-20&to=1999-12-21&every=minute",
    f"events?{ALL}",
    f"heat?{ALL}",
]


def write_hour(folder: Path, start: datetime, people: int, rng: np.random.Generator) -> None:
    """An hour's tables, with a frame each second."""
    times = [f"{start + timedelta(seconds=secs)}.000000" for secs in range(3600)]
    walks = [(times[secs], *rng.choice(ROUTES, 2)) for secs in np.sort(rng.integers(3600, size=people))]
    by_route = "".join(f",n_to_{name},n_expected_to_{name}" for name in ROUTES)
    counts = rng.poisson(people / 3600, size=(3600, len(ROUTES)))
    places = rng.normal([2.9, 5.0], [0.9, 1.6], size=(people, 4, 2))
    tables = {
        "occupancy": [f"time,frame,n,cameras_ok{by_route}"]
        + [
            f"{time},0,{sum(row)},8" + "".join(f",{n},{sum(row) / 4}" for n in row)
            for time, row in zip(times, counts.tolist(), strict=True)
        ],
        "tracks": ["last_time,origin,destination,route,turned_back"]
        + [f"{t},{a},{b},{b},0" for t, a, b in walks],
        "crossings": ["time,line,direction"]
        + [f"{t},{line},{'forward' if a < b else 'backward'}" for t, a, b in walks for line in LINES],
        "visits": ["last_time,zone,dwell"] + [f"{t},{ZONES[int(a < b)]},2.5" for t, a, b in walks],
        "trajectories": ["time,x,y"]
        + [
            f"{t},{x:.2f},{y:.2f}"
            for (t, *_), path in zip(walks, places.tolist(), strict=True)
            for x, y in path
        ],
    }
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")


def write_month(out: Path, site: str) -> int:
    """Traffic by day and by night, and a camera that fails each hour. Gives the number of people."""
    rng, total, events = np.random.default_rng(0), 0, []
    for hour in range(24 * DAYS):
        start = FIRST_HOUR + timedelta(hours=hour)
        folder = out / "hours" / f"{start:%Y-%m-%dT%H%M%S}"
        folder.mkdir(parents=True)
        people = int(rng.uniform(0.8, 1.2) * (600 + 1800 * np.sin(np.pi * start.hour / 24) ** 2))
        write_hour(folder, start, people, rng)
        (folder / "site.toml").write_text("fps = 1\n" + site.replace("\nfps = ", "\n# fps = "))
        down = start + timedelta(minutes=7)
        events += [
            f"{down},0,camera_down,cam1,cam1 is down\n{down:%F %H:%M}:20,0,camera_up,cam1,cam1 is back\n"
        ]
        total += people
    with (out / "events.csv").open("a") as file:
        file.writelines(events)
    return total


def ask(address: str, request: str) -> bytes:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"http://{address}/api/{request}", timeout=60) as reply:
        return bytes(reply.read())


def whole_totals(address: str) -> Any:
    while True:
        try:
            if (totals := json.loads(ask(address, REQUESTS[0])))["complete"]:
                return totals
        except (urllib.error.URLError, ConnectionError):
            pass
        time.sleep(1)


def main(work: Path) -> bool:
    pedway, site, depth, out = os.environ["PEDWAY"], work / "site.toml", work / "crowd.mcap", work / "out"
    site.write_text(GLOW_SITE.read_text() + SHAPES)
    run(pedway, "simulate", "--site", site, "--secs=4", "--out", depth)
    playing: list[str | Path] = [pedway, "run", "--from", depth, "--site", site, "--out", out]
    run(*playing, "--listen=127.0.0.1:0", "--speed=inf")
    people, address = write_month(out, site.read_text()), free_address()

    start = time.monotonic()
    with running(*playing, "--loop", "--listen", address):
        is_met = check(whole_totals(address)["people"] == people, f"the history holds all {people} people")
        print(f"       reading the tables took {time.monotonic() - start:.0f} s beside the run")
        for request in REQUESTS:
            times_ms = []
            for _ in range(ROUNDS):
                start = time.monotonic()
                ask(address, request)
                times_ms.append(1000 * (time.monotonic() - start))
            line = f"{request}: median {np.median(times_ms):.0f} ms, at most {max(times_ms):.0f} ms"
            is_met &= check(max(times_ms) <= MAX_MS, line)
        health = json.loads(ask(address, "health"))
    print(f"       the database has {(out / 'history.sqlite').stat().st_size / 1e6:.0f} MB")
    line = f"{health['dropped_sets']} of {health['frame_sets']} frame sets were dropped"
    return check(health["dropped_sets"] == 0, line) and is_met


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(0 if main(Path(folder)) else 1)
