"""Spoils known poses, calibrates, and prints how far each camera ends from the truth.

Run it through scripts/check-calibration. It fails if a rendered case leaves a camera over 4 cm out.
"""

import argparse
import copy
import json
import math
import random
import sys
import tempfile
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tools import DATA, GLOW_SITE, pedway

Site = dict[str, Any]

LIMIT_CM = 4.0
OFF_M = 0.15
OFF_DEG = 4.0


@dataclass(frozen=True)
class Case:
    """A rendered recording of the Glow grid, hung with up to 3 degrees of tilt."""

    name: str
    flags: str = ""
    distortion: tuple[float, ...] = ()


CASES = [
    Case("busy"),
    Case("shutters out of step", "--shutters-out-of-step --counterflow 0"),
    Case(
        "time of flight, distortion, furniture",
        "--sensor time-of-flight --street-furniture 8",
        (0.09, -0.27, 0.002, -0.001, 0.09),
    ),
    Case("dense, dark hair", "--people 70 --feature dark-hair"),
]


def toml_of(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml_of(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml_of, value)) + "]"
    return json.dumps(value)


def save(site: Site, path: Path) -> Path:
    path.write_text("".join(f"{key} = {toml_of(value)}\n" for key, value in site.items()))
    return path


def load(path: Path) -> Site:
    return tomllib.loads(path.read_text())


def hung(case: Case, dice: random.Random) -> Site:
    site = load(GLOW_SITE)
    for camera in site["camera"]:
        camera["position"] = [value + dice.uniform(-0.05, 0.05) for value in camera["position"]]
        camera["rotation_deg"] = [value + dice.uniform(-3, 3) for value in camera["rotation_deg"]]
        if case.distortion:
            camera["intrinsics"]["distortion"] = case.distortion
    return site


def spoiled(truth: Site, dice: random.Random) -> Site:
    """No tilt, and all but the first camera's x, y and yaw off by the full amount."""
    site = copy.deepcopy(truth)
    for index, camera in enumerate(site["camera"]):
        (x, y, z), yaw = camera["position"], camera["rotation_deg"][2]
        if index > 0:
            heading = dice.uniform(0, math.tau)
            x, y = x + OFF_M * math.cos(heading), y + OFF_M * math.sin(heading)
            yaw += dice.choice([-OFF_DEG, OFF_DEG])
        camera["position"] = [x, y, z + dice.choice([-OFF_M, OFF_M])]
        camera["rotation_deg"] = [0.0, 0.0, yaw]
    return site


def trial(name: str, recording: Path, truth: Site, seed: int, folder: Path) -> float:
    """Prints one row, and gives the worst error in centimetres."""
    rough = save(spoiled(truth, random.Random(f"rough {seed}")), folder / "rough.toml")
    out = folder / "mended.toml"
    start = time.monotonic()
    pedway("calibrate", recording, "--site", rough, "--out", out, "--force")
    secs = time.monotonic() - start
    pairs = list(zip(truth["camera"], load(out)["camera"], strict=True))
    errors_cm = [100 * math.dist(true["position"], found["position"]) for true, found in pairs]
    turns = [[f["rotation_deg"][i] - t["rotation_deg"][i] for i in range(3)] for t, f in pairs]
    tilt_deg = max(math.hypot(x, y) for x, y, _ in turns)
    yaw_deg = max(abs(yaw) for *_, yaw in turns)
    each = " ".join(f"{error:.1f}" for error in errors_cm)
    row = f"{name:38} {seed:4} {max(errors_cm):6.1f} {tilt_deg:6.2f} {yaw_deg:6.2f} {secs:5.1f}"
    print(f"{row}  {each}", flush=True)
    return max(errors_cm)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[9010, 9020])
    args = parser.parse_args()
    print(f"{'':43} worst camera")
    print(f"{'8 s, rendered':38} seed     cm  tilt°   yaw°  secs  cm by camera")
    worst_cm = 0.0
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        recording = folder / "traffic.mcap"
        for offset, case in enumerate(CASES):
            for seed in (first + offset for first in args.seeds):
                truth = hung(case, random.Random(f"{case.name} {seed}"))
                site = save(truth, folder / "truth.toml")
                people = [] if "--people" in case.flags else ["--people", "25"]
                flags = ["--secs", "8", "--seed", str(seed), *people, *case.flags.split(), "--force"]
                pedway("simulate", "--site", site, "--out", recording, *flags)
                error_cm = trial(case.name, recording, truth, seed, folder)
                worst_cm = max(worst_cm, error_cm)
        others = {"grid-sample": "0.8 s from another renderer", "walker-kinect": "real, one camera"}
        for name, label in others.items():
            if (DATA / name).exists():
                truth = load(DATA / name / "site.toml")
                trial(label, DATA / name, truth, args.seeds[0], folder)
    print(f"worst of the 8 s recordings: {worst_cm:.1f} cm; the limit is {LIMIT_CM:.0f} cm")
    sys.exit(worst_cm > LIMIT_CM)


if __name__ == "__main__":
    main()
