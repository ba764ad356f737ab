"""Part `flags`: a command line that the release took is still taken.

The release's help says what there is. Today's binary is asked by trying each, since a renamed flag
may live on as an alias that its help leaves out. Every trial ends in `--help`, so nothing runs.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from commands import attempt, note, run
from trees import BINARIES, cached, released_binary, released_source, scratch, todays_binary

OPTION = re.compile(r"(?m)^ {2,6}(?:(-\w), )?(--[\w-]+)((?: <[^>]+>)*)(.*(?:\n(?: {7,}.*)?$)*)")
# These take one of a few words, which only the error about a wrong word lists.
WORD_VALUES = re.compile(r"KIND|TYPE|SENSOR|UNIT")


@dataclass
class Help:
    """What `--help` says of one command."""

    text: str

    def subcommands(self) -> list[str]:
        listing = self.text.partition("\nCommands:\n")[2].partition("\n\n")[0]
        return [name for name in re.findall(r"(?m)^  (\S+)", listing) if name != "help"]

    def usage(self) -> str:
        return self.text.partition("Usage: ")[2].partition("\n")[0]

    def required_flags(self) -> list[set[str]]:
        """One flag of each set must be given."""
        required = re.findall(r"<[^ ]*--.*?>(?= [<\[-]|$)|--[\w-]+", self.usage())
        return [set(re.findall(r"--[\w-]+", choice)) for choice in required]

    def positionals(self) -> list[str]:
        return re.findall(r"(?m)^  ([<\[]\w+[>\]](?:\.\.\.)?)", self.text)

    def value_counts(self) -> dict[str, int]:
        return {flag: values.count("<") for _, flag, values, _ in OPTION.findall(self.text)}

    def variables(self) -> set[str]:
        return set(re.findall(r"\[env: (\w+)", self.text))


def listed_values(text: str) -> list[str]:
    in_brackets = ", ".join(re.findall(r"\[possible values: (.*?)\]", text))
    return re.findall(r"[\w-]+", in_brackets) + re.findall(r"(?m)^ +- ([\w-]+)", text)


def takes(binary: Path, *words: str) -> bool:
    """Whether the words parse, but for the value of a flag that comes last."""
    done = attempt(binary, *words, "--help", "--help", cwd=scratch())
    return done.returncode == 0 or re.search("value is required|values required", done.stderr) is not None


def trials(binary: Path, command: list[str], help: Help) -> Iterator[list[str]]:
    """Each flag of a command, and each word that a flag or an argument offers."""
    yield from ([value] for value in listed_values(help.text.partition("\nOptions:")[0]))
    for short, flag, values, description in OPTION.findall(help.text):
        yield from ([name] for name in (short, flag) if name)
        words = listed_values(description)
        if not words and WORD_VALUES.search(values):
            error = attempt(binary, *command, flag, "?", "--help").stderr.partition("\n")[0]
            candidates = sorted(set(re.findall(r"[a-z][\w-]*", error.partition("': ")[2])))
            words = [word for word in candidates if takes(binary, *command, flag, word)]
        yield from ([flag, word] for word in words)


def survey(folder: Path) -> None:
    sources = "".join(path.read_text() for path in released_source().glob("crates/**/*.rs"))
    aliases = re.findall(r'#\[command\(.*alias = "([\w-]+)"', sources)
    commands = []
    for name in BINARIES:
        binary = released_binary(name)
        subcommands = Help(run(binary, "--help")).subcommands()
        subcommands += [alias for alias in aliases if takes(binary, alias)]
        for command in [[], *([subcommand] for subcommand in subcommands)]:
            help = Help(run(binary, *command, "--help"))
            commands.append((name, command, help.text, list(trials(binary, command, help))))
    (folder / "commands.json").write_text(json.dumps(commands, indent=1))


def changes(released: Help, today: Help) -> Iterator[str]:
    already_required = set[str]().union(*released.required_flags())
    for choice in today.required_flags():
        if not choice & already_required:
            yield f"now requires {' or '.join(sorted(choice))}"
    before, now = released.positionals(), today.positionals()
    is_stricter = "".join(now).count("<") > "".join(before).count("<")
    if is_stricter or len(now) < len(before) or "".join(now).count("...") < "".join(before).count("..."):
        yield f"took the arguments {before}, and now takes {now}"
    for flag, count in released.value_counts().items():
        if today.value_counts().get(flag, count) != count:
            yield f"{flag} no longer takes {count} values"
    for variable in sorted(released.variables() - today.variables()):
        yield f"no longer reads {variable}"


def breaks() -> Iterator[str]:
    commands = json.loads((cached("flags", survey) / "commands.json").read_text())
    for name, command, help_text, tried in commands:
        binary, title = todays_binary(name), " ".join([name, *command])
        if not takes(binary, *command):
            yield f"`{title}` is gone"
            continue
        today = Help(run(binary, *command, "--help"))
        yield from (f"`{title}` {change}" for change in changes(Help(help_text), today))
        for words in tried:
            if not takes(binary, *command, *words):
                yield f"`{title}` no longer takes {' '.join(words)}"
    note(f"tried {sum(len(tried) for *_, tried in commands)} flags and values on {len(commands)} commands")
