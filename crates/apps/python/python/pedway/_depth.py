"""Checks of the images that are pushed. What could be misread is refused."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from ._errors import BadValueError
from ._site import Camera

if TYPE_CHECKING:
    import numpy as np
    import numpy.typing as npt

Image: TypeAlias = "npt.NDArray[np.integer[Any]]"
Depth: TypeAlias = "Mapping[str, Image | None] | Sequence[Image | None] | Image"

MAX_PIXEL = 65535


def images_of(depth: Depth, cameras: list[Camera]) -> list[npt.NDArray[np.uint16] | None]:
    """One image or `None` for each of `cameras`, in their order."""
    ids = [camera.id for camera in cameras]
    given: list[Any]
    if isinstance(depth, Mapping):
        if unknown := [key for key in depth if key not in ids]:
            raise BadValueError(f"the site has no camera {unknown[0]!r}; give one of {ids}")
        given = [depth.get(id) for id in ids]
    elif isinstance(depth, list | tuple):
        given = list(depth)
    elif hasattr(depth, "shape"):
        shape = tuple(depth.shape)
        is_stack = len(shape) > 2 and shape[0] == len(cameras)
        given = list(depth) if is_stack else [depth]
    else:
        raise TypeError(f"depth is an array, or a list or a dict of them, not {type(depth).__name__}")
    if len(given) != len(cameras):
        raise BadValueError(f"the site has the cameras {ids}; give an image or None for each")
    return [None if it is None else _checked(it, camera) for it, camera in zip(given, cameras, strict=True)]


def _checked(given: Any, camera: Camera) -> npt.NDArray[np.uint16]:
    import numpy as np

    def refused(cause: str) -> BadValueError:
        return BadValueError(f"camera {camera.id!r}: the image {cause}")

    # A masked pixel has no reading, whatever lies under the mask.
    image = np.asarray(given.filled(0) if isinstance(given, np.ma.MaskedArray) else given)
    if image.ndim == 3 and image.shape[2] == 1:
        image = image[:, :, 0]
    if image.shape != camera.shape:
        raise refused(f"has the shape {image.shape}; give {camera.shape}, or correct the site's intrinsics")
    if image.dtype.kind not in "iu" or image.itemsize < 2:
        raise refused(
            f"is {image.dtype}; give uint16 in steps of {camera.depth_unit_mm:g} mm, with 0 for no reading"
        )
    if not np.can_cast(image.dtype, np.uint16) and (image.min() < 0 or image.max() > MAX_PIXEL):
        raise refused(f"has values from {image.min()} to {image.max()}; give 0 to {MAX_PIXEL}")
    # The view drops an explicit byte order, which the buffer would otherwise state.
    return np.require(image, np.uint16, ["C_CONTIGUOUS", "ALIGNED"]).view(np.uint16)
