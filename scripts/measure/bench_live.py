"""Measures the live service. Run it through scripts/bench-live. Exits 1 if a target is missed."""

import csv
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from tools import GLOW_SITE, ROOT, run

CAMERAS = 8
FPS = 30
Process = subprocess.Popen[bytes]


@contextmanager
def running(*command: object) -> Iterator[Process]:
    process = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


def free_address() -> str:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return f"127.0.0.1:{probe.getsockname()[1]}"


def frame_sets(address: str) -> int:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(f"http://{address}/api/health", timeout=10) as reply:
            return int(json.load(reply)["frame_sets"])
    except (urllib.error.URLError, ConnectionError):
        return 0


def resident_mb(process: Process) -> float:
    pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def cpu_secs(process: Process) -> float:
    fields = Path(f"/proc/{process.pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def loopback_bytes() -> int:
    return int(Path("/sys/class/net/lo/statistics/tx_bytes").read_text())


def check(is_met: bool, line: str) -> bool:
    print("ok    " if is_met else "MISSED", line)
    return is_met


def drift_ppm(camera: int) -> float:
    return 40.0 * (camera - 3.5)


def split_by_camera(pedway: Path, recording: Path, folder: Path) -> None:
    """One file for each agent, so that none reads the other cameras' frames."""
    head, *cameras = GLOW_SITE.read_text().split("\n[[camera]]\n")
    for camera, table in enumerate(cameras):
        site = folder / f"cam{camera}.toml"
        site.write_text(f"{head}\n[[camera]]\n{table}")
        run(pedway, "convert", recording, folder / f"cam{camera}.mcap", "--site", site)


def grid(binaries: Path, folder: Path, secs: float = 300) -> bool:
    pedway, link = binaries / "pedway", f"tls/{free_address()}"
    run(pedway, "simulate", "--secs=10", "--people=20", "--out", folder / "crowd.mcap")
    split_by_camera(pedway, folder / "crowd.mcap", folder)
    run(pedway, "credentials", folder)
    start = time.time() + 4
    with ExitStack() as stack:
        flags = [f"--agents={link}", f"--credentials={folder}/service", f"--secs={secs}"]
        flags += [f"--site={GLOW_SITE}", "--listen=127.0.0.1:0"]
        service = stack.enter_context(running(pedway, "run", f"--out={folder}/out", *flags))
        agents = []
        for camera in range(CAMERAS):
            flags = [f"--connect={link}", f"--credentials={folder}/agent", f"--camera=cam{camera}"]
            flags += [f"--from={folder}/cam{camera}.mcap", "--loop", f"--start-at={start}"]
            flags += [f"--clock-offset-secs={977.7 * camera}"]
            flags += [f"--clock-drift-ppm={drift_ppm(camera)}"]
            agents.append(stack.enter_context(running(binaries / "pedway-agent", *flags)))
        time.sleep(start - time.time())
        bytes_before, span_secs = loopback_bytes(), secs - 1
        time.sleep(span_secs)
        mbit = 8e-6 * (loopback_bytes() - bytes_before) / span_secs
        for name, group in (("service", [service]), ("agents", agents)):
            cores, megabytes = sum(map(cpu_secs, group)) / span_secs, max(map(resident_mb, group))
            print(f"       {name}: {cores:.2f} cores in all, {megabytes:.0f} MB each")
        service.wait(timeout=60)
    return judge_grid(folder / "out", secs, mbit)


def judge_grid(out: Path, secs: float, mbit: float) -> bool:
    record: dict[str, Any] = json.loads((out / "run.json").read_text())
    tables = [*out.glob("hours/*/occupancy.csv"), out / "occupancy.csv"]
    rows = [row for table in tables for row in csv.DictReader(table.read_text().splitlines())]
    lost = CAMERAS * max(len(rows), round(secs * FPS)) - sum(int(row["cameras_ok"]) for row in rows)
    if gaps := [row["frame"] for row in rows if int(row["cameras_ok"]) < CAMERAS]:
        print("       incomplete sets:", *gaps[:20])
        for key in ("frames_received", "frames_lost_on_link", "skew_secs"):
            print(f"       {key}:", *(camera[key] for camera in record["cameras"]))
        print("       dropped:", record["dropped"])
    latency, cameras = record["latency"], record["cameras"]
    shares = [(bound, sets / latency["sets"]) for bound, sets in latency["within"]]
    p99_secs = next((bound for bound, share in shares if share >= 0.99), float("inf"))
    drift_error = max(abs(it["clock_drift_ppm"] - drift_ppm(k)) for k, it in enumerate(cameras))
    offsets = [
        it["clock_offset_secs"] - 977.7 * k - drift_ppm(k) * secs / 1e6 for k, it in enumerate(cameras)
    ]
    print(f"       {sum(int(row['n']) for row in rows) / len(rows):.1f} people in view on average")
    print(f"       clocks agree to {1e3 * (max(offsets) - min(offsets)):.2f} ms and {drift_error:.1f} ppm")
    mean_ms, longest_ms = 1e3 * latency["sum_secs"] / latency["sets"], 1e3 * latency["longest_secs"]
    print(f"       latency: mean {mean_ms:.0f} ms, 99% within {1e3 * p99_secs:.0f}, longest {longest_ms:.0f}")
    return all(
        [
            check(lost == 0, f"{lost} frames lost from {len(rows)} sets (target 0)"),
            check(mbit < 400, f"{mbit:.0f} Mbit/s with TLS and TCP (target under 400)"),
            check(p99_secs <= 0.1, f"{dict(shares)[0.1]:.2%} of counts within 100 ms (target 99%)"),
        ]
    )


def memory(binaries: Path, folder: Path, hours: float = 6) -> bool:
    """A minute from two 160x120 cameras, looped as fast as every stage and the recorder go."""
    pedway, address, depth = binaries / "pedway", free_address(), folder / "crowd.mcap"
    site = ROOT / "fixtures/two-cameras.toml"
    run(pedway, "simulate", "--site", site, "--secs=60", "--people=5", "--out", depth)
    flags = [f"--from={depth}", "--loop", "--speed=inf", "--record", "--budget-gb=0.2"]
    by_hour: list[float] = []
    with running(pedway, "run", f"--out={folder}/out", f"--listen={address}", *flags) as service:
        while len(by_hour) < hours:
            time.sleep(0.5)
            if service.poll() is not None:
                return check(False, "the service stopped")
            if frame_sets(address) >= (len(by_hour) + 1) * 3600 * FPS:
                by_hour.append(resident_mb(service))
                print(f"       after hour {len(by_hour)}: {by_hour[-1]:.1f} MB", flush=True)
    growth = max(by_hour) / by_hour[0] - 1
    return check(growth < 0.05, f"{growth:.1%} above the first hour at most (target under 5%)")


def main() -> None:
    which, *length = sys.argv[1:]
    binaries = Path(os.environ["PEDWAY"]).resolve().parent
    benchmark = grid if which == "grid" else memory
    # The agents play from memory, as no camera waits for a disk.
    with tempfile.TemporaryDirectory(dir="/dev/shm" if which == "grid" else None) as folder:
        is_met = benchmark(binaries, Path(folder), *map(float, length))
    sys.exit(0 if is_met else 1)


if __name__ == "__main__":
    main()
