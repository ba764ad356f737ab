"""Datasets as DataFrames."""

from __future__ import annotations

import json
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _html, _native
from ._errors import BadValueError, MissingFileError, PedwayError
from ._options import Columns, StrPath, Unit, path_of, reading_options
from ._progress import watching
from ._site import Site
from ._sources import Source, as_files, is_frame
from ._tables import frame_of, read_table, require_file

if TYPE_CHECKING:
    import pandas as pd
    from pedpy import TrajectoryData


def read_trajectories(
    source: Source,
    *,
    unit: Unit | None = None,
    fps: float | None = None,
    columns: Columns | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Reads a run's folder, or trajectories in any format, with the columns of `trajectories.csv`.

    Frames, times and velocities that the source lacks are worked out. `unit`, `fps` and `columns` say
    what it leaves open, as in `columns={"id": "Pid", "x": 3}`. The result's `attrs` hold its `fps`, and
    the path of its `site`, where those are known.
    """
    return _read(source, unit, fps, columns, progress)[0]


def to_pedpy(
    source: Source,
    *,
    smoothed: bool = False,
    unit: Unit | None = None,
    fps: float | None = None,
    columns: Columns | None = None,
) -> TrajectoryData:
    """PedPy's `TrajectoryData` of whatever `read_trajectories` reads or gives.

    It holds the positions as measured, or with `smoothed` those after the Savitzky-Golay filter.
    """
    try:
        from pedpy import TrajectoryData
    except ModuleNotFoundError as error:
        error.add_note("Install it with: pip install pedpy")
        raise

    x, y = ("x_sav", "y_sav") if smoothed else ("x", "y")
    names = {"tracked_object": "id", "frame": "frame", x: "x", y: "y"}
    is_plain = unit is None and fps is None and columns is None
    if is_frame(source) and is_plain and "fps" in source.attrs and set(names) <= set(source.columns):
        frame = source
    else:
        frame, why_no_rate = _read(source, unit, fps, columns, None)
        if why_no_rate is not None:
            raise PedwayError(why_no_rate)
    if frame.empty:
        raise BadValueError("the dataset has no rows, and PedPy needs some; check it or your selection")
    data = frame[list(names)].rename(columns=names).reset_index(drop=True)
    return TrajectoryData(data=data, frame_rate=frame.attrs["fps"])


def _read(
    source: Source, unit: Unit | None, fps: float | None, columns: Columns | None, progress: bool | None
) -> tuple[pd.DataFrame, str | None]:
    with as_files([source], None, reading_options(unit, fps, columns)) as given, watching(progress) as watch:
        [file] = given["inputs"]
        table, rate, why_no_rate = _native.read_trajectories(watch, file, given["reading"])
        site_file = given["site"]["file"] or _native.site_beside(file)
    frame = frame_of(table)
    if rate is not None:
        frame.attrs["fps"] = rate
    if site_file is not None:
        frame.attrs["site"] = str(Path(site_file).absolute())
    return frame, why_no_rate


class Dataset:
    """The output folder of `replay`, `track` or `pedway run`, with all its hours.

    Each table is read when it is first used, and then kept. It can be given wherever a path can.
    """

    def __init__(self, folder: StrPath, *, _text: str = "") -> None:
        self.folder = path_of(folder).absolute()
        self._text = _text
        if not self.folder.is_dir():
            error = BadValueError if self.folder.exists() else MissingFileError
            raise error(f"{folder}: is no folder; give a run's, or read a file with `read_trajectories`")

    @cached_property
    def trajectories(self) -> pd.DataFrame:
        """A row per person and frame."""
        return read_trajectories(self.folder)

    @cached_property
    def occupancy(self) -> pd.DataFrame:
        """A row per frame set, with the counts by route and what the model expects."""
        return read_table(self.folder, "occupancy")

    @cached_property
    def tracks(self) -> pd.DataFrame:
        """A row per track."""
        return read_table(self.folder, "tracks")

    @cached_property
    def crossings(self) -> pd.DataFrame:
        """A row per crossing of a line."""
        return read_table(self.folder, "crossings")

    @cached_property
    def zones(self) -> pd.DataFrame:
        """A row per zone and frame. Only a site with zones has it."""
        return read_table(self.folder, "zones")

    @cached_property
    def visits(self) -> pd.DataFrame:
        """A row per stay in a zone. Only a site with zones has it."""
        return read_table(self.folder, "visits")

    @property
    def site(self) -> Site:
        """The site that was in force."""
        return Site(self.folder / "site.toml")

    @property
    def run(self) -> dict[str, Any]:
        """How the run went, as in `run.json`."""
        return dict(json.loads(require_file(self.folder / "run.json", "give a run's folder").read_bytes()))

    def to_pedpy(self, *, smoothed: bool = False) -> TrajectoryData:
        """PedPy's `TrajectoryData`, as `pedway.to_pedpy` gives it."""
        return to_pedpy(self.folder, smoothed=smoothed)

    def __fspath__(self) -> str:
        return str(self.folder)

    def __repr__(self) -> str:
        return f"<Dataset {self.folder}>\n{self._text}".strip()

    def _repr_html_(self) -> str:
        text, picture = _html.text_block(repr(self)), self.folder / "tracks.png"
        if not picture.is_file():
            return text
        return text + _html.image(picture.read_bytes(), "image/png", "The tracks, by route")
