"""Running other programs."""

import os
import subprocess
from pathlib import Path

Word = str | Path

# Settings such as PEDWAY_TOKEN would change what the programs do.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("PEDWAY_")}


class Failed(Exception):
    """A step that the check depends on went wrong."""


def attempt(*words: Word, cwd: Path | None = None, **variables: str) -> subprocess.CompletedProcess[str]:
    environment = ENVIRONMENT | variables
    return subprocess.run(
        words, cwd=cwd, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True
    )


def run(*words: Word, cwd: Path | None = None, **variables: str) -> str:
    """The standard output of a command that must succeed."""
    done = attempt(*words, cwd=cwd, **variables)
    if done.returncode != 0:
        raise Failed(f"`{' '.join(map(str, words))}` exited with {done.returncode}:\n{done.stderr}")
    return done.stdout


def note(text: str) -> None:
    print(f"  {text}", flush=True)
