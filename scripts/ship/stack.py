"""The shipped compose file, brought up in a folder and a network of its own."""

import json
import os
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from harness import ROOT, attempt, run

CAMERAS = ("cam0", "cam1", "cam2")


class Stack:
    """The service and one agent for each camera. Containers go by their names in the compose file."""

    def __init__(self, image: str, folder: Path) -> None:
        self.image = image
        self.folder = folder
        self.data = folder / "data"
        project = f"pedway-check-{secrets.token_hex(4)}"
        self.network = f"{project}_default"
        self.token = secrets.token_hex(16)
        # The programs never run as root, so that the compose file's own user is tried.
        self.uid, self.gid = (os.getuid(), os.getgid()) if os.getuid() else (1000, 1000)
        settings = {
            "COMPOSE_PROJECT_NAME": project,
            "PEDWAY_IMAGE": image,
            "PEDWAY_USER": f"{self.uid}:{self.gid}",
            "PEDWAY_TOKEN": self.token,
            "PEDWAY_CONNECT": "tls/service:7447",
            "PEDWAY_HTTP_PORT": "127.0.0.1:",
            "PEDWAY_LINK_PORT": "127.0.0.1:",
            "PLAYBACK_START": int(time.time()),
        }
        tool = ["docker", "compose"] if attempt("docker", "compose", "version") else ["docker-compose"]
        files = [f"--file={folder / name}" for name in ("compose.yaml", "override.yaml")]
        self.compose = ["env", *(f"{name}={value}" for name, value in settings.items()), *tool, *files]
        self.ids: dict[str, str] = {}

    def fill_folder(self) -> None:
        """Does what the manual asks of a user, and renders the recording."""
        shutil.copy(ROOT / "docker/compose.yaml", self.folder)
        shutil.copy(ROOT / "docker/check/compose.yaml", self.folder / "override.yaml")
        shutil.copy(ROOT / "docker/check/site.toml", self.folder)
        for folder in (self.folder, self.data, self.folder / "vendor"):
            folder.mkdir(exist_ok=True)
            os.chown(folder, self.uid, self.gid)
        flags = ["--rm", "--network=none", f"--user={self.uid}:{self.gid}"]
        pedway = ["docker", "run", *flags, f"--volume={self.folder}:/work", "--workdir=/work", self.image]
        run(*pedway, "pedway", "credentials", "keys")
        run(*pedway, "pedway", "simulate", "--site=site.toml", "--secs=10", "--people=5", "--out=crowd.mcap")

    def start(self) -> None:
        # The service comes first, as the agents name its network without bringing it up.
        for names in (["service"], CAMERAS):
            run(*self.compose, "up", "--detach", "--no-build", *names)
        self.ids = {name: run(*self.compose, "ps", "-q", name).strip() for name in ("service", *CAMERAS)}

    def inspect(self, name: str) -> Any:
        return json.loads(run("docker", "inspect", self.ids[name]))[0]

    def show_logs(self) -> None:
        print(attempt(*self.compose, "logs", "--no-color", "--tail=40"), file=sys.stderr)

    def request(self, route: str) -> list[str]:
        """The command that asks the API, from inside the service's container."""
        curl = ["curl", "-sN", "-H", f"Authorization: Bearer {self.token}", f"http://127.0.0.1:8642{route}"]
        return ["docker", "exec", self.ids["service"], *curl]

    def get(self, route: str) -> Any:
        """The API's answer, which is empty while the service is away."""
        return json.loads(attempt(*self.request(route)) or "{}")

    def crash(self, name: str) -> None:
        """Kills the program itself, since the engine restarts nothing after a `docker kill`."""
        child_of_init = "grep -ls '^PPid:.1$' /proc/[0-9]*/status | cut -d / -f 3"
        # The container may end before the shell does.
        attempt("docker", "exec", self.ids[name], "sh", "-c", f"kill -KILL $({child_of_init})")


@contextmanager
def running_stack(image: str) -> Iterator[Stack]:
    """Shows the logs if the block fails, and removes the containers and the network in any case."""
    with tempfile.TemporaryDirectory() as folder:
        stack = Stack(image, Path(folder))
        stack.fill_folder()
        try:
            stack.start()
            yield stack
        except BaseException:
            stack.show_logs()
            raise
        finally:
            run(*stack.compose, "down", "--volumes", "--timeout=1")
