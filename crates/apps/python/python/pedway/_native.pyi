"""The extension module. It is private: use what `pedway` exports."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Self, final

import numpy as np
import numpy.typing as npt

from ._options import (
    DatasetOptions,
    ModelOptions,
    ReadingOptions,
    RefinementOptions,
    SiteOption,
    StrPath,
)
from ._progress import Progress

__all__ = [
    "VERSION",
    "RecordingReader",
    "Stream",
    "Table",
    "Workspace",
    "analyze",
    "fit",
    "glow_site",
    "is_measured",
    "is_replayed",
    "load_site",
    "main",
    "measure",
    "measure_part",
    "merge",
    "model",
    "parse_site",
    "read_table",
    "read_trajectories",
    "replay",
    "result_folders",
    "site_beside",
    "site_of_json",
    "track",
]

_Watch = Callable[[Progress | None], None]
_Counts = tuple[list[tuple[str, int]], list[tuple[str, float]], list[tuple[str, int]]]

VERSION: str

@final
class Table:
    def __arrow_c_stream__(self, requested_schema: object = None) -> object: ...

@final
class RecordingReader:
    def __new__(cls, watch: _Watch, path: StrPath, site: SiteOption) -> Self: ...
    @property
    def site(self) -> str: ...
    @property
    def is_placed(self) -> bool: ...
    @property
    def format(self) -> str: ...
    @property
    def len_hint(self) -> int | None: ...
    def next_set(self) -> tuple[int, int, list[tuple[bytearray, int, int] | None]] | None: ...

@final
class Stream:
    def __new__(
        cls, watch: _Watch, site: str, out: StrPath | None, learn_from: Sequence[StrPath], force: bool
    ) -> Self: ...
    def push(
        self, index: int, time_micros: int, images: Sequence[npt.NDArray[np.uint16] | None]
    ) -> tuple[Table, _Counts, str]: ...
    def finish(self, watch: _Watch) -> str: ...

@final
class Workspace:
    def __new__(cls, out: StrPath) -> Self: ...
    @property
    def path(self) -> Path: ...
    def close(self) -> None: ...

def main(own_arguments: Sequence[str], arguments: Sequence[str]) -> int: ...
def glow_site() -> str: ...
def load_site(file: StrPath) -> str: ...
def parse_site(toml: str) -> str: ...
def site_of_json(json: str) -> str: ...
def site_beside(input: StrPath) -> Path | None: ...
def read_trajectories(
    watch: _Watch, path: StrPath, reading: ReadingOptions
) -> tuple[Table, float | None, str | None]: ...
def read_table(watch: _Watch, folder: StrPath, name: str) -> list[Table]: ...
def replay(
    watch: _Watch,
    recording: StrPath,
    out: StrPath,
    site: SiteOption,
    learn_from: Sequence[StrPath],
    threads: int | None,
    force: bool,
) -> str: ...
def track(
    watch: _Watch,
    detections: StrPath,
    out: StrPath,
    site: SiteOption,
    reading: ReadingOptions,
    learn_from: Sequence[StrPath],
    force: bool,
) -> str: ...
def measure(watch: _Watch, dataset: DatasetOptions, out: StrPath, force: bool) -> str: ...
def analyze(
    watch: _Watch,
    dataset: DatasetOptions,
    refinement: RefinementOptions,
    out: StrPath,
    at_n: Sequence[int],
    force: bool,
) -> str: ...
def fit(
    watch: _Watch,
    dataset: DatasetOptions,
    refinement: RefinementOptions,
    out: StrPath | None,
    figure: StrPath | None,
    force: bool,
) -> tuple[str, str, str, str]: ...
def model(watch: _Watch, site: SiteOption, n_max: int, options: ModelOptions) -> Table: ...
def result_folders(watch: _Watch, inputs: Sequence[StrPath], out: StrPath) -> list[Path]: ...
def is_replayed(watch: _Watch, recording: StrPath, out: StrPath, site: SiteOption) -> bool: ...
def is_measured(watch: _Watch, dataset: DatasetOptions, out: StrPath) -> bool: ...
def measure_part(watch: _Watch, dataset: DatasetOptions, out: StrPath, force: bool) -> None: ...
def merge(watch: _Watch, folders: Sequence[StrPath], out: StrPath, force: bool) -> str: ...
