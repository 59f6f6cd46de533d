"""On Windows, loading a Fortran library hangs while a thread waits on standard input."""

import subprocess
import sys

from studio.editor import messages

WATCHED_WORKER = """
import os, stat, sys
from studio.editor.drawing import worker

def tell(event, arguments):
    if event == "import" and arguments[0] == "pymsis":
        print("pymsis loads;", "a pipe" if stat.S_ISFIFO(os.fstat(0).st_mode) else "no pipe", file=sys.stderr)

sys.addaudithook(tell)
worker.main("export")
"""


def start(request):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    process = subprocess.Popen([sys.executable, "-c", WATCHED_WORKER], **pipes)
    messages.send(process.stdin, request)
    return process


def test_a_late_library_does_not_find_the_editors_pipe_on_standard_input(winchcombe, tmp_path):
    event = winchcombe.event.but(assumptions=winchcombe.event.assumptions.but(atmosphere="msis"))
    project = winchcombe.but(event=event).model_dump_json()
    with start({"project": project, "path": str(tmp_path / "a.txt"), "document": True}) as process:
        assert "written" in messages.receive(process.stdout)
        assert process.wait() == 0  # though its input is still open
        assert b"pymsis loads; no pipe" in process.stderr.read()


def test_hanging_up_still_cancels_a_film(winchcombe, tmp_path):
    film = {"size": [96, 64], "fps": 30, "start": None, "end": None, "format": None}
    with start({"project": winchcombe.model_dump_json(), "path": str(tmp_path / "a.mp4"), **film}) as process:
        assert messages.receive(process.stdout)["done"] == 1
        process.stdin.close()
        assert b"written" not in process.stdout.read()
    assert process.returncode == 0 and not list(tmp_path.iterdir())
