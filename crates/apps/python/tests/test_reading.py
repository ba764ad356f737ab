"""Sites, recordings and datasets."""

import os
import pickle
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path

import cv2
import duckdb
import numpy as np
import pandas as pd
import pedpy
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import ROUTES, SITE, program

import pedway


def test_a_site_survives_text_a_dictionary_and_a_pickle(site_file):
    site = pedway.Site(site_file)
    assert site == pedway.Site.from_toml(SITE) == pedway.Site.from_dict(site.to_dict())
    assert pickle.loads(pickle.dumps(site)) == site
    assert (site.name, site.fps, site.routes) == ("Hall <b>&", 10, ROUTES)
    assert site.cameras[1] == pedway.Camera("right", (120, 160), 1.0)


def test_a_dictionary_may_hold_arrays_and_is_checked_as_a_file_is():
    keys = {"area": {"x": np.array([0, 4]), "y": (0, np.float32(3))}, "timezone": None}
    assert pedway.Site.from_dict(keys).to_dict()["area"] == {"x": [0, 4], "y": [0, 3]}
    for wrong, words in [
        ({"fps": -1}, "^the site: `fps`"),
        ({"fsp": 1}, "unknown key"),
        ({"fps": np.nan}, "NaN"),
    ]:
        with pytest.raises(pedway.BadValueError, match=words):
            pedway.Site.from_dict(keys | wrong)


def test_a_recordings_frames_are_its_images_in_any_format(recordings, png_recording):
    program("convert", recordings[0], "ros.mcap", "--ros")
    images = [cv2.imread(str(it), cv2.IMREAD_UNCHANGED) for it in sorted(png_recording.glob("right/*.png"))]
    for path in recordings[0], png_recording, "ros.mcap":
        sets = list(pedway.Recording(path))
        assert [it.frame for it in sets] == list(range(200))
        assert sets[10].time - sets[0].time == np.timedelta64(1, "s")
        np.testing.assert_array_equal([it.depth["right"] for it in sets], images, strict=True)
    assert sets[0].depth["left"].flags.writeable


def test_a_recording_without_a_site_is_read_and_a_damaged_frame_left_out(png_recording, caplog):
    shutil.copytree(png_recording, "bare")
    Path("bare/site.toml").unlink()
    damaged = sorted(Path("bare/left").glob("*.png"))[5]
    damaged.write_bytes(damaged.read_bytes()[:200])
    recording = pedway.Recording("bare")
    assert recording.site is None
    assert [it.frame for it in recording if set(it.depth) != {"left", "right"}] == [5]
    assert damaged.name in caplog.text


def test_trajectories_are_the_files_values_and_can_be_changed(replayed):
    rows = pedway.Dataset(replayed[0]).trajectories
    file = replayed[0] / "trajectories.csv"
    read = pd.read_csv(file, parse_dates=["time"], dtype={"route": str})
    read = read.assign(route=read.route.str.removeprefix("'"), interpolated=read.interpolated == 1)
    pd.testing.assert_frame_equal(rows, read, check_exact=True)
    assert set(rows.route.dropna()) == set(ROUTES) and rows.attrs["fps"] == 10
    rows.iloc[0] = rows.iloc[-1]
    assert rows.frame[0] == rows.frame.max()


def test_names_stay_text_and_flags_select_rows_in_every_table(replayed):
    dataset = pedway.Dataset(replayed[0])
    assert set(dataset.tracks.origin.dropna()) == set(ROUTES)
    assert set(dataset.crossings.line) == {"NA"}
    assert set(dataset.visits.zone) == set(dataset.zones.zone) == {"#2"}
    assert dataset.occupancy.n.sum() == len(dataset.trajectories)
    assert dataset.tracks.first_time.min() == dataset.trajectories.time.min()
    assert dataset.tracks[dataset.tracks.cut_short].ended.isin(["cut", "mid-area"]).all()
    assert 0 < dataset.tracks.cut_short.sum() < len(dataset.tracks)
    assert "<b>" not in dataset._repr_html_()


def test_a_live_runs_hours_are_one_table_though_their_columns_differ(replayed):
    shutil.copytree(replayed[0], "run/hours/2000-01-01T000000")
    shutil.copytree(replayed[1], "run", dirs_exist_ok=True)
    Path("run/occupancy.csv").write_text('time,n,"n_to_a, b/c"\n2000-01-01 01:00:00.000000,3,2\n')
    occupancy = pedway.Dataset("run").occupancy
    assert len(occupancy) == 201 and occupancy["n_to_a, b/c"].count() == 1 and occupancy.n.iloc[-1] == 3


