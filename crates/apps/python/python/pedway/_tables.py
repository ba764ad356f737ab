"""Tables from Arrow to pandas."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import MissingFileError
from ._progress import watching

if TYPE_CHECKING:
    import numpy.typing as npt
    import pandas as pd
    import pyarrow as pa


def frame_of(*tables: _native.Table) -> pd.DataFrame:
    """Takes over the memory of `tables`, which nothing else may read. A column that one lacks has gaps."""
    import pandas as pd
    import pyarrow as pa

    table = pa.concat_tables([pa.table(it) for it in tables], promote_options="permissive")
    frame = pd.DataFrame(dict(enumerate(map(_values_of, table.columns))), copy=False)
    frame.columns = pd.Index(table.column_names)
    return frame


def _values_of(column: pa.ChunkedArray) -> Any:
    import numpy as np
    import pandas as pd
    import pyarrow as pa

    if pa.types.is_large_string(column.type):
        return column.to_pandas()
    if pa.types.is_boolean(column.type) and column.null_count:
        # Flags with gaps would otherwise become Python objects.
        return column.to_pandas(types_mapper={pa.bool_(): pd.BooleanDtype()}.get)
    return np.asarray(_Writable(column.to_numpy()))


class _Writable:
    """Spares a copy of memory that has no other reader. Arrow cannot know that, and forbids writing."""

    def __init__(self, values: npt.NDArray[Any]) -> None:
        self._values = values
        is_read_only = False
        self.__array_interface__ = values.__array_interface__ | {"data": (values.ctypes.data, is_read_only)}


def read_table(folder: Path, name: str) -> pd.DataFrame:
    with watching(None) as watch:
        return frame_of(*_native.read_table(watch, folder, f"{name}.csv"))


def require_file(file: Path, remedy: str) -> Path:
    if not file.is_file():
        raise MissingFileError(f"{file}: is not there; {remedy}")
    return file
