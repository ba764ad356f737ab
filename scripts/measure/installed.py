"""The Python package, installed as a user would install it."""

import os
import sys
from functools import cache
from pathlib import Path

from tools import ROOT, Word, run


@cache
def built_wheel() -> Path:
    """The wheel in $PEDWAY_WHEEL, or else a new one."""
    if given := os.environ.get("PEDWAY_WHEEL"):
        return Path(given).absolute()
    print("Building the wheel, which takes some minutes at first", file=sys.stderr)
    return Path(run(ROOT / "scripts" / "build-wheel").strip())


def install(folder: Path, *requirements: Word) -> Path:
    """Makes a virtual environment of `folder`, and gives the folder of its programs."""
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin" / "pip", "install", "--quiet", "--disable-pip-version-check", *requirements)
    return folder / "bin"


def require_same_files(ours: Path, theirs: Path) -> int:
    """Gives how many there are. `run.json` holds timings, so only its name is compared."""
    names, their_names = (sorted(it.name for it in folder.iterdir()) for folder in (ours, theirs))
    if names != their_names or not names:
        sys.exit(f"{ours} holds {names}, and {theirs} holds {their_names}")
    for name in names:
        if name != "run.json" and (ours / name).read_bytes() != (theirs / name).read_bytes():
            sys.exit(f"{ours / name} differs from {theirs / name}")
    return len(names)
