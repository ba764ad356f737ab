"""Scores pedway, its first release and the baseline on the same frames, within 0.2 m."""

import argparse
import itertools
import json
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import walker
from rigs import RIGS, Rig
from scipy.spatial import KDTree
from tools import (
    DATA,
    GLOW_SITE,
    RELEASE,
    SHARED,
    Word,
    baseline,
    evaluate,
    pedway,
    print_row,
    released_binary,
    released_site,
    run,
    scratch_folder,
    start_table,
)

KINDS = [
    *("child", "short", "stooping", "hood", "hat", "backpack", "tall-pack", "raised-arm", "phone"),
    *("embrace", "child-on-shoulders", "umbrella", "pram", "cyclist", "dark-hair"),
]


@dataclass(frozen=True)
class Case:
    name: str
    simulate_flags: tuple[Word, ...]
    camera_height_m: float = 4.2
    site: str | None = None


def measured(name: str, skip_secs: float, secs: float, *flags: Word) -> Case:
    motion = DATA / "trajectories" / f"{name}.txt"
    timing = ("--skip-secs", skip_secs, "--secs", secs)
    # These people never knew of the simulator's wall and pillar, and would walk through them.
    return Case(f"{name} from {skip_secs} s", ("--motion", motion, "--no-scenery", *timing, *flags))


def generated(name: str, *flags: Word, camera_height_m: float = 4.2) -> Case:
    return Case(name, ("--people", 25, "--secs", 3, *flags), camera_height_m)


DENSITIES = [
    measured("bi_corr_400_b_03", 30, 10, "--turn-deg", 90),
    measured("AO_300", 41, 6),
    measured("AO_300", 34, 5),
    measured("040_c_56_h-", 20, 5),
]
HARD_CASES = [generated(kind, "--feature", kind) for kind in KINDS] + [
    generated("poles and signs", "--street-furniture", 10),
    generated("time of flight", "--sensor", "time-of-flight"),
    generated("shutters out of step", "--shutters-out-of-step"),
    generated("depth 5% too far", "--depth-scale", 1.05),
    generated("depth 15% too far", "--depth-scale", 1.15),
    generated("mounted at 2.4 m", camera_height_m=2.4),
    generated("mounted at 5 m", camera_height_m=5.0),
]


def site_at(height_m: float) -> str:
    """The Glow grid, shrunk or spread about its middle so that its overlap at head height holds."""
    scale = min((height_m - 1.9) / (4.2 - 1.9), 1.0)

    def x(value: str | float) -> float:
        return round(2.925 + (float(value) - 2.925) * scale, 3)

    def y(value: str | float) -> float:
        return round(5.5 + (float(value) - 5.5) * scale, 3)

    site = GLOW_SITE.read_text()
    site = re.sub(r"\[([\d.]+), ([\d.]+), 4.2\]", lambda at: f"[{x(at[1])}, {y(at[2])}, {height_m}]", site)
    return site.replace("[1.3, 4.55]", f"[{x(1.3)}, {x(4.55)}]").replace(
        "[1.5, 9.5]", f"[{y(1.5)}, {y(9.5)}]"
    )


class Contest:
    """Recordings in a scratch folder, and everyone's scores on them."""

    def __init__(self, args: argparse.Namespace, scratch: Path) -> None:
        self.args, self.scratch = args, scratch
        self.with_baseline = not args.no_baseline
        self.released = None if args.no_release else released_binary()
        self.entrants: dict[str, Path | None] = {"pedway": None} | {path.stem: path for path in args.weights}

    def folder(self, name: str) -> Path:
        return self.scratch / re.sub(r"\W+", "-", name)

    def render(self, case: Case, seed: int) -> Path:
        folder = self.folder(case.name)
        if not folder.exists():
            site = self.scratch / "site.toml"
            site.write_text(case.site or site_at(case.camera_height_m))
            flags = case.simulate_flags
            if case.camera_height_m < 3:
                # The same density on a far smaller floor, for longer.
                flags = ("--people", 1.2, "--secs", 15, "--no-scenery")
            pedway("simulate", "--site", site, "--seed", seed, "--out", folder, *flags)
        return folder

    def alter(self, variant: walker.Variant, stills: list[walker.Still]) -> Path:
        folder = self.folder(f"walker {variant.name}")
        if not folder.exists():
            walker.write(variant, stills, folder)
        return folder

    def scores(self, recording: Path, command: str) -> dict[str, Any]:
        truth, site = recording / "truth.csv", recording / "site.toml"
        out = self.scratch / ("out" if command == "replay" else "out.csv")
        scores = {}
        for name, weights in self.entrants.items():
            own_site = self.scratch / "own-site.toml"
            text = site.read_text()
            if weights:
                key = f"[detect]\nweights = {json.dumps(str(weights.absolute()))}\n"
                text = text.replace("[detect]\n", key) if "[detect]" in text else f"{text}\n{key}"
            own_site.write_text(text)
            shutil.rmtree(self.scratch / "out", ignore_errors=True)
            pedway(command, recording, "--site", own_site, "--out", out, "--force")
            scores[name] = evaluate(out, truth, site)
        if self.released:
            own_site = released_site(site, self.scratch / "own-site.toml")
            shutil.rmtree(self.scratch / "out", ignore_errors=True)
            run(self.released, command, recording, "--site", own_site, "--out", out, "--force")
            scores[RELEASE] = evaluate(out, truth, site)
        if self.with_baseline:
            baseline(command, recording, "--out", out)
            scores["baseline"] = evaluate(out, truth, site)
        if not self.args.keep and recording.is_relative_to(self.scratch):
            shutil.rmtree(recording)
        return scores

    def start_table(self, title: str, columns: list[str]) -> None:
        names = [*self.entrants, *[RELEASE] * bool(self.released), *["baseline"] * self.with_baseline]
        start_table(f"{title}; each cell is {' / '.join(names)}", columns)


