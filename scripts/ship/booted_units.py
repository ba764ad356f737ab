"""Runs both units under systemd, in a container. Run it through scripts/check-containers --systemd."""

import json
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from harness import ROOT, Report, attempt, eventually, run, unwind_on_signals

UNITS = ("pedway-agent", "pedway")

# systemd must write to the container's own control group, in either layout of the hierarchy.
BOOT = """
mount -o remount,bind,rw /sys/fs/cgroup/systemd || mount -o remount,bind,rw /sys/fs/cgroup
exec /lib/systemd/systemd --unit=basic.target
"""

# The manual's steps, with a pretend camera that is read through the real OpenNI2.
INSTALL = """
cd /mnt/docker/systemd
install -m 644 pedway.sysusers /usr/lib/sysusers.d/pedway.conf && systemd-sysusers
for unit in *.service; do
    install -m 644 $unit /etc/systemd/system/
    install -D -m 644 -t /etc/systemd/system/$unit.d sandbox.conf
done
mkdir /etc/pedway && cd /etc/pedway
pedway credentials /root/keys && cp -r /root/keys/service /root/keys/agent . && chown -R pedway service agent
sed 's/"cam0"/&\\nserial = "steady"/; /^position/ { n; q }' /mnt/docker/check/site.toml >site.toml
install -m 600 /mnt/docker/systemd/*.env .
sed -i "s/^PEDWAY_TOKEN=/&$TOKEN/" service.env
sed -i 's|counter|127.0.0.1|; s|/opt/orbbec/.*|/mnt/openni2/libOpenNI2.so.0|' agent.env
echo PEDWAY_SITE=/etc/pedway/site.toml >>agent.env
systemctl daemon-reload && systemctl start pedway pedway-agent
"""


class Machine:
    """A container with no network, whose first process is systemd."""

    def __init__(self) -> None:
        self.name = f"pedway-check-{secrets.token_hex(4)}"
        self.token = secrets.token_hex(16)

    def shell(self, script: str) -> str:
        return run("docker", "exec", f"--env=TOKEN={self.token}", self.name, "sh", "-ec", script).strip()

    def show(self, unit: str, key: str) -> str:
        return self.shell(f"systemctl show --value -p {key} {unit}")

    def process_status(self, unit: str) -> dict[str, list[str]]:
        lines = self.shell(f"cat /proc/{self.show(unit, 'MainPID')}/status").splitlines()
        return {key.rstrip(":"): values for key, *values in map(str.split, lines)}

    def wait_for_frames(self) -> None:
        """Waits until the camera has delivered another second of frames."""

        def received() -> int:
            curl = ["curl", "-s", "-H", f"Authorization: Bearer {self.token}", "127.0.0.1:8642/api/health"]
            health = attempt("docker", "exec", self.name, *curl)
            return int(json.loads(health)["cameras"][0]["frames_received"]) if health else 0

        first = eventually("a frame", received)
        eventually("more frames", lambda: received() > first + 15)


@contextmanager
def booted(image: str) -> Iterator[Machine]:
    machine = Machine()
    flags = ["--detach", f"--name={machine.name}", "--network=none", "--user=0", "--env=container=docker"]
    # The units' sandbox is made of mounts.
    flags += ["--cap-add=SYS_ADMIN", "--security-opt=apparmor=unconfined", "--cgroupns=private"]
    flags += ["--tmpfs=/run", f"--volume={ROOT}/docker:/mnt/docker:ro"]
    flags += [f"--volume={ROOT}/.cache/openni2:/mnt/openni2:ro"]
    try:
        run("docker", "run", *flags, image, "sh", "-c", BOOT)
        is_up = ["docker", "exec", machine.name, "systemctl", "is-active", "basic.target"]
        eventually("systemd", lambda: attempt(*is_up))
        yield machine
    except BaseException:
        print(attempt("docker", "exec", machine.name, "journalctl", "--lines=60"), file=sys.stderr)
        raise
    finally:
        attempt("docker", "rm", "--force", "--volumes", machine.name)


def judge_sandbox(report: Report, machine: Machine, unit: str) -> None:
    status = machine.process_status(unit)
    groups = {line.split(":")[2] for line in machine.shell("getent group video render").splitlines()}
    report.check(
        status["Seccomp"] == ["2"] and int(status["CapBnd"][0], 16) == 0 and groups <= set(status["Groups"]),
        f"{unit} works with its calls filtered and no capability, in the groups video and render",
    )


def judge_restart(report: Report, machine: Machine, unit: str) -> None:
    machine.shell(f"kill -KILL {machine.show(unit, 'MainPID')}")
    eventually(f"a restart of {unit}", lambda: machine.show(unit, "NRestarts") != "0")
    machine.wait_for_frames()
    report.check(machine.show(unit, "NRestarts") == "1", f"{unit} is back after a kill, with one restart")


def main() -> None:
    unwind_on_signals()
    report = Report()
    with booted(sys.argv[1]) as machine:
        machine.shell(INSTALL)
        machine.wait_for_frames()
        for unit in UNITS:
            judge_sandbox(report, machine, unit)
            judge_restart(report, machine, unit)

        machine.shell("rm -r /etc/systemd/system/pedway-agent.service.d && groupdel render")
        machine.shell("systemctl daemon-reload && systemctl restart pedway-agent")
        machine.wait_for_frames()
        report.check(
            machine.show("pedway-agent", "ProtectSystem") == "full",
            "pedway-agent also works as on a Persee, with no sandbox.conf and no group render",
        )
        for unit in UNITS:
            machine.shell(f"systemctl stop {unit}")
            report.check(machine.show(unit, "Result") == "success", f"{unit} stops cleanly")
    report.finish()


if __name__ == "__main__":
    main()
