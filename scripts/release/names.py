"""Part `names`: every released file, column, JSON key, HTTP route and metric is still there."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

import outputs
from commands import note
from compare import extends, leaves


def keys(file: Path) -> set[str]:
    """The path of every key at any depth. The items of a list pool theirs."""
    paths = {re.sub(r"\[\d+\]", "[]", path) for path, _ in leaves(json.loads(file.read_text()))}
    return {path[: end.start()] for path in paths for end in re.finditer(r"[.\[]|$", path)} - {""}


def header(file: Path) -> bytes:
    return file.read_bytes().partition(b"\n")[0]


def lost_names(released: Path, today: Path) -> Iterator[str]:
    # How recorded depth and the journal are divided into files is no promise.
    files = sorted(f for f in released.rglob("*") if f.is_file() and f.parent.name not in ("depth", ".live"))
    for before in files:
        now = today / before.relative_to(released)
        if not now.exists():
            yield f"{now} is no longer written"
        elif before.suffix == ".csv" and not extends(header(now), header(before)):
            yield f"{now}: the columns {header(before).decode()} are now {header(now).decode()}"
        elif before.suffix == ".json" and (lost := keys(before) - keys(now)):
            yield f"{now} has lost {', '.join(sorted(lost))}"
    headers = sum(file.suffix == ".csv" for file in files)
    key_count = sum(len(keys(file)) for file in files if file.suffix == ".json")
    note(f"{released.name}: looked for {len(files)} files, {headers} headers and {key_count} keys")


def breaks() -> Iterator[str]:
    yield from lost_names(outputs.released_batch(), outputs.todays_batch())
    released, today = outputs.released_live(), outputs.todays_live()
    for folder in ("finished", "http"):
        yield from lost_names(released / folder, today / folder)
