"""Comparisons that let today's files have more than the release's, but nothing less or different."""

from collections.abc import Iterator
from pathlib import Path

from corrections import corrected, without_predictions


def extends(today: bytes, released: bytes) -> bool:
    """Whether a CSV line is the released one, with or without further cells at its end."""
    return (today + b",").startswith(released + b",")


def changed_rows(released: list[bytes], today: list[bytes]) -> Iterator[str]:
    """The first difference in the released columns."""
    for number, (before, now) in enumerate(zip(released, today, strict=False), start=1):
        if not extends(now, before):
            yield f"line {number} was {before!r} and is {now!r}"
            return
    if len(released) != len(today):
        yield f"had {len(released)} lines and has {len(today)}"


def changed_file(released: Path, today: Path) -> Iterator[str]:
    """A table may gain trailing columns. Any other file must keep its bytes."""
    if not today.exists():
        yield f"{today} is missing"
    elif released.suffix == ".csv":
        before, now = (file.read_bytes().removesuffix(b"\n").split(b"\n") for file in (released, today))
        before, now = (without_predictions(released, lines) for lines in (before, now))
        yield from (f"{today}: {change}" for change in changed_rows(corrected(released, before), now))
    elif released.read_bytes() != today.read_bytes():
        yield f"{today} differs from {released}"


def leaves(node: object, path: str = "") -> Iterator[tuple[str, object]]:
    """Every plain value in parsed JSON or TOML, with a path such as `.camera[0].id`."""
    if isinstance(node, dict) and node:
        for key, child in node.items():
            yield from leaves(child, f"{path}.{key}")
    elif isinstance(node, list) and node:
        for index, child in enumerate(node):
            yield from leaves(child, f"{path}[{index}]")
    else:
        yield path, node
