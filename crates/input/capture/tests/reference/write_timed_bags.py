"""write_timed_bags.py OUT: bags of a 30 Hz grid whose clocks misbehave, and folders of arrays.

Every pixel of frame k is 1000 + k, so a reader's times can be held against the true ones.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from rosbags.rosbag2 import CompressionFormat, CompressionMode, Writer
from rosbags.typesys import Stores, get_typestore

START_SECS, FRAMES = 1_780_000_000, 150
STORE = get_typestore(Stores.ROS2_HUMBLE)
IMAGE = "sensor_msgs/msg/Image"
ARRAY_TYPES = ["<u2", ">u2", "<i2", "<i4", "<u4", "<i8", "<f4", ">f4", "<f8"]

# Gives the stamp and the time of logging, in seconds from the start, of a camera's frame.
Clock = Callable[[int, int], tuple[float, float]]


def arrival(frame: int) -> float:
    """Frames come three at a time."""
    return (frame // 3 * 3 + 2) / 30 + frame % 3 * 0.001


CLOCKS: dict[str, Clock] = {
    "steady": lambda camera, k: (k / 30, k / 30 + 0.02),
    "skewed": lambda camera, k: (k / 30 - 0.7 * camera, k / 30 + 0.02),
    "uptime": lambda camera, k: (k / 30 - START_SECS + 50 + 900 * camera, k / 30 + 0.02),
    "stuck": lambda camera, k: (0.5, k / 30),
    "whole-seconds": lambda camera, k: (k // 30, k / 30),
    "bursts": lambda camera, k: (arrival(k), arrival(k)),
    "set-back": lambda camera, k: (k / 30 - 2.5 * (k >= 90), k / 30 + 0.02),
    "one-set-back": lambda camera, k: (k / 30 - 0.2 * (k >= 90) * camera, k / 30 + 0.02),
    "set-on": lambda camera, k: (k / 30 + 3600 * (k >= 90), k / 30 + 0.02),
}


def write_bag(path: Path, clock: Clock, is_packed: bool = False) -> None:
    header, time = STORE.types["std_msgs/msg/Header"], STORE.types["builtin_interfaces/msg/Time"]
    writer = Writer(path, version=8)
    if is_packed:
        writer.set_compression(CompressionMode.FILE, CompressionFormat.ZSTD)
    with writer:
        topics = [writer.add_connection(f"/cam{it}/depth/image_raw", IMAGE, typestore=STORE) for it in (0, 1)]
        for frame in range(FRAMES):
            for camera, topic in enumerate(topics):
                stamp_ns, logged_ns = (START_SECS * 10**9 + round(it * 1e9) for it in clock(camera, frame))
                pixels = np.full(8, 1000 + frame, "<u2").view(np.uint8)
                stamp = header(time(*divmod(stamp_ns, 10**9)), "")
                image = STORE.types[IMAGE](stamp, 2, 4, "16UC1", 0, 8, pixels)
                writer.write(topic, logged_ns, STORE.serialize_cdr(image, IMAGE))


def write_arrays(out: Path) -> None:
    """Folders of one 4x2 image whose pixels are 1000, 1001 and so on."""
    image = np.arange(1000, 1008).reshape(2, 4)
    arrays = {name: image.astype(name) for name in ARRAY_TYPES}
    arrays |= {"metres": image.astype("f4") / 1000, "double-metres": image / 1000}
    arrays |= {"by-column": np.asfortranarray(image.astype("u2")), "channel": image.astype("u2")[..., None]}
    for name, array in arrays.items():
        (out / name).mkdir(parents=True)
        np.save(out / name / "0.npy", array)


def main(out: Path) -> None:
    out.mkdir(exist_ok=True)
    for name, clock in CLOCKS.items():
        write_bag(out / name, clock)
    write_bag(out / "packed", CLOCKS["steady"], is_packed=True)
    write_arrays(out / "arrays")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