def side_by_side(scores: dict[str, Any], key: str, spec: str = ".4f", scale: float = 1) -> str:
    return " / ".join("-" if one[key] is None else format(one[key] * scale, spec) for one in scores.values())


def tracking_cells(scores: dict[str, Any]) -> list[str]:
    shares = [side_by_side(scores, key) for key in ("precision", "recall", "idf1")]
    return [*shares, side_by_side(scores, "position_error_m", ".1f", 100)]


def recall_of(kind: str, scores: dict[str, Any]) -> str:
    of_kind = {name: one["kinds"][kind] for name, one in scores.items() if kind in one["kinds"]}
    return side_by_side(of_kind, "recall")


def local_density(truth_file: Path) -> float:
    """People per square metre within 1 m of each person whose surroundings the truth covers."""
    counts = []
    for _, frame in pd.read_csv(truth_file).groupby("frame"):
        points = frame[["x", "y"]].to_numpy()
        inner = points[frame.x.between(1.8, 4.05) & frame.y.between(2.0, 9.0)]
        counts += list(KDTree(points).query_ball_point(inner, 1.0, return_length=True) - 1)
    return float(np.mean(counts) / np.pi)


TRACKING_COLUMNS = ["Precision", "Recall", "IDF1", "Position error, cm"]


def density_table(contest: Contest) -> None:
    columns = ["Motion", "People/m²", "Bodies", *TRACKING_COLUMNS, "Recall of children"]
    contest.start_table("Real motion, rendered", columns)
    for bodies, flags in [("adults", ("--feature", "adult", "--feature-share", 1)), ("mixed", ())]:
        for index, motion in enumerate(DENSITIES):
            case = Case(f"{motion.name} {bodies}", (*motion.simulate_flags, *flags))
            recording = contest.render(case, contest.args.seed + index)
            density = local_density(recording / "truth.csv")
            scores = contest.scores(recording, "replay")
            children = recall_of("child", scores)
            print_row([motion.name, f"{density:.1f}", bodies, *tracking_cells(scores), children])


def errors_per_thousand(runs: list[dict[str, Any]]) -> dict[str, float]:
    """Each entrant's missed rows, false rows and id switches, over the true rows of all runs."""

    def total(name: str, *keys: str) -> int:
        return sum(scores[name][key] for scores in runs for key in keys)

    kinds = ("misses", "false_positives", "id_switches")
    return {name: 1000 * total(name, *kinds) / total(name, "truth_rows") for name in runs[0]}


def rig_errors(contest: Contest, rig: Rig, motion: Case, seed: int) -> dict[str, float]:
    flags = (*motion.simulate_flags, "--sensor", rig.sensor)
    cases = [Case(f"{rig.name} {motion.name} {draw}", flags, site=rig.site) for draw in range(rig.draws)]
    return errors_per_thousand(
        [contest.scores(contest.render(case, seed + draw), "replay") for draw, case in enumerate(cases)]
    )


def rig_table(contest: Contest) -> None:
    contest.start_table("Errors in 1,000 rows, rendered", ["Rig", "1 person/m²", "2", "3.3", "Mean"])
    seeds = itertools.count(contest.args.seed + 300, 10)

    def cell(errors: list[dict[str, float]]) -> str:
        return " / ".join(f"{np.mean([one[name] for one in errors]):.1f}" for name in errors[0])

    rows = []
    for rig in RIGS:
        rows.append([rig_errors(contest, rig, motion, next(seeds)) for motion in DENSITIES[:3]])
        print_row([rig.name, *(cell([errors]) for errors in rows[-1]), cell(rows[-1])])
    print_row(["all five", *(cell(list(column)) for column in zip(*rows, strict=True)), cell(sum(rows, []))])


def anatomical_table(contest: Contest) -> None:
    contest.start_table("Anatomical bodies from another renderer", ["Case", *TRACKING_COLUMNS])
    for name in ("high-stereo", "low-door"):
        print_row([name, *tracking_cells(contest.scores(SHARED / "cases" / name, "replay"))])


def hard_case_table(contest: Contest) -> None:
    contest.start_table("Hard cases, rendered", ["Case", *TRACKING_COLUMNS, "Recall of that kind"])
    for index, case in enumerate(HARD_CASES):
        scores = contest.scores(contest.render(case, contest.args.seed + 100 + index), "replay")
        print_row([case.name, *tracking_cells(scores), recall_of(case.name, scores)])


