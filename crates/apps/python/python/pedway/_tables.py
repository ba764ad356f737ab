"""Tables between Arrow and pandas."""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeGuard

from . import _native
from ._errors import BadValueError, MissingFileError
from ._options import StrPath, path_of
from ._progress import watching
from ._site import SiteLike, site_option

if TYPE_CHECKING:
    import pandas as pd

    from ._options import SiteOption

Source: TypeAlias = "StrPath | pd.DataFrame"
Sources: TypeAlias = "Source | Iterable[Source]"


def frame_of(tables: list[_native.Table]) -> pd.DataFrame:
    """Empties `tables`, so that their memory can go. One that lacks a column gets empty cells."""
    import pandas as pd
    import pyarrow as pa

    table = pa.concat_tables([pa.table(it) for it in tables], promote_options="permissive")
    tables.clear()
    # Flags with gaps would otherwise become Python objects.
    has_gaps = any(it.type == pa.bool_() and it.null_count for it in table.itercolumns())
    types = {pa.bool_(): pd.BooleanDtype()} if has_gaps else {}
    frame: pd.DataFrame = table.to_pandas(types_mapper=types.get, self_destruct=True)
    return frame


def read_table(folder: Path, name: str) -> pd.DataFrame:
    with watching(None) as watch:
        return frame_of(_native.read_table(watch, folder, f"{name}.csv"))


def require_file(file: Path, remedy: str) -> Path:
    if not file.is_file():
        raise MissingFileError(f"{file}: is not there; {remedy}")
    return file


def is_frame(source: object) -> TypeGuard[pd.DataFrame]:
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


@contextmanager
def as_files(sources: Sources, site: SiteLike | None) -> Iterator[tuple[list[Path], SiteOption]]:
    """Gives each DataFrame a file for a while. One that was read from beside a site brings that site."""
    is_one = isinstance(sources, str | os.PathLike) or is_frame(sources)
    listed: list[Source] = [sources] if is_one else list(sources)  # type: ignore[list-item, arg-type]
    if not listed:
        raise BadValueError("no dataset is given; give at least one")
    if not any(map(is_frame, listed)):
        yield [path_of(it) for it in listed], site_option(site)  # type: ignore[arg-type]
        return
    if site is None:
        site = next((it.attrs["site"] for it in listed if is_frame(it) and "site" in it.attrs), None)
    with tempfile.TemporaryDirectory(prefix="pedway-") as folder:
        files = [_file_of(it, Path(folder, f"DataFrame-{place}")) for place, it in enumerate(listed, 1)]
        yield files, site_option(site)


def _file_of(source: Source, stem: Path) -> Path:
    if isinstance(source, str | os.PathLike):
        return path_of(source)
    if not is_frame(source):
        raise TypeError(f"a dataset is a path or a DataFrame, not {type(source).__name__}")
    # A named index, as `set_index` and `groupby` leave it, holds columns.
    levels = [name for name in source.index.names if name is not None and name not in source.columns]
    frame = source.reset_index(levels) if levels else source.copy(deep=False)
    frame.attrs, frame.columns = {}, frame.columns.map(str)
    if "n" in frame.columns and "x" not in frame.columns:
        # A table of splits is a few lines, and is read as CSV only.
        frame.to_csv(stem.with_suffix(".csv"), index=False)
        return stem.with_suffix(".csv")
    # PedPy's tables have a column of points, which no file can hold.
    frame = frame.drop(columns=["point"], errors="ignore")
    frame.to_parquet(stem.with_suffix(".parquet"), index=False)
    return stem.with_suffix(".parquet")
