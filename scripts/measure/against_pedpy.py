"""`pedway measure` and PedPy on the same real files. Run alone, it compares a window of each."""

import json
import math
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pedpy
from tools import DATA, pedway, print_row, scratch_folder, start_table

Point = tuple[float, float]

# pedway writes six decimals, and its times are whole microseconds.
DENSITY_TOLERANCE = 1e-6
SPEED_TOLERANCE = 2e-5
WINDOW_ROWS = 8000


@dataclass(frozen=True)
class Case:
    file: str
    unit: str
    line: tuple[Point, Point]
    zone: tuple[Point, ...]


def box(x0: float, y0: float, x1: float, y1: float) -> tuple[Point, ...]:
    return ((x0, y0), (x1, y0), (x1, y1), (x0, y1))


CASES = [
    Case("040_c_56_h-.txt", "m", ((-0.5, 0), (0.5, 0)), box(-0.4, 0.5, 0.4, 1.3)),
    Case("AO_300.txt", "m", ((-1, 0), (3, 0)), box(0, -2.5, 2, -0.5)),
    Case("bi_corr_400_b_03.txt", "cm", ((0, 0), (0, 4)), box(-1, 0, 1, 4)),
    Case("corner.txt", "m", ((0, 0), (-2.5, -2.5)), ((-2, 1), (-2, -2), (1, -2), (0, -0.5))),
    Case("traj_UNI_CORR_500_01.txt", "m", ((0, 0.3), (0, 4.7)), box(-1.5, 0.5, 1.5, 4.5)),
]
COLUMNS = ["File", "Rows", "Crossings", "In last step", "Swaying", "On edge", "Classic", "Voronoi", "Speed"]


@dataclass(frozen=True)
class Comparison:
    cells: list[object]
    our_secs: float
    their_secs: float


def load(case: Case, path: Path) -> pedpy.TrajectoryData:
    unit = pedpy.TrajectoryUnit.CENTIMETER if case.unit == "cm" else pedpy.TrajectoryUnit.METER
    return pedpy.load_trajectory(trajectory_file=path, default_unit=unit)


