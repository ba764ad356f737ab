"""Frames that are pushed."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone
from pathlib import Path

import numpy as np
import pytest
from support import ROUTES, files_of

import pedway

FLOOR = np.full((120, 160), 4000, np.uint16)


@pytest.fixture(scope="module")
def sets(recordings):
    return list(pedway.Recording(recordings[0]))


def unaligned(image):
    return np.frombuffer(b"\0" + image.tobytes(), np.uint16, offset=1).reshape(image.shape)


def test_a_recordings_frames_give_its_replay_and_say_who_is_where(sets, replayed, site_file):
    with pedway.Pipeline(site_file, "out") as pipeline:
        live = [pipeline.push(it) for it in sets]
    assert files_of("out") == files_of(replayed[0])

    dataset, now = pedway.Dataset("out"), max(live, key=lambda it: len(it.people))
    both = now.people.merge(dataset.trajectories.query("frame == @now.frame"), on="tracked_object")
    assert len(both) >= 3 and np.hypot(both.x_x - both.x_y, both.y_x - both.y_y).max() < 0.2
    assert [list(it.routes.values()) for it in live] == dataset.occupancy[
        ["n_a_live", "n_b_live"]
    ].values.tolist()
    assert list(now.routes) == list(now.expected) == ROUTES and list(now.zones) == ["#2"]
    assert live[-1].totals["lines"]["NA"]["backward"] > 5


@pytest.mark.parametrize(
    "recast",
    [
        np.asfortranarray,
        unaligned,
        lambda it: it.astype(">u2"),
        lambda it: it.astype(np.int64),
        lambda it: it[::-1, ::-1].copy()[::-1, ::-1],
        lambda it: np.repeat(it, 3, axis=1)[:, ::3],
        lambda it: it[:, :, None],
        lambda it: np.ma.array(np.where(it == 0, 2500, it), mask=it == 0),
    ],
)
def test_any_order_stride_and_whole_type_gives_the_same_people(recast, sets, site_file):
    plain, other = pedway.Pipeline(site_file), pedway.Pipeline(site_file)
    for frame_set in sets[:15]:
        expected = plain.push(np.stack(list(frame_set.depth.values()))).people
        assert other.push([recast(it) for it in frame_set.depth.values()]).people.equals(expected)
    assert len(expected) > 0


@pytest.mark.parametrize(
    ("depth", "words"),
    [
        ([FLOOR, FLOOR / 1000], "'right'.*float64; give uint16 in steps of 1 mm"),
        ([FLOOR.astype(np.uint8), None], "uint8"),
        ([FLOOR.astype(object), None], "object"),
        ([FLOOR.T, FLOOR], r"\(160, 120\); give \(120, 160\)"),
        ([np.broadcast_to(np.uint16(1), (10**6, 10**6)), None], "shape"),
        ([FLOOR[:0], FLOOR], "shape"),
        ([np.dstack([FLOOR] * 3), FLOOR], "shape"),
        (["image.png", FLOOR], "shape"),
        ([FLOOR.astype(np.int32) * 100, FLOOR], "values from 400000"),
        ([-FLOOR.astype(np.int16), FLOOR], "values from -4000"),
        (FLOOR, "an image or None for each"),
        ([FLOOR] * 3, "an image or None for each"),
        ({"middle": FLOOR}, "no camera 'middle'"),
    ],
)
def test_what_could_be_misread_is_refused_and_does_no_harm(depth, words, site_file):
    pipeline = pedway.Pipeline(site_file)
    with pytest.raises(pedway.BadValueError, match=words):
        pipeline.push(depth)
    assert pipeline.push({"left": FLOOR}).frame == 0


@pytest.mark.parametrize(
    ("image", "words"),
    [
        (FLOOR // 10, "set `depth_unit_mm = 10.0`"),
        (FLOOR * 0, "has no readings"),
        (None, "bytes of each pixel"),
    ],
)
def test_depth_that_cannot_show_the_floor_draws_a_warning(image, words, sets, site_file, caplog):
    with pedway.Pipeline(site_file, "out") as pipeline:
        for left, right in (it.depth.values() for it in sets[:10]):
            pipeline.push([left, right.byteswap() if image is None else image])
    [doubt] = [it for it in pedway.Dataset("out").run["doubts"] if 'camera "' in it]
    assert '"right"' in doubt and words in doubt and doubt in caplog.text


def test_frames_and_times_follow_from_each_other_and_must_rise(site_file):
    pipeline, nobody = pedway.Pipeline(site_file), [None, None]
    noon = datetime(2026, 5, 1, 14, tzinfo=timezone(timedelta(hours=2)))

    def pushed(**stamp):
        live = pipeline.push(nobody, **stamp)
        return live.frame, str(live.time)

    assert pushed(time=0.5) == (0, "2000-01-01T00:00:00.500000")
    assert pushed(time=noon, frame=1) == (1, "2026-05-01T12:00:00.000000")
    assert pushed() == (2, "2026-05-01T12:00:00.100000")
    assert pushed(time=noon.timestamp() + 0.41) == (5, "2026-05-01T12:00:00.410000")
    wrong_times = [noon, np.datetime64("NaT", "us"), float("nan"), 1e300, noon.timestamp() * 1e9]
    for stamp in [{"frame": 5}, {"frame": -1}, {"frame": 2**70}, *({"time": it} for it in wrong_times)]:
        with pytest.raises(pedway.BadValueError):
            pushed(**stamp)
    assert pushed(frame=np.int32(7)) == (7, "2026-05-01T12:00:00.610000")


def test_a_stream_that_is_interrupted_keeps_what_it_saw(sets, site_file):
    with pytest.raises(KeyboardInterrupt), pedway.Pipeline(site_file, "out") as pipeline:
        for frame_set in sets[:30]:
            pipeline.push(frame_set)
        assert not Path("out/trajectories.csv").exists()
        raise KeyboardInterrupt
    assert len(pedway.Dataset("out").occupancy) == 30
    with pytest.raises(pedway.PedwayError, match="has finished"):
        pipeline.push(sets[30])
    with pytest.raises(FileExistsError):
        pedway.Pipeline(site_file, "out")


def test_threads_may_share_a_pipeline(site_file):
    pipeline = pedway.Pipeline(site_file)
    with ThreadPoolExecutor(4) as pool:
        frames = pool.map(lambda _: pipeline.push([FLOOR, FLOOR]).frame, range(40))
    assert sorted(frames) == list(range(40))
