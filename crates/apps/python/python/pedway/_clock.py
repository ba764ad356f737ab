"""The number and the time of each frame set that is pushed."""

from __future__ import annotations

import math
import numbers
import operator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import TYPE_CHECKING, TypeAlias

from ._errors import BadValueError

if TYPE_CHECKING:
    import numpy as np

Time: TypeAlias = "datetime | np.datetime64 | float"

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# Input without times begins in the year 2000, as in the tables.
UNTIMED_START_MICROS = 946_684_800_000_000
# Fewer seconds than this count from the stream's start, and not from 1970.
MIN_EPOCH_SECS = 1e8
# The year 10000 cannot be written.
END_MICROS = 253_402_300_800_000_000
MAX_FRAME = 2**48


@dataclass(frozen=True)
class Stamp:
    frame: int
    time_micros: int


class Clock:
    """Works out whichever of the two is not given."""

    def __init__(self, fps: float) -> None:
        self._fps = fps
        self._last: Stamp | None = None
        self._last_timed = Stamp(0, UNTIMED_START_MICROS)

    def next(self, frame: int | None, time: Time | None) -> Stamp:
        """Changes nothing if it fails."""
        last, timed = self._last, self._last_timed
        micros = None if time is None else _micros_of(time)
        if frame is not None:
            frame = operator.index(frame)
        elif last is None:
            frame = 0
        else:
            # Frames that the source dropped are counted, so that nobody seems to speed up.
            steps = 1 if micros is None else round((micros - last.time_micros) / 1e6 * self._fps)
            frame = last.frame + max(1, steps)
        if not 0 <= frame <= MAX_FRAME:
            raise BadValueError(f"frame is {frame}; give a number from 0 to {MAX_FRAME}")
        if micros is None:
            micros = timed.time_micros + _rounded_micros((frame - timed.frame) / self._fps)
        if last is not None and (frame <= last.frame or micros <= last.time_micros):
            raise BadValueError(
                f"frame {frame} is not later than frame {last.frame}, by its number or its time; "
                "push the frame sets in order"
            )
        if not 0 <= micros < END_MICROS:
            raise BadValueError(f"frame {frame} has a time outside the years 1970 to 9999; give seconds")
        self._last = Stamp(frame, micros)
        self._last_timed = timed if time is None else self._last
        return self._last


def _rounded_micros(secs: float) -> int:
    return math.floor(secs * 1e6 + 0.5)


def _micros_of(time: Time) -> int:
    import numpy as np

    if time != time or time in (math.inf, -math.inf):
        raise BadValueError(f"time is {time}; give a time, or None")
    if isinstance(time, datetime):
        return (time.replace(tzinfo=time.tzinfo or UTC) - EPOCH) // timedelta(microseconds=1)
    if isinstance(time, np.datetime64):
        return int(time.astype("datetime64[us]").astype(np.int64))
    if not isinstance(time, numbers.Real):
        raise TypeError(f"time is a datetime or a number of seconds, not {type(time).__name__}")
    secs = min(max(float(time), -END_MICROS), END_MICROS)
    return _rounded_micros(secs) + (UNTIMED_START_MICROS if secs < MIN_EPOCH_SECS else 0)
