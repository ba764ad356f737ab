"""Tables from Arrow to pandas."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from . import _native
from ._errors import MissingFileError
from ._progress import watching

if TYPE_CHECKING:
    import pandas as pd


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
