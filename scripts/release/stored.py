"""Part `stored`: what the release wrote opens whole.

Both binaries read the release's files, and today's must get from them all that the release gets.
"""

import json
import shutil
import tomllib
from collections.abc import Iterator
from pathlib import Path

import live
import outputs
from commands import Failed, Word, note, run
from compare import changed_file, changed_rows, leaves
from corrections import pinned, without_predictions
from trees import ROOT, cached, released_binary, released_source, scratch, todays_binary

TABLES = ("trajectories.csv", "occupancy.csv", "tracks.csv")
LIVE_RUNS = ("finished", "killed")


def store(folder: Path) -> None:
    def pedway(*words: Word) -> None:
        run(released_binary(), *words, cwd=folder)

    for name in ("sites", "recordings", "datasets", "weights"):
        (folder / name).mkdir()
    fixtures, demo = released_source() / "fixtures", outputs.released_batch() / "demo"
    pedway("init", "--out=sites/init.toml")
    shutil.copy(demo / "site.toml", folder / "sites/demo.toml")
    shutil.copy(fixtures / "site-1.toml", folder / "sites")

    pedway("simulate", "--site", outputs.small_site(), "--people=6", "--secs=2", "--out=recordings/png")
    pedway("convert", "recordings/png", "recordings/own.mcap")
    pedway("convert", "recordings/png", "recordings/ros.mcap", "--ros")
    shutil.copy(fixtures / "recording-1.mcap", folder / "recordings")
    shutil.copytree(outputs.released_live() / "finished/depth", folder / "recordings/live")

    for extension in ("csv", "parquet", "txt"):
        pedway("convert", demo / "trajectories.csv", f"datasets/demo.{extension}")
    shutil.copytree(fixtures / "dataset-v1", folder / "datasets", dirs_exist_ok=True)

    pedway("train", "--rounds=1", "--stills=20", "--out=weights/trained.hahog")
    shutil.copy(fixtures / "weights-1.hahog", folder / "weights")


def read(binary: Path, folder: Path) -> None:
    """Has `binary` open each stored file, and write what it finds there as tables and sites."""

    def pedway(*words: Word) -> str:
        return run(binary, *words, cwd=folder)

    files = cached("stored-files", store)
    (folder / "one-head.csv").write_text("frame,x,y\n0,1,1\n")
    for site in files.glob("sites/*.toml"):
        pedway("track", "one-head.csv", "--site", site, "--out", f"site-{site.stem}")
    for recording in files.glob("recordings/*"):
        out = folder / f"recording-{recording.stem}"
        pedway("replay", recording, "--out", out)
        if binary != released_binary():
            settings, site = (out / "site.toml").read_text(), pinned(out / "site.toml", folder / "pinned")
            pedway("replay", recording, "--site", site, "--out", out, "--force")
            (out / "site.toml").write_text(settings)
    for dataset in files.glob("datasets/*"):
        pedway("convert", dataset, f"dataset-{dataset.name}.csv")
    for weights in files.glob("weights/*"):
        site = folder / "with-weights"
        site.write_text(
            f"{outputs.small_site().read_text()}\n[detect]\nweights = {json.dumps(str(weights))}\n"
        )
        recording = files / "recordings/own.mcap"
        pedway("detect", recording, "--site", site, "--for-tracking", "--out", f"weights-{weights.stem}.csv")
    for name in LIVE_RUNS:
        shutil.copytree(outputs.released_live() / name, folder / name)
        pedway("recover", name)


def live_rows(folder: Path, table: str) -> list[bytes]:
    """A table's rows over all the hours of a live folder."""
    files = [*sorted(folder.glob(f"hours/*/{table}")), *folder.glob(table)]
    return [row for file in files for row in without_predictions(file, file.read_bytes().splitlines())[1:]]


def changed_settings(released: Path, today: Path) -> Iterator[str]:
    before, now = (dict(leaves(tomllib.loads(file.read_text()))) for file in (released, today))
    for key, value in before.items():
        if now.get(key) != value:
            yield f"{today}: {key} was {value} and is {now.get(key)}"


def changed_live_run(released: Path, today: Path) -> Iterator[str]:
    """Today's binary must recover the same rows, and keep them when it goes on in that folder."""
    rows = {table: live_rows(released, table) for table in TABLES}
    for table, before in rows.items():
        yield from (f"{today / table}: {change}" for change in changed_rows(before, live_rows(today, table)))

    continued = today.with_name(f"{today.name}-continued")
    shutil.copytree(outputs.released_live() / today.name, continued)
    source = ("--from", outputs.crowd(), "--site", continued / "site.toml", "--speed=inf", "--secs=2")
    run(todays_binary(), "run", *source, "--out", continued, live.ANY_PORT)
    for table, before in rows.items():
        kept = live_rows(continued, table)[: len(before)]
        yield from (f"{continued / table}: {change}" for change in changed_rows(before, kept))
    if len(live_rows(continued, "occupancy.csv")) <= len(rows["occupancy.csv"]):
        yield f"{continued}: a further run added no rows"


def changed_fixtures() -> Iterator[str]:
    for before in sorted(file for file in released_source().glob("fixtures/**/*") if file.is_file()):
        name = before.relative_to(released_source())
        if not (ROOT / name).exists() or (ROOT / name).read_bytes() != before.read_bytes():
            yield f"{name} is not as released; add a new fixture beside it instead"


def breaks() -> Iterator[str]:
    yield from changed_fixtures()
    released, today = (
        cached("readings", lambda folder: read(released_binary(), folder)),
        scratch() / "readings",
    )
    as_killed = live_rows(outputs.released_live() / "killed", "occupancy.csv")
    if len(live_rows(released / "killed", "occupancy.csv")) <= len(as_killed):
        raise Failed("the killed run held no rows back, so recovering it would not try its journal")
    today.mkdir()
    read(todays_binary(), today)
    for before in sorted(released.rglob("*")):
        name = before.relative_to(released)
        if before.suffix == ".csv" and name.parts[0] not in LIVE_RUNS:
            yield from changed_file(before, today / name)
        elif before.suffix == ".toml" and name.parts[0] not in LIVE_RUNS:
            yield from changed_settings(before, today / name)
    for run_name in LIVE_RUNS:
        yield from changed_live_run(released / run_name, today / run_name)
    note("opened sites, recordings, datasets and weights; recovered and continued two live folders")
