"""Results that the release got wrong, and what today's must be in their place."""

import json
import re
import tomllib
from pathlib import Path

from trees import released_source

# The places of n_a_expected, n_a_low, n_a_high and p_b_empty in occupancy.csv.
MODEL_COLUMNS = slice(7, 11)

# The places of n_a_live and n_b_live.
LIVE_COLUMNS = slice(5, 7)


def without_predictions(table: Path, lines: list[bytes]) -> list[bytes]:
    """The lines of either release without their live counts, which are guesses and may get better."""
    return (
        [lines[0], *(blanked(row, LIVE_COLUMNS) for row in lines[1:])]
        if table.name == "occupancy.csv"
        else lines
    )


def blanked(row: bytes, columns: slice) -> bytes:
    cells = row.split(b",")
    cells[columns] = [b""] * len(cells[columns])
    return b",".join(cells)


def corrected(table: Path, lines: list[bytes]) -> list[bytes]:
    """The lines of a released table as they should have been."""
    site = table.with_name("site.toml")
    if table.name == "occupancy.csv" and len(tomllib.loads(site.read_text()).get("route", [])) < 2:
        return [lines[0], *map(without_expectation, lines[1:])]
    return lines


def without_expectation(row: bytes) -> bytes:
    """The release gave the model's values at a site with no two routes to choose between."""
    return blanked(row, MODEL_COLUMNS)


def pinned(site: Path, copy: Path) -> Path:
    """A copy of a site with which today's binary must give the release's bytes.

    The release missed and invented people whom today's weights and review of tracks get right.
    """
    weights = json.dumps(str(released_source() / "fixtures" / "weights-1.hahog"))
    text = re.sub(r"(?m)^review_secs .*\n", "", site.read_text())
    for table, key in ("[detect]\n", f"weights = {weights}\n"), ("[track]\n", "review_secs = 0\n"):
        text = text.replace(table, table + key) if table in text else f"{text}\n{table}{key}"
    copy.write_text(text)
    return copy
