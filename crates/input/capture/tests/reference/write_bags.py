"""Writes bags with `rosbags`, which shares no code with pedway.

write_bags.py dialects OUT: small recordings of two cameras, one for each way of storing depth.
write_bags.py seeds OUT: the same with a few pixels, for a fuzzer.
write_bags.py long OUT: two recordings of 1500 frame sets.
write_bags.py copy RECORDING OUT: a one-camera PNG recording as a ROS 1 and as ROS 2 bags.
"""

import struct
import sys
import tomllib
from pathlib import Path

import cv2
import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_typestore

ROS1, ROS2 = get_typestore(Stores.ROS1_NOETIC), get_typestore(Stores.ROS2_HUMBLE)
START_NS = 1_573_322_448 * 10**9
LENS = {"width": 60, "height": 40, "fx": 50.0, "fy": 51.0, "cx": 29.5, "cy": 19.5}
DISTORTION = [0.1, -0.2, 0.001, 0.002, 0.05]


def pattern(camera, frame):
    """As `pattern` in the Rust tests."""
    place = np.arange(LENS["height"] * LENS["width"])
    depth = np.where(place % 11 == frame % 11, 0, 1000 + 500 * camera + 7 * frame + place % 60 + place // 60)
    return depth.astype(np.uint16).reshape(LENS["height"], LENS["width"])


def header(store, stamp_ns):
    stamp = store.types["builtin_interfaces/msg/Time"](*divmod(stamp_ns, 10**9))
    sequence = {"seq": 0} if store is ROS1 else {}
    return store.types["std_msgs/msg/Header"](stamp=stamp, frame_id="depth", **sequence)


def camera_info(store, head, lens, distortion):
    k = np.array([lens["fx"], 0, lens["cx"], 0, lens["fy"], lens["cy"], 0, 0, 1.0])
    region = store.types["sensor_msgs/msg/RegionOfInterest"](0, 0, 0, 0, False)
    model = "plumb_bob" if len(distortion) == 5 else "rational_polynomial"
    fields = (np.array(distortion), k, np.eye(3).ravel(), np.zeros(12), 0, 0, region)
    info = store.types["sensor_msgs/msg/CameraInfo"]
    return info(head, lens["height"], lens["width"], model, *fields)


def raw(encoding, sample_type, padding=0):
    def message(store, head, depth):
        metres = np.where(depth == 0, np.nan, depth / 1000)
        samples = (metres if encoding == "32FC1" else depth).astype(sample_type)
        rows = np.pad(samples.view(np.uint8), ((0, 0), (0, padding)), constant_values=0xAB)
        fields = (encoding, int(sample_type[0] == ">"), rows.shape[1], rows.ravel())
        return "", store.types["sensor_msgs/msg/Image"](head, *depth.shape, *fields)

    return message


def rvl(depth):
    numbers, last, values = [], 0, depth.ravel().tolist()
    while values:
        zeros = next((i for i, value in enumerate(values) if value), len(values))
        end = next((i for i in range(zeros, len(values)) if not values[i]), len(values))
        numbers += [zeros, end - zeros]
        for value in values[zeros:end]:
            numbers.append(2 * (value - last) if value >= last else 2 * (last - value) - 1)
            last = value
        values = values[end:]
    nibbles = ""
    for number in numbers:
        *low, top = (int(digit) for digit in reversed(f"{number:o}"))
        nibbles += "".join(f"{digit | 8:x}" for digit in low) + f"{top:x}"
    words = [int(nibbles[i : i + 8].ljust(8, "0"), 16) for i in range(0, len(nibbles), 8)]
    return struct.pack(f"<II{len(words)}I", *depth.shape[::-1], *words)


def compressed(encoding, method):
    def message(store, head, depth):
        scale, offset = 40_000.0, -999.0
        if encoding == "32FC1":
            inverse = np.round(scale * 1000 / np.maximum(depth, 1) + offset)
            depth = np.where(depth == 0, 0, inverse).astype(np.uint16)
        body = rvl(depth) if method == "rvl" else cv2.imencode(".png", depth)[1].tobytes()
        data = np.frombuffer(struct.pack("<iff", 0, scale, offset) + body, np.uint8)
        image = store.types["sensor_msgs/msg/CompressedImage"]
        return "/compressedDepth", image(head, f"{encoding}; compressedDepth {method}", data)

    return message


def for_viewing(extension):
    """What image_transport publishes beside every image, and `rosbag record -a` so records."""

    def message(store, head, depth):
        pixels = depth.astype(np.uint8) if extension == "jpeg" else depth
        data = cv2.imencode(f".{extension}", pixels)[1].ravel()
        image = store.types["sensor_msgs/msg/CompressedImage"]
        return "/compressed", image(head, f"16UC1; {extension} compressed", data)

    return message


def open_writer(path, packing):
    if path.suffix == ".bag":
        writer = rosbag1.Writer(path)
        if packing:
            writer.set_compression(writer.CompressionFormat[packing])
        return ROS1, writer
    storage = rosbag2.StoragePlugin["MCAP" if "mcap" in path.name else "SQLITE3"]
    writer = rosbag2.Writer(path, version=9, storage_plugin=storage)
    if packing:
        writer.set_compression(rosbag2.CompressionMode[packing], rosbag2.CompressionFormat.ZSTD)
    return ROS2, writer


def write(path, frames, image, packing=None, lens=LENS, distortion=DISTORTION, little=True, twin=None):
    store, writer = open_writer(path, packing)
    writer.chunk_threshold = 30_000
    connections = {}

    def log(topic, message, stamp_ns):
        kind = message.__msgtype__
        if topic not in connections:
            connections[topic] = writer.add_connection(topic, kind, typestore=store)
        if store is ROS1:
            data = store.serialize_ros1(message, kind)
        else:
            data = store.serialize_cdr(message, kind, little_endian=little)
        # Messages are logged a while after they were taken.
        writer.write(connections[topic], stamp_ns + 40_000_000, data)

    with writer:
        for camera, frame, depth in frames:
            stamp_ns = START_NS + round(frame * 1e9 / 30)
            head = header(store, stamp_ns)
            suffix, message = image(store, head, depth)
            log(f"/cam{camera}/depth/image_raw{suffix}", message, stamp_ns)
            if twin:
                suffix, message = twin(store, head, depth)
                log(f"/cam{camera}/depth/image_raw{suffix}", message, stamp_ns)
            info = camera_info(store, head, lens, distortion)
            log(f"/cam{camera}/depth/camera_info", info, stamp_ns)
            if frame == 0:
                log(
                    f"/cam{camera}/ir/image_raw",
                    raw("mono16", "<u2")(store, head, ~depth)[1],
                    stamp_ns,
                )


def write_dialects(out, count=12):
    frames = [(camera, frame, pattern(camera, frame)) for frame in range(count) for camera in (0, 1)]
    plain = raw("16UC1", "<u2")
    write(out / "plain.bag", frames, plain)
    write(out / "lz4-mono16-big-endian.bag", frames, raw("mono16", ">u2"), "LZ4")
    write(out / "bz2-float-padded.bag", frames, raw("32FC1", "<f4", 8), "BZ2")
    write(out / "rvl.bag", frames, compressed("16UC1", "rvl"))
    write(out / "jpeg-twins.bag", frames, plain, twin=for_viewing("jpeg"))
    write(out / "png-for-viewing.bag", frames, for_viewing("png"))
    write(out / "plain-sqlite", frames, plain)
    write(out / "zstd-messages-padded-sqlite", frames, raw("16UC1", "<u2", 3), "MESSAGE")
    write(out / "inverse-png-sqlite", frames, compressed("32FC1", "png"))
    write(out / "plain-mcap", frames, plain)
    write(out / "png-mcap", frames, compressed("16UC1", "png"))
    write(
        out / "zstd-big-endian-float-mcap",
        frames,
        raw("32FC1", ">f4"),
        "STORAGE",
        little=False,
    )
    write(out / "camera-by-camera-mcap", sorted(frames, key=lambda frame: frame[0]), plain)

    odd = out.parent / "odd"
    (odd / "split").mkdir(parents=True)
    write(odd / "split/take_9.bag", frames[: count - 1], plain)
    write(odd / "split/take_10.bag", frames[count - 1 :], plain)
    write(
        odd / "rational.bag",
        frames,
        plain,
        distortion=[5.0, 3.0, 0, 0, 0.2, 5.3, 4.7, 0.9],
    )
    write(odd / "colour.bag", frames, raw("rgb8", "<u2"))
    write(odd / "other-size.bag", frames, plain, lens=LENS | {"width": 2 * LENS["width"]})


def write_long(out):
    """Enough rows for three levels of SQLite's tree, and a camera that starts 4 s late."""
    frames = [(camera, k, pattern(camera, k)) for k in range(1500) for camera in (0, 1) if k >= 120 * camera]
    write(out / "long-sqlite", frames, raw("16UC1", "<u2"))
    write(out / "long.bag", frames, raw("16UC1", "<u2"))


def write_seeds(out):
    LENS.update(width=6, height=4, cx=2.5, cy=1.5)
    write_dialects(out, count=2)


def copy(recording, out):
    lens = tomllib.loads((recording / "site.toml").read_text())["camera"][0]["intrinsics"]
    files = sorted(recording.glob("cam0/*.png"))
    frames = [(0, k, cv2.imread(str(file), cv2.IMREAD_UNCHANGED)) for k, file in enumerate(files)]
    for name in ("ros1.bag", "ros2-sqlite", "ros2-mcap"):
        write(out / name, frames, raw("16UC1", "<u2"), None, lens, lens["distortion"])


if __name__ == "__main__":
    command, *paths = sys.argv[1], *map(Path, sys.argv[2:])
    paths[-1].mkdir(parents=True, exist_ok=True)
    {"dialects": write_dialects, "seeds": write_seeds, "long": write_long, "copy": copy}[command](*paths)
