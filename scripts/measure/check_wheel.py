"""Each way to install the Python package, against the program. Run it through scripts/check-wheel."""

import os
import sys
import tempfile
import tomllib
from collections.abc import Callable
from pathlib import Path

from installed import built_wheel, install, require_same_files
from tools import DATA, ROOT, pedway, print_row, run, scratch_folder, start_table

RECORDINGS = {"grid-sample": "rendered", "walker-kinect": "real"}

JOBS = """
import sys, pedway, pedway.cluster
out, *recordings = sys.argv[1:]
for recording in recordings:
    name = recording.rpartition("/")[2]
    dataset = pedway.replay(recording, out=f"{out}/call/{name}")
    assert len(dataset.trajectories) == len(pedway.read_trajectories(dataset.trajectories))
assert not pedway.cluster.replay(recordings, out=f"{out}/cluster").failed
"""


def from_wheel(_: Path) -> list[str]:
    return [f"{built_wheel()}[cluster]"]


def with_oldest_libraries(scratch: Path) -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    bounds = project["dependencies"] + project["optional-dependencies"]["cluster"]
    return [*from_wheel(scratch), *(it.replace(">=", "==") for it in bounds)]


def from_git(_: Path) -> list[str]:
    return [f"pedway[cluster] @ git+file://localhost{ROOT}"]


def from_source_archive(scratch: Path) -> list[str]:
    run("env", "-C", ROOT, Path(sys.executable).with_name("maturin"), "sdist", "--out", scratch)
    return [f"{next(scratch.glob('pedway-*.tar.gz'))}[cluster]"]


WAYS: dict[str, Callable[[Path], list[str]]] = {
    "wheel": from_wheel,
    "oldest": with_oldest_libraries,
    "git": from_git,
    "sdist": from_source_archive,
}


def require_whole_package(environment: Path) -> None:
    package = next(environment.glob("lib/*/site-packages/pedway"))
    for name in ("py.typed", "_native.pyi", "_native.abi3.so"):
        if not (package / name).is_file():
            sys.exit(f"{package} lacks {name}")
    if "opencv" in run("ldd", package / "_native.abi3.so"):
        sys.exit(f"{package} links OpenCV")


def check(way: str, expected: Path) -> None:
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        programs = install(scratch / "venv", *WAYS[way](scratch))
        require_whole_package(scratch / "venv")
        recordings = [DATA / name for name in RECORDINGS]
        run(ROOT / "scripts" / "offline", programs / "python", "-I", "-c", JOBS, scratch, *recordings)
        run(programs / "pedway", "replay", *recordings, "--out", scratch / "command")
        for name, kind in RECORDINGS.items():
            callers = ("call", "command", "cluster")
            counts = [require_same_files(scratch / it / name, expected / name) for it in callers]
            print_row([way, f"{name} ({kind})", *counts])


def main() -> None:
    ways = sys.argv[1:] or list(WAYS)
    if unknown := set(ways) - set(WAYS):
        sys.exit(f"there is no way called {min(unknown)}; name any of {', '.join(WAYS)}")
    with scratch_folder(None) as expected:
        pedway("replay", *(DATA / name for name in RECORDINGS), "--out", expected)
        # Nothing may be found through the checkout.
        os.chdir(expected)
        columns = ["Installed from", "Recording", "pedway.replay", "The command", "pedway.cluster"]
        start_table("Files that equal the program's", columns)
        for way in ways:
            check(way, expected)


if __name__ == "__main__":
    main()
