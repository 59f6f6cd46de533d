"""All the type in a frame, placed but not yet painted."""

from dataclasses import dataclass, replace

from studio.render.ink import frame_unit
from studio.render.layout.label_placing import Label, lay_out_labels
from studio.render.layout.panels import lay_out_panels
from studio.render.type.sprites import Box, Placed, enclosing
from studio.scene.shown_media import is_a_picture
from studio.scene.state import State

_CLEAR_PX = 10
"""Labels keep so far from any panel, or they would read as a part of it."""


@dataclass(frozen=True)
class Layout:
    panels: list[Placed]
    labels: list[Label]

    @property
    def pieces(self) -> list[Placed]:
        """What shows now."""
        return [piece for piece in (*(label.placed for label in self.labels), *self.panels) if piece.opacity > 0]

    def boxes(self) -> dict[str, Box]:
        return _boxes(self.pieces)


def _boxes(pieces: list[Placed]) -> dict[str, Box]:
    keys = dict.fromkeys(piece.key for piece in pieces)
    return {key: enclosing([piece.box for piece in pieces if piece.key == key]) for key in keys}


def lay_out(state: State, size: tuple[int, int]) -> Layout:
    if state.look.theme == "light" and is_a_picture(state.shot):  # it is not turned over, and nor is its type
        state = replace(state, look=state.look.but(theme="dark"))
    panels = lay_out_panels(state, size)
    if state.shot.insets:
        from studio.render.layout.media_pieces import media_pieces  # its decoders are slow to load

        panels = media_pieces(state, size) + panels
    if state.shot.setting == "flat":
        return Layout(panels, [])
    room = _CLEAR_PX * frame_unit(size)
    claims = tuple(
        (left - room, top - room, right + room, foot + room) for left, top, right, foot in _boxes(panels).values()
    )
    return Layout(panels, lay_out_labels(state, size, claims))