def walker_table(contest: Contest) -> None:
    contest.start_table("Real frames, untracked", ["walker-kinect", "Heads", "Found", "False heads"])
    stills = walker.labelled_stills()
    for variant in walker.variants(stills):
        scores = contest.scores(contest.alter(variant, stills), "detect")
        heads = scores["pedway"]["truth_rows"]
        print_row(
            [
                variant.name,
                heads,
                side_by_side(scores, "recall"),
                side_by_side(scores, "false_positives", "d"),
            ]
        )
    shutil.rmtree(contest.folder("cropped"), ignore_errors=True)
    runs = [contest.scores(one, "detect") for one in walker.write_cropped(stills, contest.folder("cropped"))]
    totals = {
        name: {
            key: sum(scores[name][key] for scores in runs)
            for key in ("truth_rows", "misses", "false_positives")
        }
        for name in runs[0]
    }
    found = " / ".join(f"{1 - one['misses'] / one['truth_rows']:.4f}" for one in totals.values())
    cells = [totals["pedway"]["truth_rows"], found, side_by_side(totals, "false_positives", "d")]
    print_row(["cropped, up to half of the head cut", *cells])


def glow_table(contest: Contest) -> None:
    columns = [
        "Seed",
        "Mean N",
        "MOTA",
        "IDF1",
        "Final routes right",
        "Live N_B error",
        "The same by position",
    ]
    start_table("Generated Glow crowds of 30 s, rendered", columns)
    recording, out = contest.scratch / "glow.mcap", contest.scratch / "out"
    for index, people in enumerate([10, 15, 20]):
        seed = contest.args.seed + 200 + index
        pedway("simulate", "--people", people, "--secs", 30, "--seed", seed, "--out", recording, "--force")
        shutil.rmtree(out, ignore_errors=True)
        pedway("replay", recording, "--out", out)
        scores = evaluate(out, recording.with_suffix(".truth.csv"), GLOW_SITE)
        mean_n = pd.read_csv(out / "occupancy.csv").n.mean()
        routes, live = scores["routes"], scores["live_n_b"]
        right = f"{round(routes['accuracy'] * routes['whole_walks'])} of {routes['whole_walks']}"
        shares = [f"{scores[key]:.4f}" for key in ("mota", "idf1")]
        errors = [f"{live[key]:.2f}" for key in ("error_people", "by_position_error_people")]
        print_row([seed, f"{mean_n:.1f}", *shares, right, *errors])
    recording.unlink()


UNSEEN_KINDS = ["child", "hood", "hat", "raised-arm", "dark-hair"]
ABLATIONS: dict[str, list[Word]] = {
    "control": [],
    "unseen": ["--without-kinds", ",".join(UNSEEN_KINDS), "--without-sensor", "time-of-flight"],
    "plain-hog": ["--plain-hog"],
}


def ablation_table(contest: Contest) -> None:
    """Three short trainings that differ in one way each."""
    contest.entrants = {name: contest.scratch / f"{name}.hahog" for name in ABLATIONS}
    contest.with_baseline, contest.released = False, None
    for name, flags in ABLATIONS.items():
        weights = contest.scratch / f"{name}.hahog"
        if not weights.exists():
            pedway("train", "--out", weights, "--rounds", 4, "--stills", 2000, *flags)
    contest.start_table("Untracked", ["Case", "Precision", "Recall", "Recall of that kind"])

    def print_scores(name: str, recording: Path) -> None:
        scores = contest.scores(recording, "detect")
        shares = [side_by_side(scores, key, ".3f") for key in ("precision", "recall")]
        print_row([name, *shares, recall_of(name, scores)])

    for index, case in enumerate(HARD_CASES):
        if case.name in (*UNSEEN_KINDS, "time of flight"):
            print_scores(case.name, contest.render(case, contest.args.seed + 100 + index))
    stills = walker.labelled_stills()
    for variant in walker.variants(stills):
        if variant.name.startswith(("as recorded", "groups")):
            print_scores(f"real, {variant.name}", contest.alter(variant, stills))


TABLES = {
    "rigs": rig_table,
    "anatomical": anatomical_table,
    "glow": glow_table,
    "density": density_table,
    "hard": hard_case_table,
    "walker": walker_table,
    "ablation": ablation_table,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--seed", type=int, default=7000, help="of the first crowd and its bodies")
    parser.add_argument("--weights", nargs="+", type=Path, default=[], help="score these too")
    parser.add_argument("--no-baseline", action="store_true", help=f"skip {SHARED.name}/baseline")
    parser.add_argument("--no-release", action="store_true", help=f"skip pedway {RELEASE}")
    parser.add_argument("--keep", type=Path, help="keep the recordings here, and use them again")
    args = parser.parse_args()
    with scratch_folder(args.keep) as scratch:
        for table in args.tables:
            TABLES[table](Contest(args, scratch))


if __name__ == "__main__":
    main()
