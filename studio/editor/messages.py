"""What passes between the window and its drawing processes: a line of JSON, then any pixels that it announces."""

import json
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any

import numpy as np

from studio.scene.camera import View

Message = dict[str, Any]


def send(stream: IO[bytes], message: Message, pixels: np.ndarray | None = None) -> None:
    stream.write(json.dumps(message if pixels is None else {**message, "shape": pixels.shape}).encode() + b"\n")
    if pixels is not None:
        stream.write(pixels.data)
    stream.flush()


def receive(stream: Any) -> Message | None:
    """The next message, or None once the other side has gone. Any pixels are under the key 'pixels'."""
    line = stream.readline()
    if not line.endswith(b"\n"):
        return None
    message = json.loads(line)
    if "shape" in message:
        message["pixels"] = pixels = np.empty(message["shape"], np.uint8)
        if stream.readinto(pixels.data) < pixels.size:
            return None
    return message


def view_to_json(view: View | None) -> list[Any] | None:
    return (
        [view.target.tolist(), view.azimuth_deg, view.elevation_deg, view.distance, view.shift, view.standing]
        if view
        else None
    )


def view_from_json(data: list[Any] | None) -> View | None:
    return View(np.array(data[0]), data[1], data[2], data[3], tuple(data[4]), data[5]) if data else None


class Link:
    """A drawing process. It ends when its input closes, so it never outlives the window.

    `deliver` is called on a thread of its own with each reply, and with None when the process has ended.
    """

    def __init__(self, job: str, deliver: Callable[[Message | None], None]) -> None:
        # -P keeps the current folder, which may hold a stranger's files, off the import path.
        command = [sys.executable, "-P", "-m", "studio.editor.drawing.worker", job]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._outbox: SimpleQueue[Message | None] = SimpleQueue()
        self._threads = [
            threading.Thread(target=self._write, daemon=True),
            threading.Thread(target=self._read, args=(deliver,), daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    def send(self, message: Message) -> None:
        self._outbox.put(message)

    def hang_up(self) -> None:
        self._outbox.put(None)

    def wait(self, seconds: float) -> None:
        """Give it time to clear up, then end it."""
        self.hang_up()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(seconds)
        self.process.kill()
        for thread in self._threads:
            thread.join()

    def _write(self) -> None:
        assert self.process.stdin is not None
        with suppress(OSError), self.process.stdin as stream:
            while (message := self._outbox.get()) is not None:
                send(stream, message)

    def _read(self, deliver: Callable[[Message | None], None]) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as stream:
            while (message := receive(stream)) is not None:
                deliver(message)
        self.hang_up()
        self.process.wait()
        deliver(None)
