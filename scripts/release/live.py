"""A live service on loopback, and what its HTTP routes answer."""

import json
import re
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPResponse
from itertools import islice
from pathlib import Path
from typing import TypeVar

from commands import ENVIRONMENT, Failed, Word
from trees import released_source

ANY_PORT = "--listen=127.0.0.1:0"
PATIENCE_SECS = 60
# Three seconds, in which people come into view and the first rows become final.
STREAM_EVENTS = 90

T = TypeVar("T")


def eventually(what: str, look: Callable[[], T | None]) -> T:
    deadline = time.monotonic() + PATIENCE_SECS
    while not (found := look()):
        if time.monotonic() > deadline:
            raise Failed(f"waited {PATIENCE_SECS} s for {what}")
        time.sleep(0.1)
    return found


def released_routes() -> list[str]:
    return re.findall(r"(?m)^\| `(/[^`]*)`", (released_source() / "docs" / "api.md").read_text())


@dataclass
class Server:
    port: int

    @contextmanager
    def get(self, route: str) -> Iterator[HTTPResponse]:
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECS)) as connection:
            connection.request("GET", route)
            yield connection.getresponse()

    def body(self, route: str) -> bytes | None:
        with self.get(route) as response:
            if response.status not in (200, 503):
                raise Failed(f"GET {route} answers {response.status}")
            return response.read() if response.status == 200 else None

    def save_answers(self, folder: Path) -> None:
        """Writes a JSON file for each route, whose keys are all the names in its answer."""
        folder.mkdir()
        eventually("an alert", lambda: json.loads(self.body("/api/alerts") or "{}").get("active"))
        for route in released_routes():
            (folder / f"{route.replace('/', '_')}.json").write_text(json.dumps(self.answer(route), indent=1))

    def answer(self, route: str) -> object:
        if route != "/api/stream":
            eventually(f"an answer at {route}", lambda: self.body(route))
        with self.get(route) as response:
            kind = response.headers.get_content_type()
            headers = [name.lower() for name in response.headers if name.lower().startswith("pedway-")]
            body = None
            if kind == "text/event-stream":
                events = (line.removeprefix(b"data:") for line in response if line.startswith(b"data:"))
                body = [json.loads(event) for event in islice(events, STREAM_EVENTS)]
            elif kind == "application/json":
                body = json.load(response)
            elif route == "/metrics":
                body = [{name: dict.fromkeys(labels)} for name, labels in metrics(response.read().decode())]
            return {kind: body, "headers": dict.fromkeys(headers)}


def metrics(text: str) -> Iterator[tuple[str, list[str]]]:
    """Each metric's name with its type, and each sample's name with its labels."""
    for name, kind in re.findall(r"(?m)^# TYPE (\w+) (\w+)", text):
        yield name, [kind]
    for name, labels in re.findall(r"(?m)^(\w+)(\{.*\})? ", text):
        yield name, re.findall(r'(\w+)="', labels)


@contextmanager
def service(binary: Path, folder: Path, *flags: Word) -> Iterator[Server]:
    """Runs `pedway run` in `folder`, and ends it as `kill -9` does."""
    log, words = folder / "service.log", (binary, "run", ANY_PORT, *flags)
    with log.open("w") as file, subprocess.Popen(words, cwd=folder, env=ENVIRONMENT, stderr=file) as process:
        try:
            address = re.compile(r"http://127\.0\.0\.1:(\d+)")
            yield Server(int(eventually(f"an address in {log}", lambda: address.search(log.read_text()))[1]))
        finally:
            process.kill()
