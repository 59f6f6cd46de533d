"""A video's frames, chosen by their time stamps. A frame is the same whether it is played up to or jumped to."""

from collections.abc import Generator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import av
import cv2
import numpy as np
from PIL import Image

from studio.errors import InputError
from studio.formats.footage.video import first_frame, opened_video, packets_of
from studio.formats.media import colour
from studio.formats.media.stamp import Stamp

_EARLY_S = 0.002
"""A frame shows this much before its time, since many files round their stamps to a millisecond."""
_BT709, _BT601, _FULL_RANGE = 1, 5, 2
_MATRICES = {1: _BT709, 4: 4, 5: _BT601, 6: _BT601, 7: 7, 9: 9, 10: 9}
"""FFmpeg's scaler's code for each of those of ITU-T H.273."""
_SCALING = 0x4 | 0x2000 | 0x40000
"""FFmpeg's flags for bicubic scaling, chroma at every pixel and exact rounding. Its quick way tints greys."""
_TALLEST_STANDARD_PX = 576
_MOST_STRETCH = 4
_AGAIN = "Copy or export it again; if it plays elsewhere, convert it to MP4"


@dataclass(frozen=True, eq=False)
class ClipFacts:
    stamp: Stamp
    size: tuple[int, int]
    """Its size as it is shown: upright, and with square pixels."""
    quarter_turns: int
    colour_codes: tuple[int, int]
    """Its primaries and its transfer function."""
    time_s: np.ndarray
    """The time of each frame, after that of the first."""
    duration_s: float
    has_sound: bool
    ticks: np.ndarray | None
    """The frames' stamps, in the stream's own units. Without them, frames are counted from the start."""
    key_ticks: np.ndarray
    """The stamps of the frames at which decoding can begin."""

    @property
    def aspect(self) -> float:
        return self.size[0] / self.size[1]

    def index_at(self, time_s: float) -> int:
        """The last frame is held for ever."""
        return max(int(np.searchsorted(self.time_s, time_s + _EARLY_S, "right")) - 1, 0)


@lru_cache(maxsize=64)
def clip_facts(stamp: Stamp) -> ClipFacts:
    try:
        frame = first_frame(stamp.path)
    except InputError as error:
        raise InputError("It cannot be read as a photograph or a video", _AGAIN, file=stamp.path) from error
    with opened_video(stamp.path) as (container, stream):
        listed = [(p.pts, p.is_keyframe, p.is_discard) for p in packets_of(container, stream) if p is not None]
        shown = [tick for tick, _, is_cut in listed if not is_cut]
        # AVI stamps packets in the order of decoding, so frames that were reordered can only be counted.
        is_reordered_avi = container.format.name == "avi" and stream.codec_context.has_b_frames
        is_stamped = frame.pts is not None and None not in shown and not is_reordered_avi
        step_s = 1 / float(stream.average_rate or stream.guessed_rate or 25)
        # A recording that was cut out of a longer one may begin with frames that cannot be decoded.
        ticks = np.unique([frame.pts, *(tick for tick in shown if tick > frame.pts)]) if is_stamped else None
        time_s = np.arange(len(shown)) * step_s if ticks is None else (ticks - ticks[0]) * float(stream.time_base)
        stretch = float(np.clip(float(stream.sample_aspect_ratio or 1), 1 / _MOST_STRETCH, _MOST_STRETCH))
        codes = (stream.codec_context.color_primaries, stream.codec_context.color_trc)
        has_sound = any(sound.codec_context is not None for sound in container.streams.audio)
    size, turns = (max(round(frame.width * stretch), 1), frame.height), round(frame.rotation / 90) % 4
    keys = np.unique([tick for tick, is_key, _ in listed if is_key and is_stamped and tick is not None])
    duration_s = float(time_s[-1] + (np.median(np.diff(time_s)) if len(time_s) > 1 else step_s))
    return ClipFacts(stamp, size[::-1] if turns % 2 else size, turns, codes, time_s, duration_s, has_sound, ticks, keys)


