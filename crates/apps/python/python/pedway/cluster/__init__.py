"""Whole campaigns on a Dask cluster whose workers share a folder.

    campaign = pedway.cluster.replay(recordings, out="datasets", client=client)
    report = pedway.cluster.measure(campaign, out="report", client=client).report

Each recording is one task. Its results appear only when they are whole, and the same call again goes on
with the recordings that are not finished.
"""

try:
    import distributed  # noqa: F401
except ModuleNotFoundError as error:
    error.add_note('pedway.cluster needs Dask. Install it with: pip install "dask[distributed]"')
    raise

from ._campaign import Campaign
from ._jobs import measure, replay

__all__ = ["Campaign", "measure", "replay"]
