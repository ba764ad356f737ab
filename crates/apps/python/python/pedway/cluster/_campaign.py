"""Handing the tasks to Dask, and gathering what became of them."""

from __future__ import annotations

import logging
import tempfile
import uuid
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import dask.system
import distributed

from .. import _native
from .._errors import BadValueError, PedwayError
from .._progress import watching
from .._report import Report
from ._task import Job, Task

log = logging.getLogger("pedway")


@dataclass(repr=False)
class Campaign:
    """What became of each input. Inputs are absolute paths, in the order in which they were given."""

    folders: dict[Path, Path] = field(default_factory=dict)
    """The folder of each input whose results are whole, now or from before."""
    skipped: list[Path] = field(default_factory=list)
    """Those of them that were finished already."""
    failed: dict[Path, str] = field(default_factory=dict)
    """Every other input, with the reason."""
    report: Report | None = None
    """Of `measure`: the totals and maps of all of `folders`, if there are any."""

    def __repr__(self) -> str:
        done = len(self.folders) - len(self.skipped)
        heading = f"<Campaign: {done} done, {len(self.skipped)} done already, {len(self.failed)} failed>"
        return "\n".join([heading, *(_failure(*it) for it in self.failed.items())])


def run(
    job: Job,
    doing: str,
    sources: list[Path],
    out: Path,
    client: distributed.Client | str | None,
    force: bool,
    progress: bool | None,
) -> Campaign:
    """Gives each of `sources` a task, and a folder of its name in `out`."""
    if not sources:
        raise BadValueError("nothing is given to work on; check the pattern or the list")
    with watching(False) as watch:
        folders = dict(zip(sources, _native.result_folders(watch, sources, out), strict=True))
    worked: dict[Path, bool] = {}
    failed: dict[Path, str] = {}
    with ExitStack() as stack:
        connected = stack.enter_context(_connected(client))
        workspace = stack.enter_context(closing(_native.Workspace(out)))
        # A name of its own, so that the tasks of a campaign that was killed cannot write into this one.
        drafts = Path(tempfile.mkdtemp(dir=workspace.path))
        drafts.chmod(workspace.path.stat().st_mode)
        task = Task(job, drafts, force, _native.VERSION)
        keys = [f"pedway-{doing}-{uuid.uuid4().hex}" for _ in sources]
        futures = connected.map(task, sources, list(folders.values()), key=keys, pure=False)
        stack.callback(_cancel, connected, futures)
        watch, source_of = stack.enter_context(watching(progress)), dict(zip(keys, sources, strict=True))
        watch((doing, "inputs", 0, len(sources)))
        for done, future in enumerate(distributed.as_completed(futures, loop=connected.loop), 1):
            source = source_of[future.key]
            outcome = _outcome(future)
            if isinstance(outcome, bool):
                worked[source] = outcome
            else:
                failed[source] = _reason(outcome)
                log.error("%s", _failure(source, failed[source]))
            # Dask would run a task again whose result was on a worker that it lost.
            future.release()
            watch((doing, "inputs", done, len(sources)))
    return Campaign(
        folders={it: folder for it, folder in folders.items() if it in worked},
        skipped=[it for it in sources if worked.get(it) is False],
        failed={it: failed[it] for it in sources if it in failed},
    )


@contextmanager
def _connected(client: distributed.Client | str | None) -> Iterator[distributed.Client]:
    if client is None:
        with suppress(ValueError):
            client = distributed.default_client()
    if isinstance(client, distributed.Client):
        yield client
    elif client is not None:
        with distributed.Client(client, set_as_default=False) as connected:
            yield connected
    else:
        with _local_cluster() as cluster, distributed.Client(cluster, set_as_default=False) as connected:
            yield connected


def _local_cluster() -> distributed.LocalCluster:
    """Threads serve, as the work needs no GIL, and spare a script the guard that processes ask of it."""
    return distributed.LocalCluster(
        processes=False,
        n_workers=1,
        threads_per_worker=dask.system.CPU_COUNT,
        # Given no address, both would serve their status on every interface.
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        # The worker would count the caller's own tables as its memory, and pause for ever.
        memory_limit=None,
    )


def _cancel(client: distributed.Client, futures: list[distributed.Future[bool | PedwayError]]) -> None:
    waiting = [future for future in futures if future.status == "pending"]
    if waiting and client.status == "running":
        client.cancel(waiting)


def _outcome(future: distributed.Future[bool | PedwayError]) -> bool | BaseException:
    try:
        return future.result()
    except (Exception, CancelledError) as error:
        return error


def _reason(error: BaseException) -> str:
    if isinstance(error, distributed.KilledWorker):
        return "every worker that took it died; see their logs, and check their memory"
    return str(error) if isinstance(error, PedwayError) else f"{type(error).__name__}: {error}"


def _failure(source: Path, reason: str) -> str:
    return reason if str(source) in reason else f"{source}: {reason}"
