"""The faults that the containers go through. Each waits until it has healed, and helps nothing."""

import json
import subprocess
import sys
import time
from dataclasses import dataclass
from typing import Any

from harness import PATIENCE_SECS, eventually, run
from live_folder import Row, read_tables, unix_secs
from stack import CAMERAS, Stack

CUT_SECS = 30

# How long docker/check/compose.yaml keeps a new agent silent.
OPENING_SECS = 3

STREAM_FILE = "stream.txt"


@dataclass
class Outage:
    """A span, in Unix seconds, in which a camera can have delivered nothing."""

    camera: str
    start: float
    end: float


@dataclass
class Reported:
    """What the service had told of its counts when it was killed."""

    stream: list[Any]
    totals: Any
    tables: dict[str, list[Row]]


def wait_until_counting(stack: Stack) -> None:
    """Waits for a new frame set with every camera in it."""
    first = eventually("a frame set", lambda: stack.get("/api/occupancy").get("time"))

    def is_whole() -> bool:
        row = stack.get("/api/occupancy")
        return bool(row.get("time", first) > first and row["cameras_ok"] == len(CAMERAS))

    eventually("a frame set from every camera", is_whole)


def wait_for_restart(stack: Stack, name: str) -> None:
    eventually(f"the engine to restart {name}", lambda: stack.inspect(name)["RestartCount"])


def cut_off(stack: Stack, camera: str) -> Outage:
    run("docker", "network", "disconnect", stack.network, stack.ids[camera])
    start = time.time()
    time.sleep(CUT_SECS)
    outage = Outage(camera, start, time.time())
    run("docker", "network", "connect", stack.network, stack.ids[camera])
    wait_until_counting(stack)
    return outage


def kill_agent(stack: Stack, camera: str) -> Outage:
    stack.crash(camera)
    wait_for_restart(stack, camera)
    eventually("its new start", lambda: stack.inspect(camera)["State"]["Status"] == "running")
    state = stack.inspect(camera)["State"]
    end = unix_secs(state["StartedAt"]) + OPENING_SECS
    outage = Outage(camera, unix_secs(state["FinishedAt"]), end)
    time.sleep(max(0, end - time.time()))
    wait_until_counting(stack)
    return outage


def follow_stream(stack: Stack) -> subprocess.Popen[bytes]:
    """A client that keeps each event of the stream, and ends when the service does."""
    with (stack.folder / STREAM_FILE).open("w") as output:
        return subprocess.Popen(stack.request("/api/stream"), stdout=output)


def kill_service(stack: Stack, client: subprocess.Popen[bytes]) -> Reported:
    eventually("a row in every table", lambda: all(read_tables(stack.data).values()))
    if client.poll() is not None:
        sys.exit("error: the stream ended before the service was killed")
    totals, tables = stack.get("/api/totals"), read_tables(stack.data)
    stack.crash("service")
    client.wait(PATIENCE_SECS)
    lines = (stack.folder / STREAM_FILE).read_text().split("\n")[:-1]
    stream = [json.loads(line.removeprefix("data:")) for line in lines if line.startswith("data:")]
    wait_for_restart(stack, "service")
    wait_until_counting(stack)
    return Reported(stream, totals, tables)
