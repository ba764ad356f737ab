"""Reads the tables of a live run."""

import csv
from datetime import UTC, datetime
from pathlib import Path

TABLES = ("trajectories", "occupancy", "tracks", "crossings", "zones", "visits", "events")

Row = dict[str, str]


def read_table(folder: Path, name: str) -> list[Row]:
    """The rows of every hour, less a last line that is still being written."""
    files = [*sorted(folder.glob(f"hours/*/{name}.csv")), *folder.glob(f"{name}.csv")]
    return [row for file in files for row in csv.DictReader(file.read_text().split("\n")[:-1])]


def read_tables(folder: Path) -> dict[str, list[Row]]:
    return {name: read_table(folder, name) for name in TABLES}


def unix_secs(utc: str) -> float:
    return datetime.fromisoformat(utc).replace(tzinfo=UTC).timestamp()
