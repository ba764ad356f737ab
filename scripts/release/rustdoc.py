"""Rustdoc's JSON for every library of a workspace, amended so that it shows all that a caller can name."""

import json
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from commands import Failed
from trees import AS_IN_TESTS, cargo, libraries

# Where rustdoc's format has an id, or a list of them.
ID_KEYS = {"id", "items", "impls", "implementations", "fields", "variants", "tuple"}
# More than any one crate has of ids.
ID_RANGE = 10_000_000


def file_name(package: str) -> str:
    return f"{package.replace('-', '_')}.json"


def write(workspace: Path, folder: Path) -> None:
    products, wrapper = folder / "products", Path(__file__).with_name("rustdoc-json")
    with TemporaryDirectory() as sources:
        copy_unhidden(workspace, Path(sources))
        words = ("doc", "--no-deps", "--lib", *AS_IN_TESTS)
        cargo(workspace, products, *words, RUSTDOC=str(wrapper), RUSTDOC_SOURCES=sources)
    files = [products / "doc" / file_name(package) for package in libraries(workspace)]
    for file in files:
        crate = json.loads(file.read_text())
        inline_reexports(crate, {other.stem: other for other in files})
        (folder / file.name).write_text(json.dumps(crate))
    shutil.rmtree(products)


def copy_unhidden(workspace: Path, copy: Path) -> None:
    """Copies the sources without `#[doc(hidden)]`, since a hidden item can still be called.

    cargo-semver-checks would count it as removed. Taking the attribute out of the JSON is not
    enough, as rustdoc lists no auto traits for a hidden type.
    """
    manifests = [Path(package["manifest_path"]) for package in libraries(workspace).values()]
    source_folders = {manifest.relative_to(workspace).parts[0] for manifest in manifests}
    for name in source_folders:
        shutil.copytree(workspace / name, copy / name)
    for file in copy.rglob("*.rs"):
        file.write_bytes(file.read_bytes().replace(b"#[doc(hidden)]", b""))
    # The sources include files from the rest of the tree.
    for entry in workspace.iterdir():
        if entry.name not in source_folders:
            (copy / entry.name).symlink_to(entry)


def inline_reexports(crate: Any, siblings: dict[str, Path]) -> None:
    """Points each `pub use` of a sibling crate's item at a copy of that item's definition.

    cargo-semver-checks reads one crate at a time. With the copy it holds an item that has moved
    to the same rules as one that has stayed.
    """
    copied: dict[str, dict[tuple[str, ...], int]] = {}
    items = list(crate["index"].values())
    while items:
        item = items.pop()
        use = item["inner"].get("use")
        if not use or item["visibility"] != "public" or str(use["id"]) in crate["index"]:
            continue
        target = crate["paths"].get(str(use["id"]))
        if not target or (name := target["path"][0]) not in siblings:
            continue
        if name not in copied:
            sibling = shifted(json.loads(siblings[name].read_text()), ID_RANGE * (len(copied) + 1))
            copied[name] = {place(p): int(id) for id, p in sibling["paths"].items() if p["crate_id"] == 0}
            for table in ("index", "paths", "external_crates"):
                crate[table] |= sibling[table]
            items += sibling["index"].values()
        if place(target) not in copied[name]:
            raise Failed(f"cannot find the definition of {'::'.join(target['path'])} in rustdoc's JSON")
        use["id"] = copied[name][place(target)]


def place(summary: Any) -> tuple[str, ...]:
    return (summary["kind"], *summary["path"])


def shifted(node: Any, offset: int, key: str = "") -> Any:
    """`node` with `offset` added to every id but that of its own crate, which is 0."""
    if isinstance(node, list):
        return [shifted(child, offset, key) for child in node]
    if isinstance(node, dict):
        if key in ("index", "paths", "external_crates"):
            return {str(int(id) + offset): shifted(child, offset) for id, child in node.items()}
        return {name: shifted(child, offset, name) for name, child in node.items()}
    is_id = type(node) is int and (key in ID_KEYS or (key == "crate_id" and node != 0))
    return node + offset if is_id else node
