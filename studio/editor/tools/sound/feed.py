"""Giving a sound device the part of the mix that belongs with the playhead."""

import tempfile
from collections.abc import Generator
from time import perf_counter
from typing import Protocol

import numpy as np

from studio.editor.state.playhead import Playhead
from studio.errors import OutputError
from studio.export.sound.mix import Mix
from studio.export.sound.recording import Meanwhile
from studio.export.sound.samples import RATE_HZ, Samples, in_samples, silence

_PERIOD_MS, _PERIODS = 30, 3
_MOST_QUEUED_S = 0.12
_SLACK = in_samples(0.015)
"""Sound that is further than this from the playhead jumps to it."""
_CROSSFADE = in_samples(0.005)


class Device(Protocol):
    running: bool

    def close(self) -> None: ...


def start_device(source: Generator[Samples, int, None]) -> Device:
    """Play on the system's usual output, which sends the source the number of samples that it wants next."""
    try:
        import miniaudio
    except ImportError as error:
        raise OutputError("The library that plays sound is missing", "Reinstall miniaudio") from error
    try:
        device = miniaudio.PlaybackDevice(
            miniaudio.SampleFormat.FLOAT32,
            sample_rate=RATE_HZ,
            buffersize_msec=_PERIOD_MS,
            callback_periods=_PERIODS,
            backends=[backend for backend in miniaudio.Backend if backend.name not in ("NULL", "CUSTOM")],
            app_name="Fireball Studio",
        )
        device.start(source)
    except miniaudio.MiniaudioError as error:
        raise OutputError("No sound device was found", "Connect one to hear the film") from error
    return device


def tape_of(mix: Mix, meanwhile: Meanwhile = int) -> Samples:
    """The whole mix, in a temporary file that is mapped to memory, so that playing it takes no work."""
    with tempfile.TemporaryFile() as file:
        for page in mix.pages(range(mix.length)):
            meanwhile()
            file.write(page.data)
        file.flush()
        return np.asarray(np.memmap(file, np.float32, "r", shape=(mix.length, 2)))


class Feed:
    """It runs on the device's thread. The playhead keeps the time, so seeks, loops and edits need not be announced."""

    def __init__(self, playhead: Playhead) -> None:
        self._playhead = playhead
        self.tape: Samples | None = None
        self._playing: Samples | None = None
        self._position = 0
        self._queue_ends_s = 0.0
        """What the clock will read when the device has played all that it was given."""

    def stream(self) -> Generator[Samples, int, None]:
        count = yield silence(0)
        while True:
            count = yield self.take(count, perf_counter())

    def take(self, count: int, clock_s: float) -> Samples:
        heard_at_s = min(max(self._queue_ends_s, clock_s), clock_s + _MOST_QUEUED_S)
        self._queue_ends_s = heard_at_s + count / RATE_HZ
        wanted_s = self._playhead.seconds_at(heard_at_s)
        tape, position = (None, 0) if wanted_s is None else (self.tape, in_samples(wanted_s))
        if tape is not None and self._playhead.loops:
            position = self._position + (position - self._position + len(tape) // 2) % len(tape) - len(tape) // 2
        position = self._position if abs(position - self._position) <= _SLACK else position
        samples = self._read(tape, position, count)
        if tape is not self._playing or position != self._position:
            share = (np.arange(count, dtype=np.float32)[:, None] / _CROSSFADE).clip(max=1)
            samples = samples * share + self._read(self._playing, self._position, count) * (1 - share)
        self._playing, self._position = tape, position + count
        if tape is not None and self._playhead.loops:
            self._position %= len(tape)
        return samples

    def _read(self, tape: Samples | None, position: int, count: int) -> Samples:
        if tape is None:
            return silence(count)
        numbers = np.arange(position, position + count)
        return tape[numbers % len(tape)] * (self._playhead.loops | (numbers < len(tape)))[:, None]
