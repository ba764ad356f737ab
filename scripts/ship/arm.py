"""Runs the ARM agents under emulation. Run it through scripts/check-arm."""

import hashlib
import re
import socket
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from harness import PATIENCE_SECS, ROOT, Report, run, unwind_on_signals

DATA = ROOT.parent / "shared/data"

GLIBC = (2, 23)
GLIBC_LIBRARIES = r"lib(c|dl|m|pthread|rt|util)\.so\.\d|ld-linux.*"

# An agent passes over a frame that is late, so the recordings are played slowly, and in laps.
FPS = 10
LAPS = 3


@dataclass
class Agent:
    name: str
    program: Path
    emulator: list[str]


def judge_symbols(report: Report, agent: Agent) -> None:
    needed = re.findall(r"NEEDED.*\[(.*)\]", run("readelf", "--dynamic", agent.program))
    others = [name for name in needed if not re.fullmatch(GLIBC_LIBRARIES, name)]
    report.check(needed and not others, f"{agent.name} links to glibc alone: {' '.join(needed)}")

    # The loader refuses a program by this list. A name that is no number, such as that of a newer
    # format of relocations, counts as too new.
    names = re.findall(r"Name: (\S+)", run("readelf", "--version-info", "--wide", agent.program))
    newest = max(tuple(map(int, re.findall(r"\d+", name))) or (sys.maxsize,) for name in names)
    report.check(newest <= GLIBC, f"{agent.name} needs glibc {'.'.join(map(str, newest))} (at most 2.23)")

    # A symbol that the old glibc lacks would have no version, and is harmless only if it is weak.
    symbols = re.findall(r"GLOBAL +DEFAULT +UND +(\S+)", run("readelf", "--dyn-syms", "-W", agent.program))
    loose = [symbol for symbol in symbols if "@GLIBC_" not in symbol]
    report.check(
        symbols and not loose,
        " ".join([f"{agent.name} finds all {len(symbols)} symbols that it must have there", *loose]),
    )


def write_noise(folder: Path) -> Path:
    """Frames of an odd size, with from 2 to 65,536 levels, which take every path of the codec."""
    folder.mkdir()
    random = np.random.default_rng(1)
    for bits in range(1, 17):
        pixels = random.integers(0, 2**bits, (241, 323), dtype=np.uint16)
        cv2.imwrite(str(folder / f"{bits:02}.png"), pixels)
    return folder


def read_frames(folder: Path) -> list[tuple[tuple[int, ...], bytes]]:
    """The size of each image and a hash of its pixels, as OpenCV decodes them."""
    images = (cv2.imread(str(file), cv2.IMREAD_UNCHANGED) for file in sorted(folder.glob("*.png")))
    return [(it.shape, hashlib.sha256(it.tobytes()).digest()) for it in images if it is not None]


def write_site(path: Path, height: int, width: int) -> None:
    lens = f"width = {width}, height = {height}, fx = 400.0, fy = 400.0, cx = {width / 2}, cy = {height / 2}"
    path.write_text(
        f'name = "emulated"\nfps = {FPS}\n[area]\nx = [-1.0, 1.0]\ny = [-1.0, 1.0]\n'
        f'[[camera]]\nid = "cam0"\nintrinsics = {{ {lens} }}\n'
        "position = [0.0, 0.0, 4.0]\nrotation_deg = [0.0, 0.0, 0.0]\n"
    )


def free_endpoint() -> str:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return f"tls/127.0.0.1:{probe.getsockname()[1]}"


def transmit(pedway: Path, agent: Agent, source: Path, secs: float, folder: Path) -> Path:
    """Records what the agent sends of `source`, and gives the folder of the stored images."""
    run(pedway, "credentials", folder / "keys")
    site, endpoint = f"--site={folder}/site.toml", free_endpoint()
    flags = [site, f"--connect={endpoint}", f"--credentials={folder}/keys/agent", "--camera=cam0"]
    command = [*agent.emulator, str(agent.program), *flags, f"--from={source}", "--loop"]
    sender = subprocess.Popen(command)
    try:
        flags = [site, f"--agents={endpoint}", f"--credentials={folder}/keys/service", f"--secs={secs}"]
        run(pedway, "record", *flags, "--out", folder / "depth")
    finally:
        sender.terminate()
        sender.wait(PATIENCE_SECS)
    run(pedway, "convert", folder / "depth", folder / "images")
    return folder / "images/cam0"


def judge_frames(report: Report, pedway: Path, agent: Agent, what: str, source: Path) -> None:
    sent = read_frames(source)
    if not sent:
        sys.exit(f"error: {source} has no images; docs/contributing.md says where they come from")
    with tempfile.TemporaryDirectory() as folder:
        write_site(Path(folder) / "site.toml", *sent[0][0])
        stored = read_frames(transmit(pedway, agent, source, LAPS * len(sent) / FPS, Path(folder)))
    altered, missing = sum(frame not in sent for frame in stored), sum(frame not in stored for frame in sent)
    report.check(
        altered == missing == 0,
        f"{agent.name}, {what}: {altered} of {len(stored)} stored frames differ from their source, "
        f"and {missing} of its {len(sent)} never came",
    )


def main() -> None:
    unwind_on_signals()
    pedway, armv7, arm64 = map(Path, sys.argv[1:])
    # The processors are those of a Persee's generation, so that a newer instruction is a fault.
    agents = [
        Agent("ARMv7", armv7, ["qemu-arm", "-cpu", "cortex-a15", "-L", "/usr/arm-linux-gnueabihf"]),
        Agent("64-bit ARM", arm64, ["qemu-aarch64", "-cpu", "cortex-a53", "-L", "/usr/aarch64-linux-gnu"]),
    ]
    report = Report()
    with tempfile.TemporaryDirectory() as folder:
        sources = {
            "noise": write_noise(Path(folder) / "noise"),
            "grid-sample (rendered)": DATA / "grid-sample/cam0",
            "walker-kinect (real)": DATA / "walker-kinect/cam0",
        }
        for agent in agents:
            judge_symbols(report, agent)
            for what, source in sources.items():
                judge_frames(report, pedway, agent, what, source)
    report.finish()


if __name__ == "__main__":
    main()