def window(path: Path, folder: Path) -> Path:
    """A copy of the frames in the middle of a file."""
    lines = [line for line in path.read_text().splitlines(keepends=True) if line.strip()]
    comments, rows = ([it for it in lines if it.startswith("#") == wanted] for wanted in (True, False))
    frames = np.array([int(row.split()[1]) for row in rows])
    first, last = np.sort(frames)[[(len(rows) - WINDOW_ROWS) // 2, (len(rows) + WINDOW_ROWS) // 2]]
    copy = folder / path.name
    copy.write_text(
        "".join(comments + [row for row, it in zip(rows, frames, strict=True) if first <= it <= last])
    )
    return copy


def site_text(case: Case, area: tuple[Point, ...]) -> str:
    (x0, y0), _, (x1, y1), _ = area
    line, zone = json.dumps(case.line), json.dumps(case.zone)
    return (
        f"area = {{ x = [{x0}, {x1}], y = [{y0}, {y1}] }}\n"
        f'line = [{{ name = "bare", points = {line}, sway_m = 0 }}, {{ name = "usual", points = {line} }}]\n'
        f'zone = [{{ name = "zone", polygon = {zone} }}]\n'
    )


def with_pedpy(
    case: Case, data: pedpy.TrajectoryData, area: tuple[Point, ...], frame_step: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The crossings, and each frame's densities and speed."""
    zone = pedpy.MeasurementArea(case.zone)
    line = pedpy.MeasurementLine(case.line)
    crossings = pedpy.methods.method_utils.compute_crossing_frames(traj_data=data, measurement_line=line)
    classic = pedpy.compute_classic_density(traj_data=data, measurement_area=zone)
    cells = pedpy.compute_individual_voronoi_polygons(traj_data=data, walkable_area=pedpy.WalkableArea(area))
    voronoi, _ = pedpy.compute_voronoi_density(individual_voronoi_data=cells, measurement_area=zone)
    speeds = pedpy.compute_individual_speed(
        traj_data=data, frame_step=frame_step, speed_calculation=pedpy.SpeedCalculation.BORDER_SINGLE_SIDED
    )
    speed = pedpy.compute_mean_speed_per_frame(traj_data=data, individual_speed=speeds, measurement_area=zone)
    frames = classic.merge(voronoi.rename(columns={"density": "voronoi_density"}), on="frame")
    return crossings, frames.merge(speed, on="frame").set_index("frame")


def require(holds: object, case: Case, what: str) -> None:
    if not holds:
        raise SystemExit(f"{case.file}: {what}")


def compare_crossings(case: Case, rows: pd.DataFrame, ours: pd.DataFrame, theirs: pd.DataFrame) -> list[int]:
    """PedPy's count, those that it misses in someone's last step, and those that are only swaying."""
    bare, usual = (ours[ours.line == name] for name in ("bare", "usual"))
    in_last_step = bare.frame == bare.tracked_object.map(rows.groupby("id").frame.max())
    found = sorted(zip(bare.tracked_object[~in_last_step], bare.frame[~in_last_step], strict=True))
    expected = sorted(zip(theirs.id, theirs.frame, strict=True))
    require(expected, case, "nobody crosses the line")
    require(found == expected, case, f"crossings differ: {set(found) ^ set(expected)}")
    net = [(it.direction == "forward").sum() - (it.direction == "backward").sum() for it in (bare, usual)]
    require(net[0] == net[1], case, f"the allowance for sway changes the net count: {net}")
    return [len(expected), int(in_last_step.sum()), len(bare) - len(usual)]


def compare_frames(case: Case, rows: pd.DataFrame, ours: pd.DataFrame, theirs: pd.DataFrame) -> list[object]:
    """The number of frames with a head exactly on the zone's edge, and the greatest differences."""
    require(list(ours.index) == list(theirs.index), case, "the frames differ")
    require(ours.n.sum() > 0, case, "nobody enters the zone")
    edge = pedpy.MeasurementArea(case.zone).polygon.boundary
    on_edge = ours.index.isin(rows.frame[edge.intersects(rows.point.to_numpy())])
    # PedPy gives an empty zone a speed of 0.
    errors = (ours[theirs.columns].fillna({"speed": 0}) - theirs.fillna({"speed": 0})).abs()
    worst = [errors.density[~on_edge].max(), errors.voronoi_density.max(), errors.speed[~on_edge].max()]
    limits = [DENSITY_TOLERANCE, DENSITY_TOLERANCE, SPEED_TOLERANCE]
    require(
        all(error <= limit for error, limit in zip(worst, limits, strict=True)),
        case,
        f"differences of {worst}",
    )
    return [int((errors.density > DENSITY_TOLERANCE).sum()), *(f"{error:.0e}" for error in worst)]


def compare(case: Case, path: Path, folder: Path) -> Comparison:
    """Measures one file with both, from reading it to the last figure, and exits if they differ."""
    start = time.perf_counter()
    data = load(case, path)
    load_secs = time.perf_counter() - start

    x0, y0, x1, y1 = load(case, DATA / "trajectories" / case.file).bounds
    area = box(math.floor(x0), math.floor(y0), math.ceil(x1), math.ceil(y1))
    site, out = folder / "site.toml", folder / path.stem
    site.write_text(site_text(case, area))
    start = time.perf_counter()
    pedway("measure", path, "--site", site, "--unit", case.unit, "--out", out)
    our_secs = time.perf_counter() - start

    frame_step = json.loads((out / "summary.json").read_text())["recordings"][0]["frame_step"]
    start = time.perf_counter()
    crossings, frames = with_pedpy(case, data, area, frame_step)
    their_secs = load_secs + time.perf_counter() - start

    rows = data.data
    cells: list[object] = [case.file, len(rows)]
    cells += compare_crossings(case, rows, pd.read_csv(out / "crossings.csv"), crossings)
    cells += compare_frames(case, rows, pd.read_csv(out / "zones.csv", index_col="frame"), frames)
    return Comparison(cells, our_secs, their_secs)


def main() -> None:
    start_table("A window of each real file", COLUMNS)
    with scratch_folder(None) as folder:
        for case in CASES:
            print_row(compare(case, window(DATA / "trajectories" / case.file, folder), folder).cells)


if __name__ == "__main__":
    main()
