import os
import subprocess
import time
from pathlib import Path

DOCS = Path(__file__).absolute().parents[4] / "docs"

# The names would be a number, a formula and markup if anything took them for more than text.
SITE = """
name = "Hall <b>&"
fps = 10
area = { x = [0.0, 4.0], y = [0.0, 3.0] }
refine = { rules = "mild" }

[[route]]
name = "1"
zone = [[-1.0, -1.0], [1.0, -1.0], [1.0, 4.0], [-1.0, 4.0]]

[[route]]
name = "=east, Süd"
zone = [[3.0, -1.0], [5.0, -1.0], [5.0, 4.0], [3.0, 4.0]]

[[line]]
name = "NA"
points = [[2.0, 3.0], [2.0, 0.0]]

[[zone]]
name = "#2"
polygon = [[1.0, 0.5], [3.0, 0.5], [3.0, 2.5], [1.0, 2.5]]

[[camera]]
id = "left"
position = [1.0, 1.5, 4.0]
rotation_deg = [0.0, 0.0, 90.0]
intrinsics = { width = 160, height = 120, fx = 105.0, fy = 105.0, cx = 79.5, cy = 59.5 }

[[camera]]
id = "right"
position = [3.0, 1.5, 4.0]
rotation_deg = [0.0, 0.0, 90.0]
intrinsics = { width = 160, height = 120, fx = 105.0, fy = 105.0, cx = 79.5, cy = 59.5 }
"""
ROUTES = ["1", "=east, Süd"]


def run_program(*arguments):
    command = [os.environ["PEDWAY"], *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


def program(*arguments):
    done = run_program(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout


def files_of(folder):
    """Every file but the one that holds timings."""
    files = {it.name: it.read_bytes() for it in Path(folder).iterdir() if it.name != "run.json"}
    assert files
    return files


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)
    return result