def test_a_file_that_outgrows_its_columns_is_read_whole():
    frames = np.arange(300_000)
    rows = pd.DataFrame({"frame": frames // 100, "id": frames % 100, "x": frames * 1e-5, "y": frames % 100})
    rows.to_parquet("many.parquet")
    np.testing.assert_array_equal(pedway.read_trajectories("many.parquet", fps=25).x, rows.x)


def test_a_table_that_does_not_fit_in_memory_is_an_exception():
    frames = np.arange(1_200_000)
    columns = dict.fromkeys(["x", "y", "x_sav", "y_sav", "vx_sav", "vy_sav"], np.ones(len(frames)))
    pq.write_table(pa.table(columns | {"frame": frames, "id": frames * 0}), "large.parquet")
    code = """if True:
        import pedway, resource
        held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (held + 100_000_000, resource.RLIM_INFINITY))
        pedway.read_trajectories("large.parquet", fps=30)
    """
    environment = os.environ | {"MALLOC_ARENA_MAX": "1"}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=environment)
    assert done.returncode == 1 and "PedwayError: large.parquet, row" in done.stderr, done.stderr
    assert "fill the memory" in done.stderr


def test_another_programs_file_is_read_with_what_it_leaves_open():
    Path("lab.csv").write_text("Step;Who;Across, in cm;Along\n0;7;150;20\n1;7;154;20\n")
    columns = {"frame": "Step", "id": "Who", "x": "Across, in cm", "y": 4}
    rows = pedway.read_trajectories("lab.csv", unit="cm", fps=25, columns=columns)
    np.testing.assert_allclose(rows[["x", "vx_sav"]], [[1.5, 1], [1.54, 1]])
    assert rows.height.isna().all() and rows.interpolated.dtype == "boolean"
    with pytest.raises(pedway.PedwayError, match="lab.csv.*fps"):
        pedway.read_trajectories("lab.csv", unit="cm", columns=columns)


def test_pedpy_gets_what_it_would_load_from_the_exported_text(replayed):
    program("convert", replayed[0], "walks.txt")
    loaded = pedpy.load_trajectory(trajectory_file=Path("walks.txt"))
    dataset = pedway.Dataset(replayed[0])
    for given in dataset.to_pedpy(), pedway.to_pedpy(dataset.trajectories), pedway.to_pedpy("walks.txt"):
        assert given.frame_rate == loaded.frame_rate == 10
        pd.testing.assert_frame_equal(given.data, loaded.data)
    np.testing.assert_array_equal(dataset.to_pedpy(smoothed=True).data.x, dataset.trajectories.x_sav)


@pytest.mark.parametrize(
    "recast",
    [
        pedway.to_pedpy,
        pa.table,
        lambda it: duckdb.from_arrow(pa.table(it)),
        lambda it: it.drop(columns="time"),
        lambda it: it.assign(time=it.time - pd.Timestamp(2000, 1, 1)),
        lambda it: it.assign(time=it.time.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")),
        lambda it: it.assign(note=[7, "seven", *[object()] * (len(it) - 2)]).astype({"route": "category"}),
        lambda it: it.set_index(["frame", "tracked_object"]),
    ],
)
def test_a_table_in_memory_keeps_its_times_and_positions_in_any_form(recast, replayed):
    rows, names = pedway.read_trajectories(replayed[0]), ["time", "tracked_object", "frame", "x", "y"]
    pd.testing.assert_frame_equal(pedway.read_trajectories(recast(rows))[names], rows[names])


def test_a_tables_own_rate_yields_to_one_that_is_given_and_its_faults_are_named(replayed):
    rows = pedway.read_trajectories(replayed[0]).drop(columns="time")
    assert pedway.read_trajectories(rows, fps=20).attrs["fps"] == 20
    pq.write_table(pa.table(rows).replace_schema_metadata({"pedway.fps": "fast"}), "fast.parquet")
    for wrong, words in [
        (pd.concat([rows, rows.x], axis=1), "`x`"),
        (rows.assign(x=[0.5, "left", *rows.x[2:]]), "row 2: `x` is not a number"),
        ("fast.parquet", "fast.parquet: its `pedway.fps` is no number"),
    ]:
        with pytest.raises(pedway.PedwayError, match=words):
            pedway.read_trajectories(wrong)


def test_a_path_may_begin_at_home_and_paths_may_come_in_a_series(replayed, monkeypatch):
    monkeypatch.setenv("HOME", str(replayed[0].parent))
    paths = pd.Series([f"~/{it.name}" for it in replayed[:2]])
    people = sum(len(pedway.Dataset(it).tracks) for it in paths)
    assert pedway.measure(paths, "report", include=date(2000, 1, 1)).summary["people"] == people > 10
