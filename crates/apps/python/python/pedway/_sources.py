"""Datasets as users hold them. The jobs read files, so a table in memory gets one for a while."""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeGuard, runtime_checkable

from ._errors import BadValueError
from ._options import DatasetOptions, ReadingOptions, StrPath, TimeOptions, path_of, time_options
from ._site import SiteLike, site_option

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

# Where Parquet's metadata states a frame rate.
FPS_KEY = "pedway.fps"


@runtime_checkable
class ArrowTable(Protocol):
    """A table of PyArrow, Polars or DuckDB."""

    @property
    def columns(self) -> object: ...
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


@runtime_checkable
class PedPyData(Protocol):
    """PedPy's `TrajectoryData`."""

    @property
    def data(self) -> pd.DataFrame: ...
    @property
    def frame_rate(self) -> float: ...


Source: TypeAlias = "StrPath | pd.DataFrame | PedPyData | ArrowTable"
Sources: TypeAlias = "Source | Iterable[Source]"


def is_frame(source: object) -> TypeGuard[pd.DataFrame]:
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


@contextmanager
def as_files(
    sources: Sources, site: SiteLike | None, reading: ReadingOptions, times: TimeOptions | None = None
) -> Iterator[DatasetOptions]:
    """What a job is to read. A DataFrame that was read from beside a site brings that site."""
    listed = [sources] if isinstance(sources, str | os.PathLike | PedPyData | ArrowTable) else list(sources)
    if not listed:
        raise BadValueError("no dataset is given; give at least one")
    if site is None:
        site = next((it.attrs["site"] for it in listed if is_frame(it) and "site" in it.attrs), None)
    with ExitStack() as stack:
        files = []
        for place, source in enumerate(listed, 1):
            if isinstance(source, str | os.PathLike):
                files.append(path_of(source))
            else:
                folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="pedway-"))
                files.append(_saved(source, Path(folder, f"table-{place}"), reading["fps"] is None))
        times = times or time_options((), ())
        yield DatasetOptions(inputs=files, site=site_option(site), times=times, reading=reading)


def _saved(source: object, stem: Path, with_fps: bool) -> Path:
    import pyarrow.csv
    import pyarrow.parquet

    table, fps = _table_and_fps(source)
    if "n" in table.column_names and "x" not in table.column_names:
        # A table of splits is a few lines, and is read as CSV only.
        pyarrow.csv.write_csv(table, stem.with_suffix(".csv"))
        return stem.with_suffix(".csv")
    # Times tell the rate themselves, and stay true when rows are thinned or renumbered.
    is_needed = with_fps and fps is not None and "time" not in table.column_names
    table = table.replace_schema_metadata({FPS_KEY: str(fps)} if is_needed else None)
    pyarrow.parquet.write_table(table, stem.with_suffix(".parquet"))
    return stem.with_suffix(".parquet")


def _table_and_fps(source: object) -> tuple[pa.Table, float | None]:
    import pyarrow as pa

    if is_frame(source):
        return _table_of_frame(source), source.attrs.get("fps")
    if isinstance(source, PedPyData):
        return _table_of_frame(source.data), source.frame_rate
    if isinstance(source, ArrowTable):
        return pa.table(source), None
    raise TypeError(f"a dataset is a path, a DataFrame or another table, not {type(source).__name__}")


def _table_of_frame(frame: pd.DataFrame) -> pa.Table:
    import pyarrow as pa

    # A named index, as `set_index` and `groupby` leave it, holds columns.
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(levels) if levels else frame
    return pa.table([_array_of(column) for _, column in frame.items()], names=list(map(str, frame.columns)))


def _array_of(column: pd.Series[Any]) -> pa.Array:
    import pyarrow as pa

    if column.dtype.kind == "m":
        # Parquet would keep the count of a duration, and not its unit.
        return pa.array(column.dt.total_seconds())
    if column.name == "point":
        # PedPy repeats each position as an object, which is slow to turn into text.
        return pa.nulls(len(column))
    try:
        return pa.array(column)
    except (pa.ArrowException, OverflowError):
        # As text, it does no harm if it is not needed, and is judged cell by cell if it is.
        return pa.array(column.astype("string"))
