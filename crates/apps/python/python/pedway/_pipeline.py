"""Depth frames from any source in, and who is where out."""

from __future__ import annotations

import json
import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from . import _native
from ._clock import Clock, Time
from ._dataset import Dataset
from ._depth import Depth, images_of
from ._errors import BadValueError, PedwayError
from ._options import Paths, StrPath, path_of, paths_of
from ._progress import watching
from ._recording import FrameSet
from ._site import Site, SiteLike, site_of
from ._tables import frame_of

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd


@dataclass(frozen=True, eq=False)
class LiveFrame:
    """What is known at the moment of a frame set."""

    frame: int
    time: np.datetime64
    routes: dict[str, int]
    """How many of the people in the area are predicted to take each route."""
    expected: dict[str, float]
    """How many the model expects on each route of which it has a view."""
    zones: dict[str, int]
    """How many people are in each zone."""
    totals: dict[str, Any] = field(repr=False)
    """The tracks, trips, crossings and visits that are final so far."""
    _people: _native.Table = field(repr=False)

    @cached_property
    def people(self) -> pd.DataFrame:
        """Who is where: `tracked_object`, `x`, `y`, `vx`, `vy`, `height`, `route` and its `probability`."""
        return frame_of(self._people)


class Pipeline:
    """Finds and follows people in the depth frames that it is given.

    With `out`, the dataset appears in that folder at `finish`, or at the end of a `with` block, however
    that ends. The frame sets of a recording give the same tables as its `replay`.
    """

    def __init__(
        self, site: SiteLike, out: StrPath | None = None, *, learn_from: Paths = (), force: bool = False
    ) -> None:
        self.site: Site = site_of(site)
        self._cameras, self._clock = self.site.cameras, Clock(self.site.fps)
        if not self._cameras:
            raise BadValueError(f"the site {self.site.name!r} has no [[camera]]; add one for each source")
        self._out = None if out is None else path_of(out).absolute()
        self._in_order = threading.Lock()
        self._is_open = True
        with watching(False) as watch:
            self._stream = _native.Stream(watch, self.site.to_toml(), self._out, paths_of(learn_from), force)

    def push(
        self, depth: Depth | FrameSet, *, time: Time | None = None, frame: int | None = None
    ) -> LiveFrame:
        """Takes the next frame set, and says what is known now.

        `depth` holds each camera's image, by id or in the site's order. A camera that gave none is left out
        or `None`. An image is an array of (height, width) whole numbers in its camera's `depth_unit_mm`.

        `time` is a datetime, in UTC unless it says otherwise, or seconds. It and `frame` follow from each
        other and the site's `fps`. A frame set that is refused does no harm.
        """
        import numpy as np

        if isinstance(depth, FrameSet):
            time, frame = depth.time if time is None else time, depth.frame if frame is None else frame
            depth = depth.depth
        images = images_of(depth, self._cameras)
        with self._in_order:
            stamp = self._clock.next(frame, time)
            try:
                people, (routes, expected, zones), totals = self._stream.push(
                    stamp.frame, stamp.time_micros, images
                )
            except PedwayError:
                self._is_open = False
                raise
        at = np.datetime64(stamp.time_micros, "us")
        return LiveFrame(
            stamp.frame, at, dict(routes), dict(expected), dict(zones), json.loads(totals), people
        )

    def finish(self) -> Dataset | None:
        """Ends every track. Gives the dataset, if there is an `out`."""
        self._is_open = False
        with watching(False) as watch:
            text = self._stream.finish(watch)
        return None if self._out is None else Dataset(self._out, _text=text)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        # Ctrl-C or a lost camera is how a live stream ends, and what was seen until then is kept.
        if self._is_open:
            self.finish()
