"""The released source tree and today's, their binaries, and the cache of what the release gives."""

import hashlib
import json
import os
import shutil
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from commands import Word, note, run

RELEASE = "874a562"
ROOT = Path(__file__).absolute().parents[2]
CARGO = os.environ.get("CARGO", "cargo")
BINARIES = ("pedway", "pedway-agent")

# Selecting the examples gives the dependencies the features that they have under `scripts/test`,
# so that none is compiled a second time.
AS_IN_TESTS = ("--workspace", "--examples", "--locked")


@cache
def metadata(workspace: Path) -> Any:
    return json.loads(run(CARGO, "metadata", "--no-deps", "--format-version=1", cwd=workspace))


def libraries(workspace: Path) -> dict[str, Any]:
    """Cargo's description of each library package, by name."""
    packages = metadata(workspace)["packages"]
    return {p["name"]: p for p in packages if any("lib" in target["kind"] for target in p["targets"])}


def work() -> Path:
    return Path(metadata(ROOT)["target_directory"]) / "check-release"


def scratch() -> Path:
    """Holds what today's tree gives. Every run starts it afresh."""
    return work() / "today"


def cargo(workspace: Path, products: Path, *words: Word, **variables: str) -> None:
    """Runs cargo on the dependencies that today's tree has built, with its `products` kept apart."""
    build_folder = metadata(ROOT)["build_directory"]
    words = (CARGO, *words, "--quiet", "--target-dir", products)
    run(*words, cwd=workspace, CARGO_BUILD_BUILD_DIR=build_folder, **variables)


def cached(name: str, make: Callable[[Path], None]) -> Path:
    """A folder that `make` fills once, and again if this check or the compiler has changed."""
    folder = work() / RELEASE / name
    stamp = folder.with_name(f"{name}.stamp")
    if not (folder.is_dir() and stamp.exists() and stamp.read_text() == recipe()):
        note(f"making the release's {name}")
        stamp.unlink(missing_ok=True)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        make(folder)
        stamp.write_text(recipe())
    return folder


@cache
def recipe() -> str:
    sources = [path.read_text() for path in sorted(Path(__file__).parent.iterdir()) if path.is_file()]
    return hashlib.sha256("".join([run("rustc", "--version", cwd=ROOT), *sources]).encode()).hexdigest()


def unpack(workspace: Path, subfolder: str) -> None:
    """Makes `workspace` a Cargo workspace whose members are the release's, in `subfolder`.

    Cargo tells packages apart by their paths within a workspace. The subfolder therefore keeps
    the release's crates from being taken for today's in the build folder that they share.
    """
    archive, source = workspace / "release.tar", workspace / subfolder
    source.mkdir()
    run("git", "archive", "--output", archive, RELEASE, cwd=ROOT)
    run("tar", "-xf", archive, "-C", source)
    archive.unlink()
    for name in ("Cargo.toml", "Cargo.lock"):
        (source / name).rename(workspace / name)
    manifest = workspace / "Cargo.toml"
    manifest.write_text(manifest.read_text().replace('"crates/', f'"{subfolder}/crates/'))


def released_workspace() -> Path:
    return cached("source", lambda folder: unpack(folder, "released"))


def released_source() -> Path:
    return released_workspace() / "released"


def build(workspace: Path, folder: Path) -> None:
    products = folder / "products"
    cargo(workspace, products, "build", "--bins", *AS_IN_TESTS)
    for name in BINARIES:
        shutil.copy(products / "debug" / name, folder)
    shutil.rmtree(products)


def released_binary(name: str = "pedway") -> Path:
    return cached("binaries", lambda folder: build(released_workspace(), folder)) / name


def todays_binary(name: str = "pedway") -> Path:
    folder = scratch() / "binaries"
    if not (folder / name).exists():
        note("building today's binaries")
        build(ROOT, folder)
    return folder / name
