"""write_camera_infos.py OUT: writes one-frame bags that differ in their CameraInfo.

For each fisheye it prints the bag's name, then x, y, column and row of rays as OpenCV projects them.
"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
from rosbags.rosbag1 import Writer
from write_bags import DISTORTION, LENS, ROS1, START_NS, camera_info, header, raw


def write(
    path: Path,
    lens: dict[str, float] = LENS,
    terms: Sequence[float] = DISTORTION,
    topic: str = "/cam0/depth/image_raw",
    shape: tuple[int, int] = (40, 60),
    **changes: object,
) -> None:
    head = header(ROS1, START_NS)
    messages = {
        topic: raw("16UC1", "<u2")(ROS1, head, np.ones(shape))[1],
        f"{Path(topic).parent}/camera_info": replace(camera_info(ROS1, head, lens, terms), **changes),
    }
    with Writer(path) as writer:
        for name, message in messages.items():
            connection = writer.add_connection(name, message.__msgtype__, typestore=ROS1)
            writer.write(connection, START_NS, ROS1.serialize_ros1(message, message.__msgtype__))


def region(left: int, top: int, width: int, height: int) -> object:
    return ROS1.types["sensor_msgs/msg/RegionOfInterest"](left, top, height, width, False)


def write_fisheye(path: Path, focal_px: float, terms: Sequence[float]) -> None:
    lens = {"width": 848, "height": 800, "fx": focal_px, "fy": focal_px, "cx": 420.0, "cy": 390.0}
    write(path, lens, terms, shape=(800, 848), distortion_model="equidistant")
    angles = np.radians(np.arange(0, 75.1, 0.5))
    rays = np.tan(angles)[:, None] * [0.72, 0.69]
    matrix = np.array([[focal_px, 0, 420], [0, focal_px, 390], [0, 0, 1]], float)
    pixels = cv2.fisheye.distortPoints(rays[None], matrix, np.array(terms, float))[0]
    print(path.name, *np.hstack([rays, pixels])[(pixels < [848, 800]).all(axis=1)].ravel())


def main(out: Path) -> None:
    wide = LENS | {"width": 100, "height": 80, "cx": 39.5, "cy": 25.5}
    fine = {key: value * 2 for key, value in LENS.items()}
    tall = wide | {"height": 200, "fy": 204.0, "cy": 86.0}
    write(out / "cropped.bag", wide, roi=region(10, 6, 60, 40))
    write(out / "binned.bag", fine, binning_x=2, binning_y=2)
    write(out / "cropped-and-binned.bag", tall, roi=region(10, 8, 60, 160), binning_y=4)
    write(out / "camera-named-rect.bag", topic="/by_rectory/depth/image_raw")

    rectified, projection = "/cam0/depth/image_rect", np.array([45.0, 0, 38, 0, 0, 46, 24, 0, 0, 0, 1, 0])
    write(out / "rectified.bag", wide, topic=rectified, P=projection, roi=region(10, 6, 60, 40))
    write(out / "rectified-without-p.bag", topic=rectified)

    write(out / "thin-prism.bag", terms=[0.1] * 12)
    write(out / "folded-fisheye.bag", terms=[-2.0, 0, 0, 0], distortion_model="equidistant")
    write_fisheye(out / "ideal.bag", 400, [0, 0, 0, 0])
    write_fisheye(out / "half-sphere.bag", 286, [-0.007, 0.043, -0.04, 0.007])
    write_fisheye(out / "narrow.bag", 1500, [0.3, 0.1, 0.05, 0.03])
    write_fisheye(out / "wavy.bag", 580, [0.1, -0.2, 0.1, 0.02])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
