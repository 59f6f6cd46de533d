"""Where insets go, with their credits."""

from studio.render.layout.credit_tags import credit_tag
from studio.render.layout.page import page_of
from studio.render.media.insets import inset_sprite
from studio.render.palette import TEXT, deep_ground
from studio.render.type.sprites import Placed
from studio.scene.easing import presence
from studio.scene.shown_media import credit_of, why_no_figure
from studio.scene.state import State

_INSET_CREDIT_PX, _TAG_GAP_PX = 17, 8


def _inset(state: State, place: int, size: tuple[int, int]) -> list[Placed]:
    inset, page, key = state.shot.insets[place], page_of(state, size), f"inset:{place}"
    if inset.media.figure and not state.is_draft and why_no_figure(inset.media.figure, state.stage):
        return []
    opacity = presence(inset.timing, state.progress, state.shot.length_s)
    picture = inset_sprite(state, place, size, is_seen=opacity > 0)
    x, y = (
        round(min(inset.x * size[0], size[0] - picture.width)),
        round(min(inset.y * size[1], size[1] - picture.height)),
    )
    pieces = [Placed(picture, x, y, opacity, key)]
    if credit := credit_of(inset.media):
        gap, style = round(_TAG_GAP_PX * page.unit), page.style("Inter-Regular", _INSET_CREDIT_PX * page.unit, TEXT)
        tag = credit_tag(credit, style, picture.width - 2 * gap, deep_ground(state.look))
        pieces.append(
            Placed(tag, x + picture.width - gap - tag.width, y + picture.height - gap - tag.height, opacity, key)
        )
    return pieces


def media_pieces(state: State, size: tuple[int, int]) -> list[Placed]:
    """An inset is included even while it does not show, so that labels keep clear of it."""
    return [piece for place in range(len(state.shot.insets)) for piece in _inset(state, place, size)]
