"""The frame that is on show, which is read on a thread with its neighbours."""

from collections.abc import Callable

import numpy as np

from studio.editor.background import Background
from studio.reduction.footage.recording import Recording

_FRAMES_KEPT, _PIXELS_KEPT = 16, 50_000_000


class Frames:
    def __init__(self, reader: Background, arrived: Callable[[], object], failed: Callable[[str], object]) -> None:
        self._reader, self._arrived, self._failed = reader, arrived, failed
        self._kept: dict[int, np.ndarray] = {}
        self.index = 0

    @property
    def pixels(self) -> np.ndarray | None:
        """They are None until the frame has been read."""
        return self._kept.get(self.index)

    def forget(self) -> None:
        self._reader.drop()
        self._kept = {}

    def seek(self, recording: Recording, index: int) -> None:
        self.index = index = min(max(index, 0), len(recording.time_s) - 1)

        def read() -> dict[int, np.ndarray]:
            count = min(max(_PIXELS_KEPT // (recording.size[0] * recording.size[1]), 1), _FRAMES_KEPT)
            first = max(index - count // 2, 0)
            return {frame.index: frame.pixels for frame in recording.colour_frames(first, first + count)}

        def done(frames: dict[int, np.ndarray]) -> None:
            self._kept = frames
            self._arrived()

        self._reader.drop() if index in self._kept else self._reader.run(read, done, self._failed)
