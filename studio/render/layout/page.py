"""A frame as its type sees it: the size, fonts and colours of that type, and the room that it may take."""

from dataclasses import dataclass

from studio.render.ink import is_tall, type_unit
from studio.render.palette import Inks, card_ground, inks_of
from studio.render.type.house_font import BOLD, FontFile, house_font
from studio.render.type.inter import Face, face_weight
from studio.render.type.sprites import Style
from studio.scene.shown_media import is_a_picture
from studio.scene.state import State

WIDE = 1.4
SIDE, FOOT = 0.05, 0.945
_PHONE_FROM, _PHONE_ROOM = 1.2, (0.10, 0.83)
"""Type larger than this, in a tall frame, is for a phone, whose apps cover the frame outside these heights."""
_UNDER_THE_FOOT_PX = 12


@dataclass(frozen=True)
class Page:
    size: tuple[int, int]
    type_size: float
    is_enlarged: bool
    """Whether the film's type is larger than its shots were designed for, so that the layout must make room."""
    is_for_phone: bool
    inks: Inks
    theme: str
    ground: str | None
    """The colour of a card. Any other frame has None."""
    regular: FontFile | None
    bold: FontFile | None
    has_plates: bool
    """Whether the frame is a photograph's or a clip's, where type stands on plates."""
    has_shadows: bool
    """Whether type needs a shadow, which on a plain ground would only smudge it."""

    @property
    def unit(self) -> float:
        """The size here of one pixel of type in a 1080-line frame."""
        return type_unit(self.size) * self.type_size

    @property
    def is_wide(self) -> bool:
        return self.size[0] >= WIDE * self.size[1]

    @property
    def top(self) -> float:
        return _PHONE_ROOM[0] * self.size[1] + 1 if self.is_for_phone else 0

    @property
    def bottom(self) -> float:
        return _PHONE_ROOM[1] * self.size[1] - 1 if self.is_for_phone else self.size[1]

    @property
    def foot(self) -> float:
        """The height on which the lowest row of type stands."""
        return self.bottom - _UNDER_THE_FOOT_PX * self.unit if self.is_for_phone else FOOT * self.size[1]

    @property
    def soft(self) -> str:
        return self.inks.soft

    def style(self, face: Face, size_px: float, colour: str, tracking: float = 0, *, tabular: bool = False) -> Style:
        font = self.bold if self.bold and face_weight(face) >= BOLD else self.regular
        return Style(face, size_px, colour, tracking, tabular, font, has_shadow=self.has_shadows)


def page_of(state: State, size: tuple[int, int]) -> Page:
    look, shot = state.look, state.shot
    return Page(
        size,
        look.type_size,
        look.type_size > 1,
        look.type_size > _PHONE_FROM and is_tall(size),
        inks_of(look, shot),
        look.theme,
        card_ground(look, shot) if shot.kind == "card" else None,
        house_font(look.house, "Inter-Regular"),
        house_font(look.house, "Inter-SemiBold"),
        bool(shot.setting == "flat" and shot.media and shot.media.file),
        shot.setting != "flat" or (shot.kind == "figure" and bool(shot.insets or is_a_picture(shot))),
    )
