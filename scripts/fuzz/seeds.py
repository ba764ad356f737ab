"""seeds.py CORPUS: writes a few sound inputs into a folder for each fuzz target."""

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
    targets = {".bag": "ros1", ".mcap": "mcap", ".db3": "db3"}
    targets |= dict.fromkeys([".png", ".pgm", ".tif", ".tiff"], "image")
    with tempfile.TemporaryDirectory() as folder:
        for script, *args in [
            ("write_bags.py", "seeds", "bags"),
            ("write_orbbec_bags.py", "seeds", "orbbec"),
            ("write_images.py", "."),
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


def main() -> None:
    for number, (target, content) in enumerate([*our_own(), *written_by_others()]):
        folder = Path(sys.argv[1]) / target
        folder.mkdir(parents=True, exist_ok=True)
        (folder / f"seed-{number}").write_bytes(content)


if __name__ == "__main__":
    main()
