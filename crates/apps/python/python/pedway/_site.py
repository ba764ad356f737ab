"""Sites: the area, cameras, routes, lines and zones."""

from __future__ import annotations

import json
import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from . import _native
from ._errors import BadValueError
from ._options import SiteOption, StrPath, path_of


@dataclass(frozen=True)
class Camera:
    """What a source of frames must know of one camera."""

    id: str
    shape: tuple[int, int] | None
    """The height and width of its images, unless they are left to a recording to tell."""
    depth_unit_mm: float
    """Millimetres in one step of a pixel's value."""


class Site:
    """A checked site, which never changes. Edit what `to_dict` gives to make another."""

    def __init__(self, file: StrPath) -> None:
        """Reads a site file."""
        self._toml = _native.load_site(path_of(file))

    @staticmethod
    def from_toml(text: str) -> Site:
        """From the text of a site file."""
        site = Site.__new__(Site)
        site._toml = _native.parse_site(text)
        return site

    @staticmethod
    def glow() -> Site:
        """The site of the paper: Glow 2019 in Eindhoven."""
        return Site.from_toml(_native.glow_site())

    @staticmethod
    def from_dict(keys: Mapping[str, Any]) -> Site:
        """From the keys of a site file. A key whose value is `None` keeps its default."""
        try:
            text = json.dumps(_plain(keys), allow_nan=False)
        except ValueError:
            raise BadValueError("the site holds NaN or infinity; give finite numbers") from None
        return Site.from_toml(_native.site_of_json(text))

    def to_dict(self) -> dict[str, Any]:
        """The keys of its file, with every default filled in."""
        return tomllib.loads(self._toml)

    def to_toml(self) -> str:
        """The text of its file, with every default filled in."""
        return self._toml

    @cached_property
    def _keys(self) -> dict[str, Any]:
        return self.to_dict()

    @property
    def name(self) -> str:
        return str(self._keys["name"])

    @property
    def fps(self) -> float:
        return float(self._keys["fps"])

    @property
    def cameras(self) -> list[Camera]:
        def camera(keys: dict[str, Any]) -> Camera:
            lens = keys.get("intrinsics")
            return Camera(keys["id"], lens and (lens["height"], lens["width"]), keys["depth_unit_mm"])

        return [camera(keys) for keys in self._keys.get("camera", [])]

    @property
    def routes(self) -> list[str]:
        """Their names. The first is path A and the second path B."""
        return [route["name"] for route in self._keys.get("route", [])]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Site) and self._toml == other._toml

    def __hash__(self) -> int:
        return hash(self._toml)

    def __repr__(self) -> str:
        return f"<Site {self.name!r}: cameras {[it.id for it in self.cameras]}, routes {self.routes}>"


SiteLike: TypeAlias = Site | StrPath


def site_of(site: SiteLike) -> Site:
    return site if isinstance(site, Site) else Site(site)


def site_option(site: SiteLike | None) -> SiteOption:
    if isinstance(site, Site):
        return {"file": None, "toml": site.to_toml()}
    return {"file": None if site is None else path_of(site), "toml": None}


def _plain(value: Any) -> Any:
    """Without paths, NumPy's types and `None`, which TOML lacks."""
    if isinstance(value, Mapping):
        return {key: _plain(it) for key, it in value.items() if it is not None}
    if isinstance(value, list | tuple):
        return [_plain(it) for it in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value
