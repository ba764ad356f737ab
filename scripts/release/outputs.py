"""The same commands run by the released binary and by today's, for the other parts to compare."""

from functools import cache
from pathlib import Path
from random import Random

import live
from commands import Failed, Word, note, run
from corrections import pinned
from trees import ROOT, cached, released_binary, released_source, scratch, todays_binary

DATA = ROOT.parent / "shared" / "data"
RECORDINGS = ("grid-sample", "walker-kinect")


def small_site() -> Path:
    return released_source() / "fixtures" / "two-cameras.toml"


def walkers() -> str:
    """Made-up groups that cross the Glow site: enough of them for `fit`, which the demo is too short for."""
    random = Random(1)
    rows = ["frame\tid\tx\ty"]
    for group in range(80):
        size = 1 + group % 12
        for person in range(size):
            y = random.uniform(5.5, 8.0) if person % 3 == 2 else random.uniform(2.5, 5.0)
            step = random.gauss(1.1 - 0.02 * size, 0.05) / 10
            for k in range(int(4.0 / step)):
                rows.append(f"{80 * group + k}\t{12 * group + person}\t{4.9 - step * k:.3f}\t{y:.3f}")
    return "\n".join(rows) + "\n"


def write_batch(binary: Path, folder: Path, released: Path | None = None) -> None:
    """Given the `released` batch, it takes its recording from there and uses pinned sites."""

    def pedway(*words: Word) -> str:
        return run(binary, *words, cwd=folder)

    def site_flags(site: Path) -> tuple[Word, Word]:
        return "--site", pinned(site, scratch() / "pinned.toml") if released else site

    for name in RECORDINGS:
        if not (DATA / name).is_dir():
            raise Failed(f"{DATA / name} is missing; docs/contributing.md says where it comes from")
        pedway("replay", DATA / name, *site_flags(DATA / name / "site.toml"), "--out", name)
    pedway("demo", "--out=demo")
    pedway("simulate", "--site", small_site(), "--people=6", "--secs=20", "--out=crowd.mcap")
    pedway("detect", (released or folder) / "crowd.mcap", *site_flags(small_site()), "--out=detections.csv")
    pedway("track", "detections.csv", *site_flags(small_site()), "--out=track")
    (folder / "walkers.tsv").write_text(walkers())
    pedway("analyze", "walkers.tsv", "--fps=10", "--out=analyze")
    printed = {
        "model.csv": pedway("model", "--n-max=8", "--format=csv"),
        "model.json": pedway("model", "--n-max=8", "--format=json"),
        "fit.json": pedway("fit", "walkers.tsv", "--fps=10", "--format=json"),
        "evaluate.json": pedway("evaluate", "demo", "--truth=demo/truth.csv", "--format=json"),
        "evaluate-detections.json": pedway(
            "evaluate", "detections.csv", "--truth=crowd.truth.csv", "--site", small_site(), "--format=json"
        ),
    }
    for name, text in printed.items():
        (folder / name).write_text(text)


def write_live(binary: Path, folder: Path) -> None:
    """Leaves the folders `finished` and `killed`, and the answers of the server in `http`."""
    # A density limit that one person exceeds fills the lists of /api/alerts.
    alerting = "[live]\nmax_density_per_m2 = 0.01\ndensity_window_secs = 1\n"
    (folder / "alerting.toml").write_text(small_site().read_text().replace("[live]\n", alerting))
    source = ("--from", crowd(), "--site=alerting.toml")
    run(binary, "run", *source, "--speed=inf", "--record", "--out=finished", live.ANY_PORT, cwd=folder)
    with live.service(binary, folder, *source, "--loop", "--out=killed") as server:
        server.save_answers(folder / "http")


def crowd() -> Path:
    return released_batch() / "crowd.mcap"


def released_batch() -> Path:
    return cached("results", lambda folder: write_batch(released_binary(), folder))


def released_live() -> Path:
    return cached("live-runs", lambda folder: write_live(released_binary(), folder))


@cache
def todays_batch() -> Path:
    binary, folder = todays_binary(), scratch() / "results"
    note("running today's batch commands")
    folder.mkdir(exist_ok=True)
    write_batch(binary, folder, released_batch())
    return folder


def todays_live() -> Path:
    folder = scratch() / "live-runs"
    folder.mkdir()
    write_live(todays_binary(), folder)
    return folder
