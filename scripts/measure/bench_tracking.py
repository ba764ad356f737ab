"""The stages after detection, measured through the binary. Run it with scripts/bench-tracking."""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import trackpy
from tools import DATA, peak_mb, pedway, print_row, start_table

# Frames a second and units in a metre.
EXPERIMENTS = {
    "traj_UNI_CORR_500_01.txt": (25, 1),
    "corner.txt": (16, 1),
    "bi_corr_400_b_03.txt": (25, 100),
    "AO_300.txt": (16, 1),
    "040_c_56_h-.txt": (25, 1),
}
NOISE_M = 0.03
DROPPED = 0.05
# A switch is rare, so one draw of the noise says little.
DRAWS = 5
# trackpy is given the best of these for each file; pedway runs with its defaults.
SEARCH_RANGES_M = (0.25, 0.35)


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def track(self, heads: pd.DataFrame, site: str) -> float:
        """Tracks into `out`, and returns the peak memory in MB."""
        (self.folder / "site.toml").write_text(site)
        heads.to_csv(self.folder / "heads.csv", index=False, float_format="%.4f")
        files = [self.folder / "heads.csv", self.folder / "out"]
        return peak_mb(os.environ["PEDWAY"], "track", files[0], "--out", files[1], "--force")

    def evaluate(self, result: str) -> Any:
        flags = ["--truth", str(self.folder / "truth.csv"), "--all-frames", "--format", "json"]
        return json.loads(pedway("evaluate", self.folder / result, *flags))

    def link_with_trackpy(self, heads: pd.DataFrame, search_range_m: float) -> Any:
        trackpy.quiet()
        linked = trackpy.link(heads, search_range_m, memory=5, adaptive_stop=0.05)
        linked.to_csv(self.folder / "trackpy.csv", index=False, float_format="%.4f")
        return self.evaluate("trackpy.csv")

    def contest(self, name: str, random: np.random.Generator) -> tuple[Any, Any]:
        """Our scores and trackpy's on one draw of the noise."""
        fps, per_metre = EXPERIMENTS[name]
        columns = ["id", "frame", "x", "y", "z"]
        truth = pd.read_csv(DATA / "trajectories" / name, sep=r"\s+", comment="#", names=columns)
        truth = truth.drop(columns="z").sort_values(["frame", "x"])
        truth[["x", "y"]] /= per_metre
        truth.to_csv(self.folder / "truth.csv", index=False, float_format="%.4f")
        heads = truth[random.random(len(truth)) >= DROPPED].drop(columns="id")
        heads[["x", "y"]] += random.normal(0, NOISE_M, (len(heads), 2))

        x, y = ([float(truth[axis].min()) - 0.3, float(truth[axis].max()) + 0.3] for axis in "xy")
        self.track(heads, f"fps = {fps}\narea = {{ x = {x}, y = {y} }}\n")
        rivals = [self.link_with_trackpy(heads, range_m) for range_m in SEARCH_RANGES_M]
        return self.evaluate("out"), min(rivals, key=lambda scores: int(scores["id_switches"]))

    def linking(self) -> None:
        title = f"Real trajectories, {NOISE_M} m noise, {DROPPED:.0%} dropped, no heights"
        start_table(title, ["File", "Id switches by draw", "trackpy's", "Least IDF1", "trackpy's"])
        draws, worse = [np.random.default_rng(seed) for seed in range(DRAWS)], []
        for name in EXPERIMENTS:
            scores = [self.contest(name, random) for random in draws]
            sides = list(zip(*scores, strict=True))
            switches = [" ".join(str(one["id_switches"]) for one in side) for side in sides]
            print_row([name, *switches, *(f"{min(one['idf1'] for one in side):.4f}" for side in sides)])
            if any(ours["id_switches"] > theirs["id_switches"] for ours, theirs in scores):
                worse.append(name)
        if worse:
            sys.exit(f"more id switches than trackpy in a draw of {', '.join(worse)}")

    def lanes(self, people: int, frames: int) -> tuple[pd.DataFrame, str]:
        """A crowd of 1.8 people/m² that crosses a site 4 m long in lanes of five, and that site."""
        frame, person = np.divmod(np.arange(frames * people), people)
        lane, rank = np.divmod(person, 5)
        x = (frame * (1 + 0.03 * (lane % 7)) / 30 + 0.8 * rank) % 4
        heads = pd.DataFrame({"frame": frame, "x": x, "y": 0.7 * lane + 0.5, "height": 1.7})
        heads[["x", "y"]] += np.random.default_rng(0).normal(0, 0.015, (len(heads), 2))
        width = 0.7 * (people / 5) + 1
        site = f"area = {{ x = [0, 4], y = [0, {width}] }}\nflow = {{ direction = [1, 0] }}\n"
        # Solving the full model for each new N would take most of the time, and is not measured.
        site += "model = { variant = 'deterministic' }\n"
        for name, low, high in ("A", 0, width / 2), ("B", width / 2, width):
            zone = [[0, low], [4, low], [4, high], [0, high]]
            site += f"[[route]]\nname = '{name}'\nzone = {zone}\n"
        return heads, site

    def cost(self) -> None:
        stages = ("track", "route", "write")
        print("Generated lanes, microseconds a frame, median of 5 runs")
        print(f"{'people':>7}" + "".join(f"{stage:>8}" for stage in stages))
        for people in (10, 35, 100, 400):
            heads, site = self.lanes(people, frames=900)
            runs = []
            for _ in range(5):
                self.track(heads, site)
                run = json.loads((self.folder / "out/run.json").read_text())
                runs.append([1e6 * run["stage_seconds"][stage] / run["frames"] for stage in stages])
            print(f"{people:7}" + "".join(f"{cost:8.1f}" for cost in np.median(runs, axis=0)))

    def memory(self) -> None:
        print("Generated lanes of 10 people, and one who stands in view throughout")
        for minutes in (6, 60):
            heads, site = self.lanes(10, frames=minutes * 1800)
            stander = heads[::10].assign(x=2.0, y=2.0)
            heads = pd.concat([heads, stander]).sort_values("frame", kind="stable")
            print(f"{minutes:7} minutes: peak {self.track(heads, site):.1f} MB")


def main() -> None:
    chosen = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        parts = {"cost": bench.cost, "memory": bench.memory, "linking": bench.linking}
        if unknown := set(chosen) - set(parts):
            sys.exit(f"no part is called {unknown.pop()}; choose from {', '.join(parts)}")
        for name in chosen or parts:
            parts[name]()
            print()


if __name__ == "__main__":
    main()
