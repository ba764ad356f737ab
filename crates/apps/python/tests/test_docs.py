"""The examples, and the code in the manual."""

import os
import re
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pandas as pd
import pytest
from support import DOCS, files_of

import pedway


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (DOCS / page).read_text(), re.DOTALL | re.MULTILINE)


def test_the_notebook_leads_from_recordings_to_the_split_that_the_simulator_made():
    notebook = nbformat.read(DOCS / "examples" / "route-choice.ipynb", as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells), "clear its outputs before a commit"
    nbclient.execute(notebook, timeout=600)

    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    figures = [it["image/svg+xml"] for it in shown if "image/svg+xml" in it]
    assert figures == [Path("park-gate/study/split.svg").read_text()]
    assert "<iframe" in shown[-1]["text/html"]

    truth = pd.concat(pd.read_csv(it).assign(file=it.name) for it in Path("park-gate").glob("*.truth.csv"))
    truth = truth[truth.x.between(0, 5) & truth.y.between(0, 6)]
    crowds = truth.route.eq("north").groupby([truth.file, truth.frame]).agg(n="size", n_b="sum")
    split = pd.read_csv("park-gate/study/split.csv").drop_duplicates("n")
    shares = []
    for sizes in range(1, 8), range(12, 30):
        true, found = crowds[crowds.n.isin(sizes)], split[split.n.isin(sizes)]
        shares.append((found.frames @ found.n_b_mean) / (found.frames @ found.n))
        assert shares[-1] == pytest.approx(true.n_b.sum() / true.n.sum(), abs=0.03)
    assert shares[1] > shares[0] + 0.1


def test_the_example_gives_the_tables_of_a_replay(recordings, replayed, site_file):
    np.save("frames.npy", [list(it.depth.values()) for it in pedway.Recording(recordings[0])])
    command = [sys.executable, DOCS / "examples" / "stream_frames.py", site_file, "frames.npy", "out"]
    said = subprocess.check_output(command, text=True)
    assert re.search(r"^frame 100: .* \d+ at \(\d\.\d, \d\.\d\)", said, re.MULTILINE)
    assert files_of("out")["trajectories.csv"] == files_of(replayed[0])["trajectories.csv"]


def test_the_manuals_code_runs_where_the_tutorial_has_filmed_its_crowd():
    programs = f"{Path(os.environ['PEDWAY']).parent}:{os.environ['PATH']}"
    tutorial = "".join(blocks("tutorial.md", "sh")).partition("pedway replay")[0]
    subprocess.run(["bash", "-ec", tutorial], env=os.environ | {"PATH": programs}, check=True)
    names = {}
    exec("".join(blocks("python.md", "python")), names)
    assert len(names["rows"]) > 1000 and names["report"].summary["people"] == len(names["dataset"].tracks)
    assert files_of("streamed") == files_of("morning")
