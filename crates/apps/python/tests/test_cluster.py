"""Campaigns, on a real scheduler with worker processes and on a local cluster."""

import dataclasses
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import distributed
import pytest
from support import eventually, files_of, program

import pedway.cluster
from pedway.cluster._campaign import _local_cluster
from pedway.cluster._task import ReplayJob, Task

DASK = [sys.executable, "-m", "dask"]
TABLES = {"crossings.csv", "trips.csv", "visits.csv", "zones.csv"}

pytestmark = pytest.mark.filterwarnings("ignore:Couldn't detect a suitable IP address")


@pytest.fixture
def cluster(started):
    """A client, and two workers that nothing restarts."""
    shared = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", "scheduler.json"]
    started(*DASK, "scheduler", "--port", 0, *shared)
    workers = [started(*DASK, "worker", "--nthreads", 1, "--no-nanny", *shared) for _ in range(2)]
    eventually(lambda: Path("scheduler.json").exists())
    with distributed.Client(scheduler_file="scheduler.json", set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        yield client, workers


def kill_if_writing(worker):
    """It is stopped first, so that it cannot finish between the look and the kill."""
    worker.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, worker.pid, os.WSTOPPED)
    is_writing = any(
        it.resolve().name == "trajectories.csv" for it in Path(f"/proc/{worker.pid}/fd").iterdir()
    )
    worker.send_signal(signal.SIGKILL if is_writing else signal.SIGCONT)
    return is_writing


def test_a_worker_that_is_killed_mid_run_changes_no_byte_and_no_total(cluster, recordings, replayed):
    client, workers = cluster
    with ThreadPoolExecutor() as pool:
        running = pool.submit(pedway.cluster.replay, recordings, out="datasets", client=client)
        eventually(lambda: kill_if_writing(workers[0]))
        campaign = running.result()

    assert not campaign.failed and list(campaign.folders) == recordings
    assert sorted(os.listdir("datasets")) == [it.stem for it in recordings]
    for recording, plain in zip(recordings, replayed, strict=True):
        assert files_of(Path("datasets", recording.stem)) == files_of(plain)

    report = pedway.cluster.measure(campaign, "merged", client=client.scheduler.address).report
    program("measure", *campaign.folders.values(), "--out", "whole")
    whole = {name: content for name, content in files_of("whole").items() if name not in TABLES}
    assert {name: (report.folder / name).read_bytes() for name in whole} == whole
    assert report.summary["people"] > 20 and "density-map.csv" in whole


def test_a_bad_recording_is_reported_and_a_second_call_does_only_what_is_left(recordings, replayed, caplog):
    Path("torn.mcap").write_text("no recording")
    given = [Path("torn.mcap"), *recordings[:2]]
    first = pedway.cluster.replay(given, "out")
    assert list(first.failed) == [Path("torn.mcap").absolute()] and not first.skipped
    assert "torn.mcap" in caplog.text and "torn.mcap" in repr(first)
    assert sorted(os.listdir("out")) == ["day-1", "day-2"]

    written = Path("out/day-1/run.json").stat().st_mtime_ns
    Path("torn.mcap").write_bytes(recordings[2].read_bytes())
    second = pedway.cluster.replay(given, "out")
    assert (second.skipped, second.failed) == (recordings[:2], {})
    assert Path("out/day-1/run.json").stat().st_mtime_ns == written
    assert files_of("out/torn") == files_of(replayed[2])


def test_a_finished_recording_keeps_its_folder_when_a_namesake_joins(recordings, replayed):
    weeks = [Path(f"week-{it}/depth.mcap").absolute() for it in (1, 2)]
    for week, recording in zip(weeks, recordings, strict=False):
        week.parent.mkdir()
        week.symlink_to(recording)
    pedway.cluster.replay(weeks[0], "out")
    both = pedway.cluster.replay(weeks, "out")
    assert both.skipped == weeks[:1] and [it.name for it in both.folders.values()] == [
        "depth",
        "week-2-depth",
    ]
    assert files_of("out/week-2-depth") == files_of(replayed[1])
    assert pedway.cluster.replay(weeks[1], "out").skipped == weeks[1:]


def test_other_results_are_kept_unless_forced_and_a_users_files_always(recordings, replayed):
    pedway.replay(recordings[1], "out/day-1")
    Path("out/day-1/notes.txt").write_text("mine")
    assert "exists" in pedway.cluster.replay(recordings[0], "out").failed[recordings[0]]
    assert not pedway.cluster.replay(recordings[0], "out", force=True).failed
    assert files_of("out/day-1") == files_of(replayed[0]) | {"notes.txt": b"mine"}


def test_a_report_grows_with_its_campaign_and_leaves_out_what_fails(replayed, caplog):
    before = pedway.cluster.measure(replayed[:2], "out").report.summary["people"]
    campaign = pedway.cluster.measure([*replayed[:3], "gone"], "out")
    assert campaign.skipped == replayed[:2] and len(campaign.failed) == 1
    assert campaign.report.summary["people"] == before + len(pedway.Dataset(replayed[2]).tracks)
    assert "lacks the 1 of 4" in caplog.text


def test_ctrl_c_stops_the_tasks_and_leaves_nothing(cluster, endless_recording, recordings):
    client, workers = cluster

    def interrupt():
        eventually(lambda: any(Path("out").glob("**/trajectories.csv")))
        with pytest.raises(pedway.PedwayError, match="another pedway"):
            pedway.cluster.replay(recordings, "out", client=client)
        os.kill(os.getpid(), signal.SIGINT)

    def is_working(worker):
        return any(it.read_text() == "pedway\n" for it in Path(f"/proc/{worker.pid}/task").glob("*/comm"))

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        pedway.cluster.replay(endless_recording, "out", client=client)
    eventually(lambda: not any(map(is_working, workers)))
    assert os.listdir("out") == []


def test_a_worker_without_the_folder_or_with_another_version_says_so(recordings):
    task = Task(ReplayJob({"file": None, "toml": None}, [], 1), Path("unseen"), False, pedway.__version__)
    assert "a folder that all share" in str(task(recordings[0], Path("out/day-1")))
    older = dataclasses.replace(task, version="0.0.1")
    assert "install 0.0.1 on all" in str(older(recordings[0], Path("out/day-1")))


def test_the_local_cluster_listens_on_loopback_alone():
    with _local_cluster():
        listening = subprocess.check_output(["ss", "--listening", "--tcp", "--numeric", "-H"], text=True)
    assert {line.split()[3].rpartition(":")[0] for line in listening.splitlines()} == {"127.0.0.1"}
