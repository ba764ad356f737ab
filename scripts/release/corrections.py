"""Results that the release got wrong, and what today's must be in their place."""

import tomllib
from pathlib import Path

# The places of n_a_expected, n_a_low, n_a_high and p_b_empty in occupancy.csv.
MODEL_COLUMNS = slice(7, 11)


def corrected(table: Path, lines: list[bytes]) -> list[bytes]:
    """The lines of a released table as they should have been."""
    site = table.with_name("site.toml")
    if table.name == "occupancy.csv" and len(tomllib.loads(site.read_text()).get("route", [])) < 2:
        return [lines[0], *map(without_expectation, lines[1:])]
    return lines


def without_expectation(row: bytes) -> bytes:
    """The release gave the model's values at a site with no two routes to choose between."""
    cells = row.split(b",")
    cells[MODEL_COLUMNS] = [b""] * 4
    return b",".join(cells)
