"""The route-choice model, and fitting it."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from . import _html, _native
from ._options import (
    Columns,
    Counterflow,
    ModelOptions,
    Refinement,
    RefinementOptions,
    StrPath,
    Texts,
    Times,
    Unit,
    path_of,
    reading_options,
    texts_of,
    time_options,
)
from ._progress import watching
from ._report import Figure
from ._site import Site, SiteLike, site_option
from ._sources import Sources, as_files
from ._tables import frame_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Fit:
    """A fitted model. It prints as the `[model]` table of a site file."""

    site: Site
    """The data's site with the fitted model, for `model`, `replay` and the rest."""
    summary: dict[str, Any]
    """The estimates, each variant's score and the warnings, as `pedway fit --format json` gives them."""
    figure: Figure
    """The fit against the data."""
    _text: str

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return self.figure._repr_html_() + _html.text_block(self._text)


def fit(
    datasets: Sources,
    out: StrPath | None = None,
    site: SiteLike | None = None,
    *,
    figure: StrPath | None = None,
    include: Times = (),
    exclude: Times = (),
    refine: Refinement | None = None,
    counterflow: Counterflow = "paper",
    relabel: bool = False,
    unit: Unit | None = None,
    fps: float | None = None,
    columns: Columns | None = None,
    force: bool = False,
    progress: bool | None = None,
) -> Fit:
    """Fits every variant of the model, and chooses the one that best predicts left-out data.

    It reads as `analyze` does, or takes one table of splits: `n`, `n_b` and `p`, or `n` and `n_b_mean`.
    `out` and `figure` name files for the fitted site and for an SVG, if those are wanted.
    """
    times, reading = time_options(include, exclude), reading_options(unit, fps, columns)
    refinement = RefinementOptions(refine=refine, counterflow=counterflow, relabel=relabel)
    out, figure = (None if it is None else path_of(it) for it in (out, figure))
    with as_files(datasets, site, reading, times) as dataset, watching(progress) as watch:
        text, summary, svg, toml = _native.fit(watch, dataset, refinement, out, figure, force)
    return Fit(Site.from_toml(toml), json.loads(summary), Figure(svg), text)


def model(
    site: SiteLike | None = None,
    *,
    n_max: int = 40,
    variant: Literal["deterministic", "velocity", "full", "herding"] | None = None,
    policy: Literal["sum", "minmax"] | None = None,
    seed: int | None = None,
    parameters: Mapping[str, float] | None = None,
    close: Texts = (),
    narrow: Mapping[str, float] | None = None,
    lengthen: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """How the model expects crowds of 1 to `n_max` people to split, as `pedway model` tabulates it.

    Without a `site`, the parameters are those published for Glow. `parameters` replace some by their keys,
    as in `{"kappa": 0.02}`. With routes to `close`, to `narrow` to a share of their width or to `lengthen`
    by a factor, there is a row for each crowd and route, before and after.
    """
    options = ModelOptions(
        variant=variant,
        policy=policy,
        seed=seed,
        numbers=list(dict(parameters or {}).items()),
        close=texts_of(close),
        narrow=list(dict(narrow or {}).items()),
        lengthen=list(dict(lengthen or {}).items()),
    )
    with watching(False) as watch:
        return frame_of(_native.model(watch, site_option(site), n_max, options))
