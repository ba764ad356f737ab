"""Running pedway and the baseline, and printing tables."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).absolute().parents[2]
GLOW_SITE = ROOT / "config" / "glow-2019.toml"
SHARED = ROOT.parent / "shared"
DATA = SHARED / "data"
RELEASE = "874a562"

Word = str | int | float | Path


def run(*words: Word) -> str:
    """Standard output of a command that must succeed."""
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, words))} failed:\n{done.stderr}")
    return done.stdout


def pedway(*words: Word) -> str:
    return run(os.environ["PEDWAY"], *words)


def released_binary() -> Path:
    """The binary in $PEDWAY_RELEASED, or else an optimised build of the release, which is kept."""
    if given := os.environ.get("PEDWAY_RELEASED"):
        return Path(given)
    folder = ROOT / ".cache" / f"pedway-{RELEASE}"
    binary = folder / "target" / "release" / "pedway"
    if not binary.exists():
        print(f"Building pedway {RELEASE} in {folder}, which takes some minutes", file=sys.stderr)
        folder.mkdir(parents=True, exist_ok=True)
        run("git", "-C", ROOT, "archive", "--output", folder / "source.tar", RELEASE)
        run("tar", "-xf", folder / "source.tar", "-C", folder)
        places = ("--manifest-path", folder / "Cargo.toml", "--target-dir", folder / "target")
        run("cargo", "build", "--release", "--locked", "-p", "pedway", "--no-default-features", *places)
    return binary


def released_site(site: Path, copy: Path) -> Path:
    """A copy of a site without the keys that the release does not know."""
    lines = site.read_text().splitlines(keepends=True)
    copy.write_text("".join(line for line in lines if not line.startswith("review_secs")))
    return copy


def peak_mb(*words: Word) -> float:
    """The most memory that a command held. A child of ours would be charged our own pages too."""
    with tempfile.NamedTemporaryFile("r") as report:
        run("/usr/bin/time", "-f", "%M", "-o", report.name, *words)
        return int(report.read()) / 1000


def baseline(*words: Word) -> str:
    return run(sys.executable, SHARED / "baseline" / "baseline.py", *words)


@contextmanager
def scratch_folder(keep: Path | None) -> Iterator[Path]:
    """Where a measurement puts its recordings: `keep`, or a folder that goes afterwards."""
    if not DATA.is_dir():
        sys.exit(f"{DATA} is missing; this measurement reads its recordings and its baseline")
    with tempfile.TemporaryDirectory() as temporary:
        folder = keep or Path(temporary)
        folder.mkdir(parents=True, exist_ok=True)
        yield folder


def evaluate(result: Path, truth: Path, site: Path) -> Any:
    return json.loads(pedway("evaluate", result, "--truth", truth, "--site", site, "--format", "json"))


def start_table(title: str, columns: Sequence[str]) -> None:
    print(f"\n### {title}\n")
    print_row(columns)
    print_row(["---"] * len(columns))


def print_row(cells: Sequence[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
