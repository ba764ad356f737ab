"""What a worker does with one input."""

import errno
import shutil
import time
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from .. import _native
from .._errors import PedwayError
from .._options import DatasetOptions, SiteOption
from .._progress import Progress, Watch

# A shared file system is slow to answer, and many tasks ask it.
SECS_BETWEEN_LOOKS = 1.0


class Job(Protocol):
    def is_done(self, watch: Watch, source: Path, folder: Path) -> bool: ...
    def run(self, watch: Watch, source: Path, folder: Path, force: bool) -> None: ...


@dataclass(frozen=True)
class ReplayJob:
    site: SiteOption
    learn_from: list[Path]
    threads: int

    def is_done(self, watch: Watch, source: Path, folder: Path) -> bool:
        return _native.is_replayed(watch, source, folder, self.site)

    def run(self, watch: Watch, source: Path, folder: Path, force: bool) -> None:
        _native.replay(watch, source, folder, self.site, self.learn_from, self.threads, force)


@dataclass(frozen=True)
class MeasureJob:
    options: DatasetOptions

    def is_done(self, watch: Watch, source: Path, folder: Path) -> bool:
        return _native.is_measured(watch, {**self.options, "inputs": [source]}, folder)

    def run(self, watch: Watch, source: Path, folder: Path, force: bool) -> None:
        _native.measure_part(watch, {**self.options, "inputs": [source]}, folder, force)


class CampaignWatch:
    """Stops the work once `drafts` is gone. Dask cannot stop a task that has begun."""

    def __init__(self, drafts: Path) -> None:
        self._drafts, self._next_secs = drafts, 0.0

    def __call__(self, _: Progress | None) -> None:
        if time.monotonic() < self._next_secs:
            return
        self._next_secs = time.monotonic() + SECS_BETWEEN_LOOKS
        if not self._drafts.is_dir():
            raise PedwayError("the campaign was stopped")


@dataclass(frozen=True)
class Task:
    """Dask may run a task twice, or lose it at any moment."""

    job: Job
    drafts: Path
    force: bool
    version: str

    def __call__(self, source: Path, folder: Path) -> bool | PedwayError:
        """Bad input is a result. If it were raised, Dask would log a traceback, as it does for a bug."""
        try:
            return self._work(source, folder)
        except PedwayError as error:
            return error

    def _work(self, source: Path, folder: Path) -> bool:
        """Gives whether there was work to do."""
        if self.version != _native.VERSION:
            raise PedwayError(f"a worker has pedway {_native.VERSION}; install {self.version} on all of them")
        draft, watch = self.drafts / uuid.uuid4().hex, CampaignWatch(self.drafts)
        try:
            draft.mkdir()
        except FileNotFoundError:
            raise PedwayError(
                f"{folder.parent}: a worker does not see it; give a folder that all share at one path"
            ) from None
        try:
            if not folder.exists():
                self.job.run(watch, source, draft, False)
                self._publish(watch, source, draft, folder)
            elif self.force or not self.job.is_done(watch, source, folder):
                # The folder may hold files that are no results, so the job replaces only its own.
                self.job.run(watch, source, folder, self.force)
            else:
                return False
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        return True

    def _publish(self, watch: Watch, source: Path, draft: Path, folder: Path) -> None:
        try:
            draft.rename(folder)
        except OSError as error:
            # A worker that was given up for lost may have finished it meanwhile.
            is_taken = error.errno in (errno.ENOTEMPTY, errno.EEXIST)
            if not (is_taken and self.job.is_done(watch, source, folder)):
                raise
