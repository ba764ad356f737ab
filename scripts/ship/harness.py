"""Running commands, waiting for conditions and reporting claims."""

import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn, TypeVar

ROOT = Path(__file__).absolute().parents[2]

# Far more than anything takes, so that a busy machine fails no check.
PATIENCE_SECS = 180

Word = str | int | Path
T = TypeVar("T")


def run(*words: Word) -> str:
    """Standard output of a command that must succeed."""
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"error: {' '.join(map(str, words))} failed:\n{done.stderr}")
    return done.stdout


def attempt(*words: Word) -> str | None:
    """Standard output of a command, or None if it fails."""
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True)
    return done.stdout if done.returncode == 0 else None


def eventually(what: str, look: Callable[[], T | None]) -> T:
    """The first answer of `look` that is true."""
    deadline = time.monotonic() + PATIENCE_SECS
    while not (found := look()):
        if time.monotonic() > deadline:
            sys.exit(f"error: waited {PATIENCE_SECS} s for {what}")
        time.sleep(0.5)
    return found


def unwind_on_signals() -> None:
    """Makes the first signal end the program through its `finally` blocks, and ignores the rest."""
    signals = (signal.SIGHUP, signal.SIGINT, signal.SIGTERM)

    def unwind(number: int, _frame: object) -> None:
        for each in signals:
            signal.signal(each, signal.SIG_IGN)
        sys.exit(128 + number)

    for each in signals:
        signal.signal(each, unwind)


class Report:
    """Prints each claim with its outcome, and counts them."""

    def __init__(self) -> None:
        self.passed = 0
        self.failed = 0

    def check(self, is_true: object, claim: str) -> None:
        print("ok    " if is_true else "FAILED", claim, flush=True)
        if is_true:
            self.passed += 1
        else:
            self.failed += 1

    def finish(self) -> NoReturn:
        print(f"{self.passed} passed, {self.failed} failed")
        sys.exit(1 if self.failed else 0)
