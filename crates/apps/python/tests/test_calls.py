"""How long calls behave in an interpreter, and the command that the package installs."""

import logging
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from support import eventually, files_of, run_program

import pedway

COMMAND = [sys.executable, "-m", "pedway"]


def is_under_way(out):
    return any(Path(out).glob(".*.unfinished/trajectories.csv"))


def test_other_threads_run_during_a_replay_and_ctrl_c_stops_it_with_nothing_left(endless_recording, capsys):
    shown = []

    def interrupt():
        eventually(lambda: shown.append(capsys.readouterr().err) or "/30000" in "".join(shown))
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        pedway.replay(endless_recording, "out", progress=True)
    eventually(lambda: not any(Path("out").iterdir()))
    assert "replaying" in "".join(shown)


def test_warnings_go_to_logging_and_nothing_is_printed(replayed, caplog, capfd):
    Path("walks.csv").write_bytes((replayed[0] / "trajectories.csv").read_bytes())
    pedway.analyze("walks.csv", "report")
    said = [
        text for name, level, text in caplog.record_tuples if (name, level) == ("pedway", logging.WARNING)
    ]
    assert any("taken to be Glow" in text for text in said)
    assert capfd.readouterr() == ("", "")


def test_the_command_gives_the_programs_bytes_and_statuses(recordings, replayed):
    subprocess.run([*COMMAND, "replay", recordings[0], "--out", "out"], check=True)
    assert files_of("out") == files_of(replayed[0])
    for arguments in ["--help"], ["replay"], ["model", "--close", "C"], ["info", "gone"]:
        ours = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True)
        theirs = run_program(*arguments)
        assert (ours.returncode, ours.stdout, ours.stderr) == (
            theirs.returncode,
            theirs.stdout,
            theirs.stderr,
        )


def test_ctrl_c_ends_the_command(endless_recording, started):
    process = started(*COMMAND, "replay", endless_recording, "--out", "out")
    eventually(lambda: is_under_way("out"))
    process.send_signal(signal.SIGINT)
    assert process.wait() == -signal.SIGINT and not Path("out/run.json").exists()


def test_the_command_asks_for_cameras_through_copies_of_itself_as_the_program_does():
    ours = subprocess.run([*COMMAND, "doctor"], capture_output=True, text=True, stdin=subprocess.DEVNULL)
    theirs = run_program("doctor")
    found = [[it for it in done.stdout.splitlines() if "library" in it] for done in (ours, theirs)]
    assert found[0] == found[1] != []


def test_importing_it_loads_no_large_library():
    code = "import sys, pedway; print({'numpy', 'pandas', 'pyarrow', 'distributed'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
