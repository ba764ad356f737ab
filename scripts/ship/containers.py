"""Judges the dataset that comes out of the faults. Run it through scripts/check-containers."""

import json
import sys
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from faults import Outage, Reported, cut_off, follow_stream, kill_agent, kill_service, wait_until_counting
from harness import Report, eventually, run, unwind_on_signals
from live_folder import Row, read_tables, unix_secs
from stack import CAMERAS, Stack, running_stack

# A row is dated by its exposure, which the service estimates. This much at each end of an outage
# is not judged.
MARGIN_SECS = 0.5

# What a row of the API shares with its row in occupancy.csv. The final counts come later.
LIVE_COLUMNS = ("time", "frame", "n_a_live", "n_b_live", "cameras_ok")

Tables = dict[str, list[Row]]


def judge_containers(report: Report, stack: Stack) -> None:
    network = json.loads(run("docker", "network", "inspect", stack.network))[0]
    report.check(
        network["Internal"] and set(network["Containers"]) == set(stack.ids.values()),
        "the service and three agents share an internal network",
    )
    restarts = {name: stack.inspect(name)["RestartCount"] for name in stack.ids}
    report.check(
        restarts == {"service": 1, "cam0": 0, "cam1": 1, "cam2": 0},
        f"what was killed was restarted once, and the rest reconnected as it was: {restarts}",
    )


def judge_outage(report: Report, tables: Tables, fault: str, outage: Outage) -> None:
    start, end = outage.start + MARGIN_SECS, outage.end - MARGIN_SECS
    rows = [row for row in tables["occupancy"] if start <= unix_secs(row["time"]) <= end]
    report.check(
        max((int(row["cameras_ok"]) for row in rows), default=0) == len(CAMERAS) - 1,
        f"{fault}: counting went on, and cameras_ok marks all {len(rows)} frame sets of the outage",
    )
    events = [row for row in tables["events"] if row["subject"] == outage.camera]
    marked = [
        unix_secs(up["time"]) - unix_secs(down["time"])
        for down, up in pairwise(events)
        if (down["event"], up["event"]) == ("camera_down", "camera_up")
        and unix_secs(down["time"]) <= start < end <= unix_secs(up["time"])
    ]
    report.check(marked, f"{fault}: camera_down and camera_up enclose it, {sum(marked):.1f} s apart")


def judge_service_gap(report: Report, tables: Tables, reported: Reported) -> None:
    runs = [row for row in tables["events"] if row["event"] in ("started", "recovered", "stopped")]
    story = [row["event"] for row in runs]
    report.check(story == ["started", "recovered", "started", "stopped"], f"the events tell: {story}")
    if len(runs) < 3:
        return
    _, recovered, started, *_ = runs
    ends = [(row["frame"], row["time"]) for row in (recovered, started)]
    frames = [(row["frame"], row["time"]) for row in tables["occupancy"]]
    gap_secs = unix_secs(started["time"]) - unix_secs(recovered["time"])
    report.check(
        (ends[0], ends[1]) in pairwise(frames)
        and int(recovered["frame"]) >= reported.stream[-1]["occupancy"]["frame"],
        f"the service's gap of {gap_secs:.1f} s lies between the rows of recovered and started",
    )
    report.check(
        [int(frame) for frame, _ in frames] == list(range(len(frames))),
        f"each of the {len(frames)} frame sets has one row, in order",
    )


def numbers(value: Any, path: str = "") -> Iterator[tuple[str, float]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from numbers(inner, f"{path}/{key}")
    else:
        yield path, value


def judge_rows(report: Report, tables: Tables, totals: Any, reported: Reported) -> None:
    for name, rows in reported.tables.items():
        report.check(
            rows and tables[name][: len(rows)] == rows,
            f"{name}.csv still begins with the {len(rows)} rows that it had before the kill",
        )
    kept = {tuple(row[column] for column in LIVE_COLUMNS) for row in tables["occupancy"]}
    shown = {tuple(str(it["occupancy"][column]) for column in LIVE_COLUMNS) for it in reported.stream}
    report.check(
        shown and shown <= kept,
        f"of {len(shown)} rows that the API streamed up to the kill, {len(shown - kept)} are lost",
    )
    walkers = {int(row["tracked_object"]) for row in tables["trajectories"]}
    people = {person["id"] for it in reported.stream for person in it["people"]}
    report.check(
        people and people <= walkers,
        f"of {len(people)} people that it showed, {len(people - walkers)} have no trajectory",
    )
    before, after = dict(numbers(reported.totals)), dict(numbers(totals))
    report.check(
        before["/people"] > 0 and all(after.get(name, 0) >= count for name, count in before.items()),
        f"no total fell: {before['/people']} people before the kill, and {after['/people']} after",
    )


def main() -> None:
    unwind_on_signals()
    report = Report()
    with running_stack(sys.argv[1]) as stack:
        wait_until_counting(stack)
        client = follow_stream(stack)
        outages = {"cam0 cut off": cut_off(stack, "cam0"), "cam1 killed": kill_agent(stack, "cam1")}
        reported = kill_service(stack, client)
        totals = stack.get("/api/totals")
        eventually(
            "the health check to pass",
            lambda: stack.inspect("service")["State"]["Health"]["Status"] == "healthy",
        )
        judge_containers(report, stack)
        run(*stack.compose, "stop", "service")
        report.check(stack.inspect("service")["State"]["ExitCode"] == 0, "the service stops cleanly")

        tables = read_tables(stack.data)
        for fault, outage in outages.items():
            judge_outage(report, tables, fault, outage)
        judge_service_gap(report, tables, reported)
        judge_rows(report, tables, totals, reported)
        if report.failed:
            stack.show_logs()
    report.finish()


if __name__ == "__main__":
    main()
