"""Arguments as users give them, and the dictionaries in which they cross to Rust."""

import os
from collections.abc import Iterable, Mapping
from datetime import date
from pathlib import Path
from typing import Literal, TypeAlias, TypedDict

from ._errors import BadValueError

StrPath: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = StrPath | Iterable[StrPath]
Texts: TypeAlias = str | Iterable[str]
Times: TypeAlias = str | date | Iterable[str | date]
Unit: TypeAlias = Literal["m", "cm", "mm", "ft"]
Columns: TypeAlias = Mapping[str, str | int]
Refinement: TypeAlias = Literal["paper", "mild"]
Counterflow: TypeAlias = Literal["paper", "frames"]


class SiteOption(TypedDict):
    file: StrPath | None
    toml: str | None


class ReadingOptions(TypedDict):
    unit: str | None
    fps: float | None
    columns: str | None


class TimeOptions(TypedDict):
    include: list[str]
    exclude: list[str]


class DatasetOptions(TypedDict):
    inputs: list[Path]
    site: SiteOption
    times: TimeOptions
    reading: ReadingOptions


class RefinementOptions(TypedDict):
    refine: str | None
    counterflow: str
    relabel: bool


class ModelOptions(TypedDict):
    variant: str | None
    policy: str | None
    seed: int | None
    numbers: list[tuple[str, float]]
    close: list[str]
    narrow: list[tuple[str, float]]
    lengthen: list[tuple[str, float]]


def path_of(given: StrPath) -> Path:
    """With `~` for the home folder, as in pandas."""
    # `Path` would take an empty name for the current folder.
    if os.fspath(given) == "":
        raise BadValueError("a path is empty; give a file or a folder")
    return Path(os.path.expanduser(given))


def paths_of(given: Paths) -> list[Path]:
    return [path_of(given)] if isinstance(given, str | os.PathLike) else [path_of(it) for it in given]


def texts_of(given: Texts | Times) -> list[str]:
    return [str(given)] if isinstance(given, str | date) else [str(it) for it in given]


def reading_options(unit: Unit | None, fps: float | None, columns: Columns | None) -> ReadingOptions:
    # Names are matched by their letters and digits alone, so a comma in one can go.
    pairs = [f"{key}={str(column).replace(',', ' ')}" for key, column in dict(columns or {}).items()]
    return {"unit": unit, "fps": fps, "columns": ",".join(pairs) or None}


def time_options(include: Times, exclude: Times) -> TimeOptions:
    return {"include": texts_of(include), "exclude": texts_of(exclude)}
