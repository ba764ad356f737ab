"""seeds.py CORPUS: writes a few sound inputs into a folder for each fuzz target."""

import gzip
import sqlite3
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
WRITERS = ROOT / "crates/input/capture/tests/reference"

Seed = tuple[str, bytes]


def written_by_others() -> Iterator[Seed]:
    """The bags and images that the tests read."""
    targets = {".bag": "ros1", ".mcap": "mcap", ".db3": "db3", ".zstd": "db3"}
    targets |= dict.fromkeys([".png", ".pgm", ".tif", ".tiff", ".npy"], "image")
    with tempfile.TemporaryDirectory() as folder:
        for script, *args in [
            ("write_bags.py", "seeds", "bags"),
            ("write_orbbec_bags.py", "seeds", "orbbec"),
            ("write_images.py", "."),
            ("write_timed_bags.py", "timed"),
        ]:
            subprocess.run([sys.executable, WRITERS / script, *args], cwd=folder, check=True)
        for path in sorted(Path(folder).rglob("*")):
            if path.suffix in targets:
                yield targets[path.suffix], path.read_bytes()


def oni(codec: bytes, frame: bytes) -> bytes:
    def counted(data: bytes) -> bytes:
        return struct.pack("<I", len(data)) + data

    def record(kind: int, fields: bytes, payload: bytes = b"") -> bytes:
        header = struct.pack("<4s4IQ", b"NIR", kind, 1, 28 + len(fields), len(payload), 0)
        return header + fields + payload

    properties = {
        b"xnMapOutputMode": struct.pack("<3I", 4, 2, 30),
        b"xnFOV": struct.pack("<2d", 1.0, 0.7),
        b"xnCropping": bytes(12),
        b"oniPixelFormat": struct.pack("<Q", 100),
    }
    records = [record(13, counted(b"Depth") + struct.pack("<I4sI", 2, codec, 3))]
    records += [record(6, counted(name) + counted(value)) for name, value in properties.items()]
    records += [record(10, struct.pack("<QI", k * 33_333, k), frame) for k in range(3)]
    return b"NI10\1\0\1\0" + bytes(16) + b"".join(records) + record(11, b"")


def our_own() -> Iterator[Seed]:
    recording = (ROOT / "fixtures/recording-1.mcap").read_bytes()
    yield "mcap", recording
    # The first frame, by the length of its record, without the checksum that the target adds.
    start = recording.index(b"PWD\1")
    yield "codec", recording[start:][: struct.unpack_from("<Q", recording, start - 30)[0] - 26]
    yield "oni", oni(b"16zT", b"\2\0\0\0\xa0\x0f" + b"\1\0\xe2\x7f\xbf\x6d")
    yield "oni", oni(b"NONE", bytes(16))
    yield "timestamps", b"file,time\n" + b"".join(b"%d.pgm,5.%d\n" % (k, k) for k in range(6))
    yield from [("time", b"2019-11-09T18:00:48.26+01:00..9 Nov 2020 6:00 PM"), ("time", b"18:00..02:30")]
    yield "site", (ROOT / "config/glow-2019.toml").read_bytes()
    trajectories = (ROOT / "fixtures/dataset-v1/trajectories.csv").read_bytes()
    yield from [("table", trajectories), ("dataset", trajectories)]
    yield "parquet", (ROOT / "fixtures/dataset-v1/trajectories.parquet").read_bytes()
    plain = pd.read_csv(ROOT / "fixtures/dataset-v1/trajectories.csv")
    yield "parquet", plain.to_parquet(compression=None, store_schema=False)
    deltas = {"time": "DELTA_BYTE_ARRAY", "route": "DELTA_LENGTH_BYTE_ARRAY"}
    yield "parquet", plain.to_parquet(store_schema=False, use_dictionary=False, column_encoding=deltas)
    yield "table", 'Monday\r\n;Time;X (m)\r\n0;"9.11.2019 18:00:48,2";1,5\r\n'.encode("utf-16")
    rows = [(k, 4 - k / 25) for k in range(14)]
    walk = b"".join(b"1 %d %.2f 5 1.7\n" % row for row in rows)
    yield "dataset", b"# framerate: 25 fps\n# id frame x/m y/m z/m\n" + walk
    heads = b"".join(b"%d,%.2f,5,1.7,0.9\n" % row for row in rows)
    yield "detections", b"frame,x,y,height,score\n" + heads
    yield "weights", (ROOT / "crates/processing/detect/weights/default.hahog").read_bytes()[:-4]
    for journal in sorted(ROOT.glob("fixtures/live-*.journal")):
        yield "journal", journal.read_bytes()
    yield "link", b"\1\2" + bytes(24) + b"\2SN\0unplugged"


