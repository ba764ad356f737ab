"""Part `results`: the same input gives the same bytes as in the release."""

from collections.abc import Iterator

import outputs
from commands import note
from compare import changed_file


def breaks() -> Iterator[str]:
    released, today = outputs.released_batch(), outputs.todays_batch()
    for name in ("demo", *outputs.RECORDINGS, "track", "."):
        whole, other = [], []
        for before in sorted(file for file in (released / name).iterdir() if file.suffix in (".csv", ".png")):
            now = today / name / before.name
            if changes := list(changed_file(before, now)):
                yield from changes
            elif before.read_bytes() == now.read_bytes():
                whole.append(before.name)
            else:
                other.append(before.name)
        for verdict, files in (("identical", whole), ("identical but for new or corrected columns", other)):
            if files:
                note(f"{'other commands' if name == '.' else name}, {verdict}: {', '.join(files)}")
