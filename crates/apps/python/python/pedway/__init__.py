"""Overhead depth cameras to pedestrian trajectories and route-choice figures.

    import pedway

    dataset = pedway.replay("evening.mcap", out="evening")
    dataset.trajectories                           # a pandas DataFrame
    pedway.measure(dataset, out="evening-report")  # shows in a notebook

The functions do what the commands of the same names do, and write the same bytes. `pedway.cluster`
spreads them over Dask.
"""

import importlib
from typing import TYPE_CHECKING

# NumPy, pandas and Arrow are imported where they are used, so that the command starts at once.
from ._dataset import Dataset, read_trajectories, to_pedpy
from ._errors import BadValueError, MissingFileError, PedwayError, ResultsExistError
from ._model import Fit, fit, model
from ._native import VERSION
from ._pipeline import LiveFrame, Pipeline
from ._recording import FrameSet, Recording
from ._replay import replay, track
from ._report import Figure, Report, analyze, measure
from ._site import Camera, Site

__version__ = VERSION

__all__ = [
    "BadValueError",
    "Camera",
    "Dataset",
    "Figure",
    "Fit",
    "FrameSet",
    "LiveFrame",
    "MissingFileError",
    "PedwayError",
    "Pipeline",
    "Recording",
    "Report",
    "ResultsExistError",
    "Site",
    "analyze",
    "fit",
    "measure",
    "model",
    "read_trajectories",
    "replay",
    "to_pedpy",
    "track",
]

if TYPE_CHECKING:
    from . import cluster as cluster
else:

    def __getattr__(name: str) -> object:
        # Only those who use the cluster need Dask.
        if name == "cluster":
            return importlib.import_module(".cluster", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