def database(script: str, *rows: tuple[str, tuple[object, ...]]) -> bytes:
    connection = sqlite3.connect(":memory:")
    connection.executescript("pragma page_size = 512;" + script)
    for table, values in rows:
        connection.execute(f"insert into {table} values ({','.join('?' * len(values))})", values)
    connection.commit()
    return connection.serialize()


def realsense() -> bytes:
    def text(words: str) -> bytes:
        return b"\0\1\0\0" + struct.pack("<I", len(words) + 1) + words.encode() + b"\0"

    lens = "width=2;height=1;fx=9;ppx=1;fy=9;ppy=0;model=Brown Conrady;coeffs=0,0,0,0,0"
    image = b"\0\1\0\0" + struct.pack("<3I4x3I8s2I", 0, 5000, 1, 1, 2, 7, b"mono16", 4, 4) + bytes(4)
    times = "system_time=1780000000{0:03}.0;timestamp={0}.0;depth_units=0.001;"
    types = {"camera_info": "std_msgs/msg/String", "image/data": "sensor_msgs/msg/Image"}
    types["image/metadata"] = types["camera_info"]
    topics = [(None, f"/device_0/sensor_0/Depth_0/{name}", kind, "cdr") for name, kind in types.items()]
    messages = [(None, 1, 0, text(lens))]
    for ms in range(0, 400, 33):
        messages += [(None, 2, ms, image), (None, 3, ms, text(times.format(ms)))]
    script = "create table topics(id integer primary key, name, type, format);"
    script += "create table messages(id integer primary key, topic_id, timestamp, data);"
    return database(script, *(("topics", it) for it in topics), *(("messages", it) for it in messages))


def of_other_tools() -> Iterator[Seed]:
    yield "db3", realsense()
    steps = [(frame, person, frame / 2, float(person)) for frame in range(8) for person in range(3)]
    script = "create table trajectory_data(frame, id, pos_x, pos_y); create table metadata(key, value);"
    yield (
        "jupedsim",
        database(script, ("metadata", ("fps", "25")), *(("trajectory_data", it) for it in steps)),
    )
    for header, row in [
        ("", "{0}0 {1} {2} {3}"),
        ("", "{0} {1} {2} 0 {3} 1 0 0"),
        ("", "{0},{1},9,9,40,90,1,{2},{3},0"),
        ("", "1351039200.{0},{1},{2},{3},1700,1200,3,3"),
        ("pedestrianId simTime startX-PID1 startY-PID1\n", "{1} {0}.{1} {2} {3}"),
        ('"t","id","x","y"\n"s","","m","m"\n', "{0},{1},{2},{3}"),
        ("$VISION\n* No\n$PEDESTRIAN:SIMSEC;NO;COORDCENTX;COORDCENTY\n", "{0};{1};{2};{3}"),
        ("id=b,time=1,x=3,y=d\na,b,c,d\n", "{0}.{1},{1},{2},{3}"),
    ]:
        text = (header + "".join(row.format(*step) + "\n" for step in steps)).encode()
        yield "dataset", text
    yield "dataset", gzip.compress(text)
    for name in ["1780000000.{}.png", "20260528_120000_{:03}.pgm", "depth{0}.raw\nir{0}.npy", "cam{}_7.tif"]:
        yield "names", "\n".join(name.format(33 * k) for k in range(10)).encode()


def main() -> None:
    for number, (target, content) in enumerate([*our_own(), *of_other_tools(), *written_by_others()]):
        folder = Path(sys.argv[1]) / target
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"seed-{number}").write_bytes(content)


if __name__ == "__main__":
    main()
