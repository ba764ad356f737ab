"""Progress bars, for a terminal or a notebook."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from tqdm import tqdm

# The step, what it counts, how many are done, and about how many there are.
Progress: TypeAlias = tuple[str, str | None, int, int | None]
Watch: TypeAlias = Callable[[Progress | None], None]

# A call that is over by then needs no bar.
QUIET_SECS = 0.5


def is_watched() -> bool:
    """Whether someone is there to see a bar."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def new_bar(doing: str, unit: str | None, done: int, total: int | None) -> tqdm[Any]:
    with warnings.catch_warnings():
        # Without ipywidgets, tqdm complains and then draws a bar of text, which serves as well.
        warnings.filterwarnings("ignore", "IProgress not found")
        from tqdm.auto import tqdm

    if unit is None:
        return tqdm(desc=doing, leave=False, bar_format="{desc} [{elapsed}]", miniters=0)
    is_many = unit == "rows"
    return tqdm(
        desc=doing, leave=False, unit=f" {unit}", initial=done, total=total, unit_scale=is_many, miniters=0
    )


class Bars:
    """Shows each step of a job in a bar of its own."""

    def __init__(self, progress: bool | None) -> None:
        self._is_shown = is_watched() if progress is None else progress
        self._start_secs = time.monotonic() + (0 if progress else QUIET_SECS)
        self._doing = ""
        self._bar: tqdm[Any] | None = None

    def __call__(self, progress: Progress | None) -> None:
        if progress is None or not self._is_shown or time.monotonic() < self._start_secs:
            return
        doing, _, done, _ = progress
        # A dataset may be read twice, and the count then starts again.
        if self._bar is None or doing != self._doing or done < self._bar.n:
            self.close()
            self._doing, self._bar = doing, new_bar(*progress)
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


@contextmanager
def watching(progress: bool | None) -> Iterator[Watch]:
    """With `None`, bars show on a terminal and in a notebook only."""
    bars = Bars(progress)
    try:
        yield bars
    finally:
        bars.close()
