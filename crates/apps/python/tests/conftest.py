import os
import signal
import subprocess
from pathlib import Path

import pytest
from support import SITE, program


@pytest.fixture(scope="session")
def inputs(tmp_path_factory):
    return tmp_path_factory.mktemp("inputs")


@pytest.fixture(scope="session")
def site_file(inputs):
    file = inputs / "hall.toml"
    file.write_text(SITE)
    return file


@pytest.fixture(scope="session")
def recordings(inputs, site_file):
    """Four rendered recordings of different crowds."""
    files = [inputs / f"day-{seed}.mcap" for seed in range(1, 5)]
    for seed, file in enumerate(files, 1):
        program("simulate", "--site", site_file, "--people", 3, "--secs", 20, "--seed", seed, "--out", file)
    return files


@pytest.fixture(scope="session")
def replayed(inputs, recordings):
    """What the program makes of them."""
    program("replay", *recordings, "--out", inputs / "replayed")
    return [inputs / "replayed" / file.stem for file in recordings]


@pytest.fixture(scope="session")
def png_recording(inputs, recordings):
    program("convert", recordings[0], inputs / "png")
    return inputs / "png"


@pytest.fixture(scope="session")
def endless_recording(inputs, png_recording, site_file):
    """One image over and over, for far longer than any test waits."""
    folder = inputs / "endless"
    for camera in ("left", "right"):
        (folder / camera).mkdir(parents=True)
        image = min((png_recording / camera).glob("*.png"))
        for frame in range(30_000):
            os.symlink(image, folder / camera / f"{frame}.png")
    (folder / "site.toml").write_text(SITE)
    return folder


@pytest.fixture(scope="session", autouse=True)
def heeding_ctrl_c():
    """A shell has the jobs that it puts in the background ignore it, and their children too."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def started():
    """Starts processes, which end with the test."""
    processes = []

    def start(*command, **options):
        processes.append(subprocess.Popen([str(it) for it in command], cwd=Path.cwd(), **options))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()
