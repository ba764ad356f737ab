"""Writes bags as the recorder of the Orbbec SDK v2 lays them out, with `rosbags`.

write_orbbec_bags.py models OUT: one camera's pattern as each kind of model sends it.
write_orbbec_bags.py seeds OUT: the same with a few pixels, for a fuzzer.
write_orbbec_bags.py kinect ONI OUT: every shift of a real Kinect, whose own table of depths is printed.
"""

import struct
import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from rosbags.rosbag1 import Writer
from write_bags import LENS, pattern, rvl

Pixels = NDArray[np.int64]

VERSION, MIRROR, ALIGNED, PRECISION_LEVEL, CONVERTS, FREE_UNIT, SEARCH_OFFSET = 0, 14, 42, 75, 85, 176, 196
FORMATS = {"mono16": 8, "y11": 11, "y12": 12, "rle": 21, "y14": 24, "rvl": 27, "y12c4": 34}

# k1 to k6, p1 and p2, each exact in single precision.
TERMS = (8.5, 4.5, 0.125, 9.0, 7.25, 1.0, 2**-13, -(2**-14))


@dataclass(frozen=True)
class Calibration:
    """`OBDisparityParam`, in the order of its fields."""

    plane: float = 0
    plane_pixel: float = 0
    baseline: float = 50
    focal_px: float = 620
    bits: int = 14
    unit_mm: float = 1
    least_px: float = 0
    pack_mode: int = 2
    offset_px: float = 0
    invalid_px: int = 0
    whole_bits: int = 8
    is_stereo: bool = True

    def shift_px(self, depth_mm: Pixels) -> NDArray[np.float64]:
        """By triangulation: against infinity in stereo, and else against the reference plane."""
        per_distance = self.unit_mm / np.maximum(depth_mm, 1) - (0 if self.is_stereo else 1 / self.plane)
        return self.focal_px * self.baseline * per_distance - self.offset_px


@dataclass(frozen=True)
class Model:
    encoding: str = "mono16"
    values: Callable[[Pixels], Pixels] = lambda depth_mm: depth_mm
    properties: dict[int, bool | int | float] = field(default_factory=dict)
    calibration: Calibration | None = None
    used_bits: int = 16
    lens_model: int = 4
    terms: tuple[float, ...] = TERMS
    product_id: int = 0x0670
    prefix: bytes = b""


def disparity(encoding: str, calibration: Calibration, steps_per_px: int, blank: int = 0) -> Model:
    def values(depth_mm: Pixels) -> Pixels:
        shift_px = calibration.shift_px(depth_mm)
        steps = steps_per_px * (200.375 - shift_px if calibration.pack_mode == 1 else shift_px)
        return np.where(depth_mm == 0, blank, np.round(steps).astype(np.int64) % 2**14)

    # OpenNI's cameras have no property that says so.
    properties = {PRECISION_LEVEL: 1} | ({} if calibration.pack_mode == 1 else {CONVERTS: False})
    return Model(encoding, values, dict(properties), calibration, used_bits=14)


def models() -> dict[str, Model]:
    femto = Model(properties={MIRROR: True}, product_id=0x0669)
    gemini = disparity("y14", Calibration(offset_px=1.5), 64)
    light = Calibration(110, 110 / 1400, 7.5, 1400, unit_mm=10, offset_px=-2, is_stereo=False)
    openni = Calibration(120, 120 / 570, 7.5, 570, 12, 10, pack_mode=1, is_stereo=False)
    converted = Model(properties={CONVERTS: True, PRECISION_LEVEL: 1}, calibration=Calibration())
    return {
        "depth/femto": femto,
        "depth/z16": replace(converted, encoding="z16"),
        "depth/y14": replace(converted, encoding="y14"),
        "depth/rvl": replace(converted, encoding="rvl"),
        "depth/y12c4": replace(converted, encoding="y12c4", values=lambda z: np.where(z, z, 4095) * 16 + 9),
        "disparity/gemini-2": gemini,
        "disparity/gemini-435le": disparity("y14", Calibration(baseline=400, pack_mode=3), 16),
        "disparity/astra-2": disparity("y14", light, 64, blank=8192),
        "disparity/astra-2-unpacked": disparity("mono16", light, 64, blank=8192),
        "disparity/astra-mini-pro": disparity("y12", openni, 8),
        "disparity/astra-mini-pro-y11": disparity("y11", replace(openni, bits=11), 4, blank=2047),
        "disparity/high-bits-only": disparity("y12", Calibration(), 16),
        "lens/none": replace(femto, lens_model=0),
        "lens/five-terms": replace(femto, lens_model=3, terms=(0.125, -0.25, 0.5, *TERMS[3:])),
        "lens/fisheye": replace(femto, lens_model=5, terms=(0.125, 0, 0, -0.0625, 0, 0, 0, 0)),
        "lens/unknown": replace(femto, lens_model=9),
        "lens/aligned": replace(femto, properties={ALIGNED: True}),
        "closed/rle": replace(gemini, encoding="rle"),
        "closed/rvl-with-header": replace(converted, encoding="rvl", prefix=b"\x10\0\0\0"),
        "closed/rescaled": replace(converted, encoding="y14", properties={FREE_UNIT: 1.0}),
        "closed/sixteen-bits": replace(gemini, encoding="mono16", used_bits=16),
        "closed/search-offset": replace(gemini, properties={CONVERTS: False, SEARCH_OFFSET: 125}),
        "closed/dabai": disparity("y12", Calibration(bits=12, pack_mode=1), 8),
        # The SDK's core library cannot play a bag whose properties call for its closed extensions.
        "playable/femto": replace(femto, properties={}, calibration=Calibration()),
        "playable/gemini-2": replace(gemini, properties={CONVERTS: False}),
        "odd/uncalibrated": replace(gemini, calibration=None),
    }


