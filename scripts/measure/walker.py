"""The real walker-kinect frames, made harder in ways that keep their labels true."""

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import pandas as pd
from tools import DATA

SOURCE = DATA / "walker-kinect"
# Of the source's camera: the pixels of a head's radius, and the principal point.
HEAD_RADIUS_PX = 22
CENTRE_PX = (255.634, 207.154)

Image = Any


@dataclass(frozen=True)
class Still:
    """One image, and x, y, column and row of each head in it."""

    depth: Image
    heads: list[tuple[float, float, float, float]]


@dataclass(frozen=True)
class Variant:
    name: str
    change: Callable[[Still, np.random.Generator], Still]
    pixel_step: int = 1


def labelled_stills() -> list[Still]:
    files = sorted((SOURCE / "cam0").glob("*.png"))
    truth = pd.read_csv(SOURCE / "truth.csv")
    heads = zip(truth.x, truth.y, truth.x_px, truth.y_px, strict=True)
    return [
        Still(cv2.imread(str(files[frame]), cv2.IMREAD_UNCHANGED), [head])
        for frame, head in zip(truth.frame, heads, strict=True)
    ]


def rescaled(still: Still, scale: float) -> Still:
    """The camera hangs over the origin, so a wrong scale moves a head outwards by as much."""
    heads = [(x * scale, y * scale, column, row) for x, y, column, row in still.heads]
    return Still(np.rint(still.depth * scale).astype(np.uint16), heads)


def without(still: Still, is_lost: Image) -> Still:
    return Still(np.where(is_lost, 0, still.depth), still.heads)


def blotches(still: Still, rng: np.random.Generator, share: float) -> Image:
    noise = cv2.GaussianBlur(rng.normal(size=still.depth.shape), (0, 0), 3)
    return noise > np.quantile(noise, 1 - share)


def crown(still: Still, depth_mm: int) -> Image:
    """The pixels within `depth_mm` of the top of the head."""
    rows, columns = np.indices(still.depth.shape)
    _, _, column, row = still.heads[0]
    is_near = (np.hypot(columns - column, rows - row) < 1.6 * HEAD_RADIUS_PX) & (still.depth > 0)
    return is_near & (still.depth < np.quantile(still.depth[is_near], 0.02) + depth_mm)


def flipped(still: Still, axis: int) -> Still:
    """Mirrored about the principal point, which is as real a view as the original."""
    extent = still.depth.shape[1 - axis]
    depth = np.roll(np.flip(still.depth, 1 - axis), round(2 * CENTRE_PX[axis] - (extent - 1)), 1 - axis)
    signs = (-1, 1) if axis == 0 else (1, -1)
    return Still(depth, [(x * signs[0], y * signs[1], np.nan, np.nan) for x, y, _, _ in still.heads])


def group(still: Still, rng: np.random.Generator, others: list[Still], spacing_m: float) -> Still:
    """Up to four more frames laid over this one, the nearest surface winning."""
    depth, heads = still.depth, list(still.heads)
    for _ in range(30):
        other = others[rng.integers(len(others))]
        for axis in np.flatnonzero(rng.random(2) < 0.5):
            other = flipped(other, int(axis))
        x, y = other.heads[0][:2]
        if len(heads) < 5 and all(np.hypot(x - head[0], y - head[1]) > spacing_m for head in heads):
            is_nearer = (other.depth > 0) & (other.depth < 2900) & ((other.depth < depth) | (depth == 0))
            depth = np.where(is_nearer, other.depth, depth)
            heads += other.heads
    return Still(depth, heads)


def variants(stills: list[Still]) -> Iterator[Variant]:
    yield Variant("as recorded", lambda still, _: still)
    yield Variant("every 2nd pixel", lambda still, _: still, pixel_step=2)
    yield Variant("every 4th pixel", lambda still, _: still, pixel_step=4)
    yield Variant(
        "half the pixels lost", lambda still, rng: without(still, rng.random(still.depth.shape) < 0.5)
    )
    yield Variant("depth x 0.85", lambda still, _: rescaled(still, 0.85))
    yield Variant("depth x 1.15", lambda still, _: rescaled(still, 1.15))
    yield Variant("20% lost in blotches", lambda still, rng: without(still, blotches(still, rng, 0.2)))
    yield Variant("top 5 cm of the head lost", lambda still, _: without(still, crown(still, 50)))
    yield Variant("groups, heads from 0.45 m apart", lambda still, rng: group(still, rng, stills, 0.45))


def write(variant: Variant, stills: list[Still], folder: Path) -> None:
    """Writes a PNG recording with its site and truth."""
    (folder / "cam0").mkdir(parents=True)
    rng, step, truth = np.random.default_rng(0), variant.pixel_step, []
    for frame, still in enumerate(stills):
        still = variant.change(still, rng)
        cv2.imwrite(str(folder / "cam0" / f"{frame:04}.png"), still.depth[::step, ::step])
        truth += [(frame, index, x, y) for index, (x, y, _, _) in enumerate(still.heads)]
    pd.DataFrame(truth, columns=["frame", "id", "x", "y"]).to_csv(folder / "truth.csv", index=False)

    def thinned(match: re.Match[str]) -> str:
        value = float(match[2]) / step
        return f"{match[1]} = {int(value) if match[1] in ('width', 'height') else value}"

    site = re.sub(r"\b(width|height|fx|fy|cx|cy) = ([\d.]+)", thinned, (SOURCE / "site.toml").read_text())
    (folder / "site.toml").write_text(site)


def write_cropped(stills: list[Still], folder: Path) -> list[Path]:
    """Writes recordings whose image ends at a line, each with the stills in which it cuts the head.

    Of the head's width, anything from nothing to half is beyond the line.
    """
    source_site, recordings = (SOURCE / "site.toml").read_text(), []
    sizes = stills[0].depth.shape[::-1]
    for axis, keeps_start in itertools.product((0, 1), (True, False)):
        middles = np.array([head_middle_px(still)[axis] for still in stills])
        for line in range(2 * HEAD_RADIUS_PX, sizes[axis] - 2 * HEAD_RADIUS_PX, HEAD_RADIUS_PX):
            inside_px = line - 0.5 - middles if keeps_start else middles - (line - 0.5)
            cut = [still for still, px in zip(stills, inside_px, strict=True) if 0 <= px < HEAD_RADIUS_PX]
            kept = range(line) if keeps_start else range(line, sizes[axis])
            # A lens has its principal point in its image.
            if not cut or round(CENTRE_PX[axis]) not in kept:
                continue
            recordings.append(folder / f"{axis}-{kept.start}-{kept.stop}")
            crop = Variant("", lambda still, _: still)
            write(
                crop, [Still(still.depth.take(kept, 1 - axis), still.heads) for still in cut], recordings[-1]
            )
            site = re.sub(
                rf"{('width', 'height')[axis]} = \d+",
                f"{('width', 'height')[axis]} = {len(kept)}",
                source_site,
            )
            site = re.sub(
                rf"c{'xy'[axis]} = [\d.]+", f"c{'xy'[axis]} = {CENTRE_PX[axis] - kept.start:.3f}", site
            )
            (recordings[-1] / "site.toml").write_text(site)
    return recordings


def head_middle_px(still: Still) -> tuple[float, float]:
    """Column and row. A label may lie near the rim, so this is the middle of the crown round it."""
    rows, columns = np.nonzero(crown(still, 120))
    return float(columns.mean()), float(rows.mean())
