"""Holds the agent's unit against systemd 229, and both units against this machine's systemd."""

import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import ROOT, Report, attempt, run

UNITS = ROOT / "docker/systemd"

ANY = ".*"
BOOLEAN = "yes|no"

# Settings that systemd 229 parses, with the values that it takes and that work on Ubuntu 16.04.
# Look a new one up in systemd's NEWS before adding it. Those that need seccomp are absent though
# 229 parses some, as a board's own kernel may lack it.
SYSTEMD_229 = {
    "Unit.After": ANY,
    "Unit.ConditionPathExists": ANY,
    "Unit.Description": ANY,
    "Unit.StartLimitInterval": r"\d+",
    "Unit.Wants": ANY,
    "Service.CapabilityBoundingSet": "",
    "Service.EnvironmentFile": "-?/.*",
    # The prefixes + and ! and the search for a bare name came later.
    "Service.ExecStart": "/.*",
    "Service.NoNewPrivileges": BOOLEAN,
    "Service.PrivateTmp": BOOLEAN,
    "Service.ProtectHome": f"{BOOLEAN}|read-only",
    # `strict` came with 232.
    "Service.ProtectSystem": f"{BOOLEAN}|full",
    "Service.Restart": "always|on-failure",
    "Service.RestartPreventExitStatus": r"[\d ]+",
    "Service.RestartSec": r"\d+",
    # A group that is missing stops the start, and render came with 236.
    "Service.SupplementaryGroups": "video",
    "Service.TimeoutStopSec": r"\d+",
    "Service.User": ANY,
    "Install.WantedBy": ANY,
}

# On the scale of `systemd-analyze security`, where a service with no sandbox has 9.6 of 10.
MOST_EXPOSURE = 2.5

# The first that rates a unit which is not loaded.
OFFLINE_ANALYSIS_VERSION = 250


def settings(unit: Path) -> Iterator[tuple[str, str]]:
    section = ""
    for line in unit.read_text().splitlines():
        if line.startswith("["):
            section = line.strip("[]")
        elif line and not line.startswith("#"):
            key, _, value = line.partition("=")
            yield f"{section}.{key}", value


def judge_for_229(report: Report, unit: Path) -> None:
    too_new = [
        f"{key}={value}"
        for key, value in settings(unit)
        if key not in SYSTEMD_229 or not re.fullmatch(SYSTEMD_229[key], value)
    ]
    report.check(not too_new, " ".join([f"{unit.name} has only settings of systemd 229", *too_new]))


def judge_with_sandbox(report: Report, unit: Path, folder: Path) -> None:
    copy = folder / unit.name
    # The programs need not be installed.
    copy.write_text(re.sub(r"(?<=ExecStart=)\S+", "/bin/true", unit.read_text()))
    (folder / f"{unit.name}.d").mkdir()
    shutil.copy(UNITS / "sandbox.conf", folder / f"{unit.name}.d")
    # A line that systemd ignores draws a warning, and no failure.
    verified = subprocess.run(["systemd-analyze", "verify", "--man=no", copy], capture_output=True, text=True)
    warnings = [line for line in verified.stderr.splitlines() if unit.name in line]
    report.check(
        verified.returncode == 0 and not warnings,
        "\n".join([f"{unit.name} loads with sandbox.conf, with no warning", *warnings]),
    )
    rating = run("systemd-analyze", "security", "--offline=true", copy)
    exposure = float(re.findall(r"exposure level for \S+ ([\d.]+)", rating)[0])
    report.check(exposure <= MOST_EXPOSURE, f"its exposure is {exposure} (at most {MOST_EXPOSURE})")


def systemd_version() -> int:
    text = shutil.which("systemd-analyze") and attempt("systemd-analyze", "--version")
    return int(text.split()[1]) if text else 0


def main() -> None:
    report = Report()
    judge_for_229(report, UNITS / "pedway-agent.service")
    if systemd_version() < OFFLINE_ANALYSIS_VERSION:
        print(f"SKIPPED loading the units: it needs systemd {OFFLINE_ANALYSIS_VERSION}", file=sys.stderr)
    else:
        with tempfile.TemporaryDirectory() as folder:
            for unit in sorted(UNITS.glob("*.service")):
                judge_with_sandbox(report, unit, Path(folder))
    report.finish()


if __name__ == "__main__":
    main()