def counted(data: bytes) -> bytes:
    return struct.pack("<I", len(data)) + data


def packed(encoding: str, values: Pixels) -> bytes:
    if encoding == "rvl":
        return bytes(rvl(values)[8:])
    if encoding in ("y11", "y12", "y14"):
        places = np.arange(int(encoding[1:]))[::-1]
        return np.packbits(values.reshape(-1, 1) >> places & 1).tobytes()
    return values.astype("<u2").tobytes()


def write(path: Path, model: Model, frames: list[Pixels]) -> None:
    # The SDK plays only messages that have its own checksums of their types.
    topics = {
        "property": ("custom_msg/msg/OBProperty", "0123456789abcdef" * 2),
        "sensor_3/frameType_3": ("sensor_msgs/msg/Image", "060021388200f6f0f447d0fcd9c64743"),
        "deviceInfo": ("custom_msg/msg/OBDeviceInfo", "afef5328bb4abebd1a309e1ea8b26b3a"),
        "disparityParam": ("custom_msg/msg/OBDisparityParam", "abcdef0123456789" * 2),
        "streamProfileType_3": ("custom_msg/msg/OBStreamProfileInfo", "0123456789abcdef" * 2),
    }
    height, width = frames[0].shape
    path.parent.mkdir(parents=True, exist_ok=True)
    with Writer(path) as writer:
        writer.chunk_threshold = 30_000
        connections = {}

        def log(topic: str, fields: bytes, micros: int = 5_000_000) -> None:
            if topic not in connections:
                kind, md5 = topics[topic]
                connections[topic] = writer.add_connection(f"/cam/{topic}", kind, msgdef="", md5sum=md5)
            header = struct.pack("<4I", 0, *divmod(micros * 1000, 10**9), 0)
            writer.write(connections[topic], micros * 1000, header + fields)

        layouts = {bool: "<?", int: "<i", float: "<f"}
        properties = {number: struct.pack(layouts[type(it)], it) for number, it in model.properties.items()}
        for number, data in ({VERSION: struct.pack("<d", 2.1)} | properties).items():
            log("property", struct.pack("<I", number) + counted(data) + struct.pack("<I", len(data)))
        for number, frame in enumerate(frames):
            micros = 5_000_000 + round(number * 1e6 / 30)
            data = model.prefix + packed(model.encoding, model.values(frame))
            layout = struct.pack("<2I", height, width) + counted(model.encoding.encode())
            added = struct.pack(
                "<f4Q2IB", 0, number, micros, 1_573_322_443 * 10**6 + micros, 0, 0, 0, model.used_bits
            )
            log(
                "sensor_3/frameType_3",
                layout + struct.pack("<BI", 0, len(data) // height) + counted(data) + added,
                micros,
            )
        ids = struct.pack("<2H", 0x2BC5, model.product_id)
        texts = b"".join(map(counted, [b"1", b"SN1", b"1.3.1", b"1", b"2.0.0", b"USB3.0"]))
        log("deviceInfo", counted(b"Made up") * 3 + ids + texts + bytes(11))
        if model.calibration:
            log("disparityParam", struct.pack("<ddfdBffBfii?", *vars(model.calibration).values()))
        mode = struct.pack("<2B48x3H", 3, FORMATS.get(model.encoding, 28), width, height, 30)
        pinhole = [LENS[key] for key in ("fx", "fy", "cx", "cy")]
        log("streamProfileType_3", mode + struct.pack("<12fB", *pinhole, *model.terms, model.lens_model))


def write_models(out: Path, count: int = 12) -> None:
    frames = [pattern(0, frame).astype(np.int64) for frame in range(count)]
    for name, model in models().items():
        write(out / f"{name}.bag", model, frames)


def write_seeds(out: Path) -> None:
    LENS.update(width=6, height=4, cx=2.5, cy=1.5)
    write_models(out, count=2)


def write_kinect(oni: Path, out: Path) -> None:
    recording = oni.read_bytes()

    def stored(name: str, layout: str) -> tuple[float, ...]:
        key = counted(name.encode() + b"\0")
        return struct.unpack_from(layout, recording, recording.index(key) + len(key) + 4)

    (plane,), (pixel,), (baseline,) = stored("ZPD", "<Q"), stored("ZPPS", "<d"), stored("LDDIS", "<d")
    calibration = Calibration(plane, pixel, baseline, plane / pixel, 11, 10, pack_mode=1, is_stereo=False)
    write(out, Model("y11", calibration=calibration), [np.arange(2048).reshape(32, 64)])
    print(*stored("S2D", "<2048H"))


if __name__ == "__main__":
    commands: dict[str, Callable[..., None]] = {
        "models": write_models,
        "seeds": write_seeds,
        "kinect": write_kinect,
    }
    commands[sys.argv[1]](*map(Path, sys.argv[2:]))
