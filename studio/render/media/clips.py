"""A clip's frames, at the size at which they are shown."""

from functools import lru_cache

import numpy as np

from studio.formats.media.clips import ClipFacts, Player, clip_facts
from studio.formats.media.stamp import stamp_of
from studio.render.media.placing import blurred_ground, lay_over, leaves_gaps
from studio.scene.photo_framing import Window, window_of
from studio.scene.story.media import Clip, Fit, Framing

_LARGEST_PX = 8192


@lru_cache(maxsize=6)
def _player(facts: ClipFacts, lane: int | None) -> Player:
    return Player(facts)


@lru_cache(maxsize=4)
def _pixels(facts: ClipFacts, lane: int | None, index: int, size: tuple[int, int]) -> np.ndarray:
    return _player(facts, lane).pixels(index, size)


def clip_at(clip: Clip, time_s: float, size: tuple[int, int], lane: int | None = None) -> np.ndarray:
    """Each `lane` has its own decoder, so that a video that shows twice at once need not be wound to and fro."""
    facts = clip_facts(stamp_of(clip.path))
    return _pixels(facts, lane, facts.index_at(time_s), size)


def fill_with_clip(frame: np.ndarray, clip: Clip, fit: Fit, time_s: float) -> None:
    """A clip stands still, so it is decoded at its final size and laid on whole pixels."""
    size = (frame.shape[1], frame.shape[0])
    window = window_of(Framing(), fit, clip_facts(stamp_of(clip.path)).aspect, size[0] / size[1])
    width, height = max(round(size[0] / window.width), 1), max(round(size[1] / window.height), 1)
    shrink = -(-max(width, height) // _LARGEST_PX)
    pixels = clip_at(clip, time_s, (max(width // shrink, 1), max(height // shrink, 1)))
    left, top = (width - size[0]) // 2, (height - size[1]) // 2
    window = Window(left / width, top / height, size[0] / width, size[1] / height)
    if shrink == 1 and not leaves_gaps(window):
        frame[:] = pixels[top : top + size[1], left : left + size[0]]
        frame[..., 3] = 255
    else:
        frame[:] = blurred_ground(pixels, size)
        lay_over(frame, pixels, window)
