"""Part `results`: the same input and weights give the same bytes as in the release."""

import json
from collections.abc import Iterator

import outputs
from commands import note
from compare import changed_file


def breaks() -> Iterator[str]:
    released, today = outputs.released_batch(), outputs.todays_batch()
    # The demo renders today's bodies for today's weights, so it is held to the release's scores.
    was, is_now = (json.loads((batch / "evaluate.json").read_text()) for batch in (released, today))
    for score in ("mota", "idf1"):
        if is_now[score] < was[score] - 0.005:
            yield f"the demo's {score} was {was[score]} and is {is_now[score]}"
    for name in (*outputs.RECORDINGS, "track", "."):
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