def _decoded(facts: ClipFacts, from_tick: int | None) -> Generator[tuple[int, Any]]:
    """Frames with their numbers, from the first key frame after a seek, or else from the start."""
    with opened_video(facts.stamp.path) as (container, stream):
        stream.thread_type, count, has_begun = "AUTO", 0, from_tick is None
        if from_tick is not None:
            with suppress(av.FFmpegError):
                container.seek(from_tick, stream=stream)
        for packet in packets_of(container, stream):
            has_begun = has_begun or packet is None or packet.is_keyframe
            frames: list[Any] = []
            with suppress(av.FFmpegError):  # the frame before a damaged one is held
                frames = stream.codec_context.decode(packet) if has_begun else []
            for frame in frames:
                if facts.ticks is not None and frame.pts is not None:
                    count = int(np.searchsorted(facts.ticks, frame.pts))
                yield count, frame
                count += 1


class Player:
    """It keeps its decoder open, so that the next frame costs only its own decoding. Use it from one thread."""

    def __init__(self, facts: ClipFacts) -> None:
        self.facts = facts
        self._frames = _decoded(facts, None)
        self._shown: tuple[int, Any] | None = None
        self._next: tuple[int, Any] | None = None

    def _keys_before(self, index: int) -> list[int]:
        facts = self.facts
        return [] if facts.ticks is None else facts.key_ticks[facts.key_ticks <= facts.ticks[index]].tolist()

    def _is_on_the_way(self, index: int) -> bool:
        """Whether playing on reaches a frame as soon as a jump would."""
        if self._shown is None or self._shown[0] > index:
            return False
        is_next = self._next is None or self._next[0] >= index
        return is_next or self._keys_before(index)[-1:] == self._keys_before(self._shown[0])[-1:]

    def _jump(self, index: int) -> None:
        """Some containers land late on a seek. Then an earlier key frame is tried, and at last the start."""
        for tick in (*self._keys_before(index)[:0:-1][:3], None):
            self._frames.close()
            self._frames = _decoded(self.facts, tick)
            self._shown = next(self._frames, None)
            if self._shown and self._shown[0] <= index:
                break
        self._next = next(self._frames, None)

    def pixels(self, index: int, size: tuple[int, int]) -> np.ndarray:
        """A frame at a size, as rows of premultiplied RGBA."""
        if not self._is_on_the_way(index):
            self._jump(index)
        while self._next and self._next[0] <= index:
            self._shown, self._next = self._next, next(self._frames, None)
        if self._shown is None:
            raise InputError("No frame of it can be decoded", _AGAIN, file=self.facts.stamp.path)
        return _as_shown(self._shown[1], size, self.facts)


def _as_shown(frame: Any, size: tuple[int, int], facts: ClipFacts) -> np.ndarray:
    width, height = size[::-1] if facts.quarter_turns % 2 else size
    usual = _BT709 if frame.height > _TALLEST_STANDARD_PX else _BT601  # as players assume of an untagged video
    pixels = frame.to_ndarray(
        width=width,
        height=frame.height if frame.interlaced_frame else height,
        format="rgba",
        src_colorspace=_MATRICES.get(frame.colorspace, usual),
        dst_colorspace=_BT601,
        src_color_range=frame.color_range,
        dst_color_range=_FULL_RANGE,
        interpolation=_SCALING,
    )
    if frame.interlaced_frame:  # one field alone has no combing
        pixels = cv2.resize(pixels[::2], (width, height), interpolation=cv2.INTER_AREA)
    if colour.needs_converting(*facts.colour_codes):
        pixels = np.asarray(colour.as_srgb(Image.fromarray(pixels), *facts.colour_codes))
    if any(part.is_alpha for part in frame.format.components) or frame.format.has_palette:
        pixels = cv2.cvtColor(pixels, cv2.COLOR_RGBA2mRGBA)
    return np.ascontiguousarray(np.rot90(pixels, facts.quarter_turns))
