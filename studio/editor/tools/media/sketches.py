"""Small pictures of a photograph or a clip, for the inspector. Making them is slow, so it is done on a thread."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QImage

from studio.scene.story.media import Media

_PHOTO_PX, _FRAME_PX, _FRAMES = 640, 160, 5


@dataclass(frozen=True)
class Sketch:
    pictures: list[QImage]
    aspect: float
    is_cut_out: bool = False
    duration_s: float = 0.0
    has_sound: bool = False


def _image(pixels: np.ndarray) -> QImage:
    return QImage(pixels.data, pixels.shape[1], len(pixels), QImage.Format.Format_RGBA8888_Premultiplied).copy()


def _within(side: int, aspect: float) -> tuple[int, int]:
    return max(round(side * min(aspect, 1)), 1), max(round(side / max(aspect, 1)), 1)


def sketch_of(media: Media) -> Sketch:
    """A clip is sketched by a few frames, spread through the whole file."""
    from studio.formats.media.clips import Player, clip_facts  # the decoders are slow to load
    from studio.formats.media.photos import photo_facts
    from studio.formats.media.stamp import stamp_of
    from studio.render.media.photos import photo_at

    assert media.file is not None
    stamp = stamp_of(media.file.path)
    if media.photo:
        photo = photo_facts(stamp)
        return Sketch([_image(photo_at(stamp, _within(_PHOTO_PX, photo.aspect)[0]))], photo.aspect, photo.is_cut_out)
    player = Player(clip := clip_facts(stamp))
    indices = [clip.index_at((number + 0.5) / _FRAMES * clip.duration_s) for number in range(_FRAMES)]
    frames = [_image(player.pixels(index, _within(_FRAME_PX, clip.aspect))) for index in indices]
    return Sketch(frames, clip.aspect, duration_s=clip.duration_s, has_sound=clip.has_sound)
