"""What fills the frame of a photograph's, a clip's or a figure's shot."""

from collections.abc import Sequence

import numpy as np

from studio.errors import InputError
from studio.formats.media.clips import clip_facts
from studio.formats.media.photos import photo_facts
from studio.formats.media.stamp import stamp_of
from studio.render.ink import type_unit
from studio.render.media.clips import fill_with_clip
from studio.render.media.photos import fill_with_photo
from studio.render.media.placeholder import placeholder
from studio.render.type.sprites import Placed
from studio.scene.film import Shot
from studio.scene.shown_media import clip_time_s
from studio.scene.state import State
from studio.scene.story.media import Media

_FIGURE_SIDE, _FIGURE_GAP, _FIGURE_TYPE_PX = 0.045, 0.025, 25
_TALLEST_FIGURE = 1.25
_HEAD, _FOOT = 0.4, 0.7
"""Type that lies wholly above the first or below the second keeps a figure clear of it."""


def aspect_of(media: Media) -> float | None:
    """The shape of a photograph or a clip. Finding it shows that the file can be read."""
    if media.file is None:
        return None
    return (photo_facts if media.photo else clip_facts)(stamp_of(media.file.path)).aspect


def _nothing_chosen(shot: Shot) -> InputError:
    return InputError(f"A {shot.kind} shot has nothing to show", "Choose its file in the editor, or delete the shot")


def require_readable(shots: Sequence[Shot]) -> None:
    """Stop an export before it begins, if any of the shots' files cannot be shown."""
    for shot in shots:
        if shot.setting == "flat" and shot.kind != "card":
            if shot.media is None:
                raise _nothing_chosen(shot)
            aspect_of(shot.media)
        for inset in shot.insets:
            aspect_of(inset.media)


def _fill_with_figure(frame: np.ndarray, name: str, state: State, panels: Sequence[Placed]) -> None:
    from studio.render.media.figures import figure_at  # matplotlib is slow to load

    height, width = frame.shape[:2]
    boxes = [piece.box for piece in panels if not piece.key.startswith("inset:")]
    top = max((box[3] for box in boxes if box[3] < _HEAD * height), default=0.03 * height) + _FIGURE_GAP * height
    foot = min((box[1] for box in boxes if box[1] > _FOOT * height), default=0.97 * height) - _FIGURE_GAP * height
    left = round(_FIGURE_SIDE * width)
    size = (width - 2 * left, round(min(foot - top, _TALLEST_FIGURE * width)))
    type_px = _FIGURE_TYPE_PX * type_unit((width, height)) * state.look.type_size**0.5  # or no plot would be left
    pixels = figure_at(name, state.stage, state.look, size, type_px)
    frame[:] = np.tile(pixels[0, 0], (width, 1))
    frame[round((top + foot - size[1]) / 2) :, left:][: size[1], : size[0]] = pixels


def fill_with_media(frame: np.ndarray, state: State, panels: Sequence[Placed]) -> None:
    """A figure takes the room that the panels of type leave."""
    shot, media = state.shot, state.shot.media
    try:
        if media is None:
            raise _nothing_chosen(shot)
        if media.photo:
            fill_with_photo(frame, media.photo, media.fit, state.progress)
        elif media.clip:
            fill_with_clip(frame, media.clip, media.fit, clip_time_s(media.clip, shot, state.progress))
        elif media.figure:
            _fill_with_figure(frame, media.figure, state, panels)
    except InputError as error:
        if not state.is_draft:
            raise
        frame[:] = placeholder(error if media else None, (frame.shape[1], frame.shape[0]), shot.kind)
