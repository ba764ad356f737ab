"""Runs the parts of the release check, and prints what each finds broken."""

import argparse
import shutil
import sys
from collections.abc import Callable, Iterator

import api
import flags
import names
import results
import stored
from commands import Failed
from trees import RELEASE, scratch

PARTS: dict[str, Callable[[], Iterator[str]]] = {
    "api": api.breaks,
    "flags": flags.breaks,
    "names": names.breaks,
    "stored": stored.breaks,
    "results": results.breaks,
}


def passes(part: str) -> bool:
    print(f"{part}:", flush=True)
    passed = True
    try:
        for found in PARTS[part]():
            print(f"  BREAK {found}", flush=True)
            passed = False
    except (Failed, OSError) as error:
        print(f"  STOPPED {error}", flush=True)
        return False
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/check-release")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (default: all)")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no part {', '.join(sorted(unknown))}; choose from {', '.join(PARTS)}")
    shutil.rmtree(scratch(), ignore_errors=True)
    scratch().mkdir(parents=True)
    if failed := [part for part in parts if not passes(part)]:
        sys.exit(f"Failed against {RELEASE}: {', '.join(failed)}. The files are in {scratch()}")
    print(f"No break against {RELEASE} in: {', '.join(parts)}")


if __name__ == "__main__":
    main()
