"""The jobs that make a report, and reports in a notebook."""

from __future__ import annotations

import html
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _html, _native
from ._errors import BadValueError
from ._options import (
    Columns,
    Counterflow,
    Refinement,
    RefinementOptions,
    StrPath,
    Times,
    Unit,
    path_of,
    reading_options,
    time_options,
)
from ._progress import watching
from ._site import SiteLike
from ._sources import Sources, as_files
from ._tables import read_table, require_file

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Figure:
    """A drawing, which shows in a notebook."""

    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg

    def _repr_html_(self) -> str:
        # As an image it keeps its styles and ids to itself.
        return _html.image(self.svg.encode(), "image/svg+xml", "A figure")


class Report:
    """The folder that `measure` or `analyze` wrote. In a notebook it shows as its page."""

    def __init__(self, folder: StrPath, *, _text: str = "") -> None:
        self.folder = path_of(folder).absolute()
        self._text = _text
        self._page = require_file(self.folder / "report.html", "give the `out` of `measure` or `analyze`")

    @property
    def summary(self) -> dict[str, Any]:
        """Its numbers and warnings, as in `summary.json`."""
        return dict(json.loads(require_file(self.folder / "summary.json", "make it again").read_bytes()))

    @property
    def figures(self) -> list[str]:
        """The names that `figure` takes. One for which the data are too few is not among them."""
        return sorted(file.stem for file in self.folder.glob("*.svg"))

    @property
    def tables(self) -> list[str]:
        """The names that `table` takes: one for each figure, and those of a measurement's rows."""
        return sorted(file.stem for file in self.folder.glob("*.csv"))

    def figure(self, name: str) -> Figure:
        self._require(name, "figure", self.figures)
        return Figure((self.folder / f"{name}.svg").read_text(encoding="utf-8"))

    def table(self, name: str) -> pd.DataFrame:
        self._require(name, "table", self.tables)
        return read_table(self.folder, name)

    def _require(self, name: str, kind: str, names: list[str]) -> None:
        if name not in names:
            raise BadValueError(f"{self.folder}: has no {kind} {name!r}; give one of {names}")

    def __fspath__(self) -> str:
        return str(self.folder)

    def __repr__(self) -> str:
        return f"<Report {self.folder}>\n{self._text}".strip()

    def _repr_html_(self) -> str:
        # Without a base, a link within the page would load the notebook into the frame.
        page = self._page.read_text(encoding="utf-8").replace(
            "<title>", '<base href="about:srcdoc"><title>', 1
        )
        style = "width: 100%; height: 45em; border: 1px solid #ccc; background: white"
        return f'<iframe title="Report" sandbox style="{style}" srcdoc="{html.escape(page)}"></iframe>'


def measure(
    datasets: Sources,
    out: StrPath,
    site: SiteLike | None = None,
    *,
    include: Times = (),
    exclude: Times = (),
    unit: Unit | None = None,
    fps: float | None = None,
    columns: Columns | None = None,
    force: bool = False,
    progress: bool | None = None,
) -> Report:
    """Counts people, trips and crossings, and measures density and speed, into the folder `out`.

    `datasets` are one or several files, folders of runs or tables. Without a `site`, the one beside
    them is taken, or else an area is fitted to the data. `include` and `exclude` choose times in the
    site's time zone, such as `"2019-11-14"` or `"18:00..24:00"`.
    """
    times, reading = time_options(include, exclude), reading_options(unit, fps, columns)
    with as_files(datasets, site, reading, times) as dataset, watching(progress) as watch:
        text = _native.measure(watch, dataset, path_of(out), force)
    return Report(out, _text=text)


def analyze(
    datasets: Sources,
    out: StrPath,
    site: SiteLike | None = None,
    *,
    include: Times = (),
    exclude: Times = (),
    refine: Refinement | None = None,
    counterflow: Counterflow = "paper",
    relabel: bool = False,
    at_n: Iterable[int] = (),
    unit: Unit | None = None,
    fps: float | None = None,
    columns: Columns | None = None,
    force: bool = False,
    progress: bool | None = None,
) -> Report:
    """Reproduces the paper's analysis of route choice, into the folder `out`.

    It reads as `measure` does, but without a site it takes Glow. `refine` says whom to drop, and
    `counterflow` what goes with someone who walks against the flow. `relabel` takes routes from the site's
    zones even where the data have their own. `at_n` are up to four crowd sizes to show one by one.
    """
    times, reading = time_options(include, exclude), reading_options(unit, fps, columns)
    refinement = RefinementOptions(refine=refine, counterflow=counterflow, relabel=relabel)
    with as_files(datasets, site, reading, times) as dataset, watching(progress) as watch:
        text = _native.analyze(watch, dataset, refinement, path_of(out), list(at_n), force)
    return Report(out, _text=text)
