"""Publishes depth as a camera's ROS 2 driver does, through Cyclone DDS.

It repeats its first image until a line comes on standard input, then sends the others once, and ends
with its input. A recording is preceded by a blank image, in which one pixel flickers as a live camera's do.
Run it in a network namespace: it announces itself on loopback.
"""

import argparse
import os
import select
import sys
import time
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from cyclonedds.core import Policy, Qos
from cyclonedds.domain import DomainParticipant
from cyclonedds.idl import IdlStruct
from cyclonedds.idl.types import array, float64, int32, sequence, uint8, uint32
from cyclonedds.pub import DataWriter
from cyclonedds.topic import Topic
from numpy.typing import NDArray

# What ROS asks of Cyclone for ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST.
LOCALHOST = """
<General><Interfaces><NetworkInterface address="127.0.0.1"/></Interfaces>
<AllowMulticast>false</AllowMulticast></General>
<Discovery><ParticipantIndex>auto</ParticipantIndex><MaxAutoParticipantIndex>32</MaxAutoParticipantIndex>
<Peers><Peer address="127.0.0.1"/></Peers></Discovery>
"""


@dataclass
class Header(IdlStruct, typename="std_msgs::msg::dds_::Header_"):
    sec: int32
    nanosec: uint32
    frame_id: str


@dataclass
class Image(IdlStruct, typename="sensor_msgs::msg::dds_::Image_"):
    header: Header
    height: uint32
    width: uint32
    encoding: str
    is_bigendian: uint8
    step: uint32
    data: sequence[uint8]

    def serialize(self, **options: Any) -> bytes:
        """Appends the pixels whole, since the binding would pack them a byte at a time."""
        pixels, self.data = self.data, []
        fields: bytes = super().serialize(**options)
        return b"".join([fields[:-4], len(pixels).to_bytes(4, sys.byteorder), pixels])


@dataclass
class CameraInfo(IdlStruct, typename="sensor_msgs::msg::dds_::CameraInfo_"):
    header: Header
    height: uint32
    width: uint32
    distortion_model: str
    d: sequence[float64]
    k: array[float64, 9]
    r: array[float64, 9]
    p: array[float64, 12]
    binning: array[uint32, 2]
    roi: array[uint32, 4]
    do_rectify: bool


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--topic", default="/cam0/depth/image_raw")
    parser.add_argument("--domain", type=int, default=0)
    parser.add_argument("--folder", type=Path, help="a PNG recording of one camera, in place of a pattern")
    parser.add_argument("--size", type=int, nargs=2, default=[640, 480])
    parser.add_argument("--focal", type=float, default=500.0)
    parser.add_argument("--frames", type=int, default=13)
    parser.add_argument("--fps", type=float, default=30.0)
    parser.add_argument("--encoding", default="16UC1")
    parser.add_argument("--big-endian", action="store_true")
    parser.add_argument("--padding", type=int, default=0, help="bytes after each row")
    parser.add_argument("--no-stamps", action="store_true")
    parser.add_argument("--best-effort", action="store_true")
    parser.add_argument("--latched-images", action="store_true")
    parser.add_argument("--history", type=int, default=16)
    parser.add_argument("--info", choices=["each", "latched", "halved", "none"], default="each")
    return parser.parse_args()


def pattern(args: argparse.Namespace) -> tuple[Iterator[NDArray[Any]], dict[str, Any]]:
    """Pixel i of image n is (n + i) % 5000 millimetres."""
    width, height = args.size
    ramp = (np.arange(width * height + args.frames) % 5000).astype(np.uint16)
    images = (ramp[n : n + width * height].reshape(height, width) for n in range(args.frames))
    lens = {"width": width, "height": height, "fx": args.focal, "fy": args.focal}
    return images, lens | {"cx": width / 2, "cy": height / 2, "distortion": [0.0] * 5}


def recording(folder: Path) -> tuple[Iterator[NDArray[Any]], dict[str, Any]]:
    import cv2

    (camera,) = tomllib.loads((folder / "site.toml").read_text())["camera"]
    files = sorted((folder / camera["id"]).glob("*.png"))
    images = [cv2.imread(str(file), cv2.IMREAD_UNCHANGED) for file in files]
    return iter([np.zeros_like(images[0]), *images]), camera["intrinsics"]


def image_message(header: Header, millimetres: NDArray[Any], args: argparse.Namespace) -> Image:
    order = ">" if args.big_endian else "<"
    if args.encoding == "32FC1":
        pixels = np.where(millimetres == 0, np.nan, millimetres / np.float32(1000)).astype(order + "f4")
    else:
        pixels = millimetres.astype(order + "u2")
    rows = np.pad(pixels.view(np.uint8), [(0, 0), (0, args.padding)], constant_values=0xAB)
    height, width = millimetres.shape
    return Image(header, height, width, args.encoding, args.big_endian, rows.shape[1], rows.tobytes())


def info_message(header: Header, lens: dict[str, Any], shrink: int) -> CameraInfo:
    fx, fy, cx, cy = (lens[name] / shrink for name in ["fx", "fy", "cx", "cy"])
    k, p = [fx, 0, cx, 0, fy, cy, 0, 0, 1], [fx, 0, cx, 0, 0, fy, cy, 0, 0, 0, 1, 0]
    size, rotation = (lens["height"] // shrink, lens["width"] // shrink), [1, 0, 0, 0, 1, 0, 0, 0, 1]
    return CameraInfo(header, *size, "plumb_bob", lens["distortion"], k, rotation, p, [0] * 2, [0] * 4, False)


def main() -> None:
    args = arguments()
    images, lens = recording(args.folder) if args.folder else pattern(args)
    os.environ["CYCLONEDDS_URI"] = LOCALHOST
    participant = DomainParticipant(args.domain)

    def writer(topic: str, kind: type, is_latched: bool) -> DataWriter:
        qos = Qos(
            Policy.Reliability.BestEffort if args.best_effort else Policy.Reliability.Reliable(10**10),
            Policy.Durability.TransientLocal if is_latched else Policy.Durability.Volatile,
            Policy.History.KeepLast(args.history),
            Policy.DurabilityService(0, Policy.History.KeepLast(args.history), -1, -1, -1),
        )
        return DataWriter(participant, Topic(participant, "rt" + topic, kind), qos)

    info_topic, shrink = args.topic.rsplit("/", 1)[0] + "/camera_info", 2 if args.info == "halved" else 1
    if args.info != "none":
        info_writer = writer(info_topic, CameraInfo, args.info == "latched")
        info_writer.write(info_message(Header(0, 0, "optical"), lens, shrink))
    image_writer = writer(args.topic, Image, args.latched_images)
    print("publishing", flush=True)

    start_ns, image, is_playing, count = time.time_ns(), next(images), False, 0
    while image is not None:
        due_ns = start_ns + round(count * 1e9 / args.fps)
        time.sleep(max(0, due_ns - time.time_ns()) / 1e9)
        header = Header(*divmod(0 if args.no_stamps else due_ns, 10**9), "optical")
        if args.folder and not is_playing:
            image[0, 0] = count % 2
        image_writer.write(image_message(header, image, args))
        if args.info in ("each", "halved"):
            info_writer.write(info_message(header, lens, shrink))
        is_playing = is_playing or bool(select.select([sys.stdin], [], [], 0)[0])
        image, count = next(images, None) if is_playing else image, count + 1
    sys.stdin.read()


if __name__ == "__main__":
    main()
