"""Five ways to hang cameras, each over the middle of the Glow area."""

from dataclasses import dataclass

from tools import GLOW_SITE

MIDDLE_M = (2.925, 5.5)


@dataclass(frozen=True)
class Rig:
    name: str
    site: str
    sensor: str
    # A small floor holds few people, so it is rendered with more sets of bodies.
    draws: int


def one_camera(
    lens: tuple[int, int, float],
    height_m: float,
    area_m: tuple[float, float],
    tilt_deg: float = 0,
    back_m: float = 0,
) -> str:
    """The site of a lens of this width, height and focal length in pixels."""
    (width, height, focal), (x, y) = lens, MIDDLE_M
    xs, ys = (
        [round(middle + sign * side / 2, 3) for sign in (-1, 1)]
        for middle, side in zip(MIDDLE_M, area_m, strict=True)
    )
    pinhole = f"fx = {focal}, fy = {focal}, cx = {(width - 1) / 2}, cy = {(height - 1) / 2}"
    return f"""fps = 30
area = {{ x = {xs}, y = {ys} }}
[[camera]]
id = "cam0"
intrinsics = {{ width = {width}, height = {height}, {pinhole} }}
position = [{x}, {y - back_m}, {height_m}]
rotation_deg = [{tilt_deg}, 0, 0]
"""


RIGS = [
    Rig("the Glow grid", GLOW_SITE.read_text(), "structured-light", 1),
    Rig("stereo over a door, 2.8 m", one_camera((848, 480, 424), 2.8, (2.0, 1.2)), "stereo", 3),
    Rig("160x120 time of flight, 3.5 m", one_camera((160, 120, 110), 3.5, (2.4, 1.8)), "time-of-flight", 3),
    Rig("tilted 45°, 4.2 m", one_camera((640, 480, 570), 4.2, (2.4, 2.4), 45, 2.5), "structured-light", 2),
    Rig("stereo at 5.5 m", one_camera((848, 480, 424), 5.5, (3.2, 3.2)), "stereo", 2),
]
