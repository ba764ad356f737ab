"""Follows people in depth frames that pedway cannot read by itself, here a NumPy file.

    python stream_frames.py site.toml frames.npy results

The array's axes are the frame set, the camera in the site's order, the row and the column. For a live
camera, let `frame_sets` yield what its own library gives.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import numpy.typing as npt

import pedway


def frame_sets(file: Path) -> Iterator[list[npt.NDArray[np.uint16]]]:
    for images in np.load(file, mmap_mode="r"):
        yield list(images)


def describe(now: pedway.LiveFrame) -> str:
    places = [f"{it.tracked_object} at ({it.x:.1f}, {it.y:.1f})" for it in now.people.itertuples()]
    return f"frame {now.frame}: {now.routes}; {', '.join(places) or 'nobody'}"


def follow(site: pedway.Site, frames: Path, out: Path) -> pedway.Dataset:
    with pedway.Pipeline(site, out) as pipeline:
        for images in frame_sets(frames):
            now = pipeline.push(images)
            if now.frame % round(site.fps) == 0:
                print(describe(now))
    return pedway.Dataset(out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("site", "frames", "out"):
        parser.add_argument(name, type=Path)
    given = parser.parse_args()
    try:
        dataset = follow(pedway.Site(given.site), given.frames, given.out)
    except pedway.PedwayError as error:
        raise SystemExit(f"error: {error}") from None
    print(dataset.tracks.groupby(["origin", "destination"]).size().to_string())


if __name__ == "__main__":
    main()
