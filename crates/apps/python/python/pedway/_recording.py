"""Recordings as NumPy frames."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _native
from ._options import StrPath, path_of
from ._progress import watching
from ._site import Camera, Site, SiteLike, site_of, site_option

if TYPE_CHECKING:
    import numpy as np
    import numpy.typing as npt


@dataclass(frozen=True, eq=False)
class FrameSet:
    """What the cameras saw at one moment."""

    frame: int
    """The set's number, counted from 0."""
    time: np.datetime64
    """In UTC, as in the tables."""
    depth: dict[str, npt.NDArray[np.uint16]]
    """An image for each camera that gave one, by id: depth along the optical axis, and 0 for no reading."""


class Recording:
    """A recording in any format. Each loop over it decodes its frame sets from the first, one at a time."""

    def __init__(self, path: StrPath, site: SiteLike | None = None) -> None:
        """`site` takes the place of the recording's own. Without either, every depth camera in it is read."""
        self.path = path_of(path).absolute()
        self._given_site = None if site is None else site_of(site)
        reader = self._open()
        described = Site.from_toml(reader.site)
        self.site: Site | None = described if reader.is_placed else None
        """With the intrinsics that the recording adds, or `None` if nothing says where the cameras hang."""
        self.cameras: list[Camera] = described.cameras
        self.fps: float = described.fps
        self.format: str = reader.format
        self.len_hint: int | None = reader.len_hint
        """About how many frame sets it has, if it says."""

    def _open(self) -> _native.RecordingReader:
        with watching(False) as watch:
            return _native.RecordingReader(watch, self.path, site_option(self._given_site))

    def __iter__(self) -> Iterator[FrameSet]:
        import numpy as np

        for frame, time_micros, images in iter(self._open().next_set, None):
            depth = {
                camera.id: np.frombuffer(image[0], np.uint16).reshape(image[1:])
                for camera, image in zip(self.cameras, images, strict=True)
                if image is not None
            }
            yield FrameSet(frame, np.datetime64(time_micros, "us"), depth)

    def __fspath__(self) -> str:
        return str(self.path)

    def __repr__(self) -> str:
        return f"<Recording {self.path}: {self.format}, {self.fps:g} fps, {[it.id for it in self.cameras]}>"
