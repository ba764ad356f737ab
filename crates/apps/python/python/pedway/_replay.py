"""The jobs that make a dataset."""

from . import _native
from ._dataset import Dataset
from ._options import Columns, Paths, StrPath, Unit, path_of, paths_of, reading_options
from ._progress import watching
from ._recording import Recording
from ._site import SiteLike, site_option
from ._sources import Source, as_files


def replay(
    recording: StrPath,
    out: StrPath,
    site: SiteLike | None = None,
    *,
    learn_from: Paths = (),
    threads: int | None = None,
    force: bool = False,
    progress: bool | None = None,
) -> Dataset:
    """Turns a recording into trajectories, route counts and the model's expected N_A, in the folder `out`.

    `site` takes the place of the recording's own. `learn_from` names earlier trajectories from which
    routes are first predicted. The results do not depend on `threads`, which defaults to all cores, and
    replace none without `force`.
    """
    if site is None and isinstance(recording, Recording):
        site = recording._given_site
    with watching(progress) as watch:
        text = _native.replay(
            watch, path_of(recording), path_of(out), site_option(site), paths_of(learn_from), threads, force
        )
    return Dataset(out, _text=text)


def track(
    detections: Source,
    out: StrPath,
    site: SiteLike | None = None,
    *,
    unit: Unit | None = None,
    columns: Columns | None = None,
    learn_from: Paths = (),
    force: bool = False,
    progress: bool | None = None,
) -> Dataset:
    """Turns detections into the dataset that `replay` gives, in the folder `out`.

    They are a file or a DataFrame of `frame`, `x` and `y`, with `height` and `score` if known. Without a
    `site`, the one beside the file is taken, or else Glow.
    """
    reading = reading_options(unit, None, columns)
    with as_files([detections], site, reading) as given, watching(progress) as watch:
        [file], chosen = given["inputs"], given["site"]
        text = _native.track(watch, file, path_of(out), chosen, reading, paths_of(learn_from), force)
    return Dataset(out, _text=text)
