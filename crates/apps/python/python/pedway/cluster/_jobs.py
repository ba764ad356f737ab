"""The jobs that can be spread."""

import logging
from pathlib import Path

import distributed

from .. import _native
from .._errors import BadValueError
from .._options import (
    Columns,
    DatasetOptions,
    Paths,
    StrPath,
    Times,
    Unit,
    path_of,
    paths_of,
    reading_options,
    time_options,
)
from .._progress import watching
from .._report import Report
from .._site import SiteLike, site_of, site_option
from ._campaign import Campaign, run
from ._task import MeasureJob, ReplayJob


def replay(
    recordings: Paths,
    out: StrPath,
    site: SiteLike | None = None,
    *,
    client: distributed.Client | str | None = None,
    learn_from: Paths = (),
    threads: int = 1,
    force: bool = False,
    progress: bool | None = None,
) -> Campaign:
    """Replays each recording into a folder of its name under `out`, and returns when all have ended.

    `client` is a Dask client or a scheduler's address. Without one, the current client is used, or else a
    cluster is started on this machine for the call. A recording that fails is logged and listed in the
    result's `failed`. One that is finished is skipped, unless `force` is set. Each takes `threads` cores.
    """
    chosen = site_option(None if site is None else site_of(site))
    job = ReplayJob(chosen, _absolute(learn_from), threads)
    return run(job, "replaying", _absolute(recordings), path_of(out).absolute(), client, force, progress)


def measure(
    datasets: Paths | Campaign,
    out: StrPath,
    site: SiteLike | None = None,
    *,
    client: distributed.Client | str | None = None,
    include: Times = (),
    exclude: Times = (),
    unit: Unit | None = None,
    fps: float | None = None,
    columns: Columns | None = None,
    force: bool = False,
    progress: bool | None = None,
) -> Campaign:
    """Measures each dataset into a folder of its name under `out`, and merges their sums into `out` itself.

    The result's `report` has the totals and maps that one `pedway.measure` of all would give. `datasets` may
    be what `replay` gave. They must be of one site, which defaults to the first that lies beside them.
    """
    sources = _absolute(datasets.folders.values() if isinstance(datasets, Campaign) else datasets)
    if site is None:
        site = next(filter(None, map(_native.site_beside, sources)), None)
    if site is None and sources:
        raise BadValueError("no site lies beside the datasets; give one, so that their maps can be added")
    options = DatasetOptions(
        inputs=[],
        site=site_option(None if site is None else site_of(site)),
        times=time_options(include, exclude),
        reading=reading_options(unit, fps, columns),
    )
    out = path_of(out).absolute()
    campaign = run(MeasureJob(options), "measuring", sources, out, client, force, progress)
    if campaign.folders:
        with watching(progress) as watch:
            text = _native.merge(watch, list(campaign.folders.values()), out, force)
        campaign.report = Report(out, _text=text)
        if campaign.failed:
            logging.getLogger("pedway").warning(
                "%s: lacks the %d of %d datasets that failed", out, len(campaign.failed), len(sources)
            )
    return campaign


def _absolute(paths: Paths) -> list[Path]:
    """A worker has another current folder."""
    return [path.absolute() for path in paths_of(paths)]
