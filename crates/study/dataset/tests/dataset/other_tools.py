"""The Python half of other_tools.rs: `other_tools.py CHECK PATH...`."""

import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd


def check_pedpy(originals, exports):
    import pedpy

    assert len(list(exports.iterdir())) == 5
    for export in exports.iterdir():
        original = originals / export.name
        in_cm = "x/cm" in original.read_text()[:1000]
        unit = pedpy.TrajectoryUnit.CENTIMETER if in_cm else pedpy.TrajectoryUnit.METER
        theirs = pedpy.load_trajectory(trajectory_file=original, default_unit=unit)
        ours = pedpy.load_trajectory(trajectory_file=export)
        assert ours.frame_rate == theirs.frame_rate, export.name
        found, expected = (
            loaded.data.sort_values(["id", "frame"])[["id", "frame", "x", "y"]] for loaded in (ours, theirs)
        )
        # We write six decimals. PedPy drops the heights, so NumPy reads those.
        np.testing.assert_allclose(found, expected, rtol=0, atol=5.1e-7)
        found, expected = (np.sort(np.loadtxt(p)[:, 4]) for p in (export, original))
        np.testing.assert_allclose(found, expected / unit.value, rtol=0, atol=5.1e-7)


def check_simulators(originals, exports):
    import pedpy

    loaders = {
        "archive.h5": pedpy.load_trajectory_from_ped_data_archive_hdf5,
        "crowdit.csv.gz": pedpy.load_trajectory_from_crowdit,
        "jupedsim.sqlite": pedpy.load_trajectory_from_jupedsim_sqlite,
        "pathfinder.csv": pedpy.load_trajectory_from_pathfinder_csv,
        "vadere.traj": lambda **file: pedpy.load_trajectory_from_vadere(frame_rate=25, **file),
    }
    assert sorted(loaders) == sorted(file.name for file in originals.iterdir())
    for name, load in loaders.items():
        theirs = load(trajectory_file=originals / name)
        ours = pd.read_csv(exports / f"{name.split('.')[0]}.csv", parse_dates=["time"])
        ours = ours.assign(id=ours["tracked_object"], frame=ours["frame"] - ours["frame"].min())
        # Pathfinder's last frame comes early, when the last person leaves.
        secs = (ours["time"] - ours["time"].min()).dt.total_seconds()
        assert abs((ours["frame"] / secs).median() - theirs.frame_rate) < 1e-3, name
        expected = theirs.data.assign(frame=theirs.data["frame"] - theirs.data["frame"].min())
        found, expected = (
            it.sort_values(["id", "frame"])[["id", "frame", "x", "y"]] for it in (ours, expected)
        )
        # Times are kept to the microsecond, and a step takes half a second.
        np.testing.assert_allclose(found, expected, rtol=0, atol=2e-6, err_msg=name)


def check_parquet(csv, ours, folder):
    plain = pd.read_csv(csv)
    typed = plain.astype({"time": "datetime64[ns]", "interpolated": bool})
    for loaded in (pd.read_parquet(ours), duckdb.read_parquet(str(ours)).df()):
        assert loaded["time"].dtype.kind == "M"
        loaded = loaded.astype({"time": "datetime64[ns]"})
        pd.testing.assert_frame_equal(loaded, typed, check_dtype=False)

    plain.astype({"frame": float}).to_parquet(folder / "text-times.parquet")
    typed.to_parquet(folder / "nanoseconds.parquet", row_group_size=5)
    duckdb.read_csv(str(csv)).write_parquet(str(folder / "duckdb.parquet"))

    typed.to_parquet(folder / "gzip-int96.parquet", compression="gzip", use_deprecated_int96_timestamps=True)
    deltas = {"time": "DELTA_BYTE_ARRAY", "route": "DELTA_LENGTH_BYTE_ARRAY"}
    for version in "12":
        options = {"use_dictionary": False, "column_encoding": deltas, "data_page_version": f"{version}.0"}
        plain.to_parquet(folder / f"deltas-{version}.parquet", **options)
    seconds = (typed["time"] - pd.Timestamp(0)) / pd.Timedelta("1us") / 1e6
    loose = plain.assign(time=seconds).astype({"tracked_object": str, "frame": "uint32"})
    loose = loose.rename(columns={"tracked_object": "Tracked Object", "x": "X (m)", "x_sav": "X Sav"})
    loose.to_parquet(folder / "lz4-loose.parquet", compression="lz4")
    decimals = "x::decimal(9, 6) as x, y::decimal(18, 6) as y, vx_sav::decimal(38, 6) as vx_sav"
    exact = duckdb.read_csv(str(csv)).select(f"* replace ({decimals})")
    exact.write_parquet(str(folder / "decimals.parquet"))


if __name__ == "__main__":
    checks = {"pedpy": check_pedpy, "parquet": check_parquet, "simulators": check_simulators}
    checks[sys.argv[1]](*map(Path, sys.argv[2:]))
