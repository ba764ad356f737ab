"""Part `api`: a Rust program written against the release still compiles."""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path

import rustdoc
from commands import Failed, attempt, note
from trees import ROOT, cached, cargo, libraries, released_workspace, scratch, unpack


def breaks() -> Iterator[str]:
    released, today = libraries(released_workspace()), libraries(ROOT)
    for name, package in released.items():
        if name not in today:
            yield f"the crate {name} is gone"
        elif lost := set(package["features"]) - set(today[name]["features"]):
            yield f"{name} has lost the features {', '.join(sorted(lost))}"
    yield from changed_items([name for name in released if name in today])
    yield from compile_errors()


def changed_items(packages: list[str]) -> Iterator[str]:
    released = cached("rustdoc", lambda folder: rustdoc.write(released_workspace(), folder))
    today = scratch() / "rustdoc"
    rustdoc.write(ROOT, today)
    for package in packages:
        file = rustdoc.file_name(package)
        inputs = ("--baseline-rustdoc", released / file, "--current-rustdoc", today / file)
        done = attempt("cargo-semver-checks", "semver-checks", "--release-type=minor", *inputs)
        if done.returncode != 0:
            yield f"{package}:\n{done.stdout}{done.stderr}"
    note(f"compared the public items of {len(packages)} crates")


def compile_errors() -> Iterator[str]:
    """Finds changed parameter and return types, which cargo-semver-checks does not compare."""
    workspace = cached("callers", unpack_callers)
    manifest = (workspace / "released.toml").read_text()
    for name, package in libraries(ROOT).items():
        folder = Path(package["manifest_path"]).parent
        manifest = re.sub(rf'(?m)^({name} = {{ path = )"[^"]*"', rf'\1"{folder}"', manifest)
    (workspace / "Cargo.toml").write_text(manifest)
    shutil.copy(ROOT / "Cargo.lock", workspace)
    everything = ("--workspace", "--all-targets", "--all-features", "--keep-going")
    try:
        cargo(workspace, scratch() / "callers", "check", *everything)
    except Failed as error:
        yield f"the release's own code does not compile against today's libraries: {error}"
    note("type-checked the release's programs, libraries, tests and examples against today's libraries")


def unpack_callers(workspace: Path) -> None:
    """The release, with each library renamed, so that its old name is free for today's library."""
    unpack(workspace, "callers")
    released = libraries(released_workspace())
    manifest = workspace / "Cargo.toml"
    # One library is named by its path where it is used, and needs an entry here like the others.
    entries = "".join(
        f'{name} = {{ path = "" }}\n'
        for name in released
        if f"\n{name} = {{ path" not in manifest.read_text()
    )
    heading = "[workspace.dependencies]\n"
    (workspace / "released.toml").write_text(manifest.read_text().replace(heading, heading + entries))
    for member in workspace.glob("callers/crates/**/Cargo.toml"):
        text = re.sub(r'path = "\.\./[^"]*"', "workspace = true", member.read_text())
        for name, package in released.items():
            if f'name = "{name}"' in text:
                text = text.replace(f'name = "{name}"', f'name = "released-{name}"')
                text += (
                    f"\n[dev-dependencies.{name}]\nworkspace = true\nfeatures = {list(package['features'])}\n"
                )
        member.write_text(text)
