"""Results that the release got wrong, and what today's must be in their place."""

import tomllib
from pathlib import Path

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
