"""One camera's track across the sky, as someone beside the camera would have seen it.

All is drawn from directions. It goes in front of the land, since the camera saw it whatever the map's skyline says.
"""

import numpy as np

from studio.astro.vectors import Array, norm
from studio.render.event.exposure import Exposure
from studio.render.event.head import draw_glare, draw_head, head_of
from studio.render.event.shine import Body, magnitudes
from studio.render.ink import Ink
from studio.render.painter import Painter
from studio.render.palette import BLACK, WHITE, layer_colour
from studio.render.sky.altitude_grid import anchors, draw_grid, grid_names, in_frame
from studio.render.sky.seeing import darkness
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene import lone_words
from studio.scene.camera import STANDING_KM
from studio.scene.easing import smoothstep
from studio.scene.lone_stage import lone
from studio.scene.state import State

_READABLE_MAG, _READABLE_PULL = -9.0, 0.7
"""A camera's magnitudes are mostly saturated, so a fainter peak is drawn this share of the way toward the first."""
_LINE_PX, _GLOW_PX, _STREAK_PX, _MAGNITUDES_TO_FADE = 2.2, (10, 30), 4.5, 2.5
_AHEAD_OPACITY, _AHEAD_PX, _DOTS_APART_PX = 0.9, 4.2, 15
_END_PX, _TYPE_PX, _GAP_PX = 13, 27, 20
_NOT_YET = 0.75


def _body(state: State) -> Body:
    """The meteor on a sphere about the eye. The radius makes no difference to the picture."""
    track, magnitude = lone(state.stage).track, magnitudes(state.stage, state.softening_s)
    points = state.camera.position + STANDING_KM * track.directions
    shift_mag = _READABLE_PULL * min(_READABLE_MAG - state.stage.brilliance.peak_mag, 0)
    distance_km = np.append(0, norm(np.diff(points, axis=0)).cumsum())
    return Body(track.time_s, points, distance_km, magnitude + shift_mag, is_main=True)


def _exposure(ink: Ink, state: State) -> Exposure:
    size = state.look.layer("sky_track").size
    return Exposure(
        is_witnessed=True,
        is_diagram=False,
        size=size,
        glare_size=size,
        head_size=size,
        focal_px=ink.camera.focal * min(ink.size) / ink.unit,
        range_km=STANDING_KM,
        shift_mag=0.0,
        daylight=1 - darkness(state),
        opacity=state.opacity["sky_track"],
        caption_px=None,
    )


def _now_s(state: State) -> float:
    """A photograph holds the whole track from the start."""
    return state.event_time_s if lone(state.stage).track.is_timed else np.inf


def _reached(state: State, time_s: Array) -> Array:
    return smoothstep(0, 0.03 * state.stage.path.duration_s, _now_s(state) - time_s)


def _draw_ahead(ink: Ink, state: State, colour: Array, opacity: float) -> None:
    """Draw dots along what is still to be flown, and a ring at each end."""
    track = lone(state.stage).track
    focal_px = (state.samples or (state,))[-1].camera.focal * 1080
    count = int(np.radians(track.sweep_deg) * focal_px / _DOTS_APART_PX) + 2
    at = np.searchsorted(track.swept_deg, np.linspace(0, track.sweep_deg, count)).clip(max=len(track.time_s) - 1)
    along = np.linspace(0, 1, count)[:, None]
    turn = np.radians(track.sweep_deg)
    directions = np.sin((1 - along) * turn) * track.directions[0] + np.sin(along * turn) * track.directions[-1]
    pixels, ahead = in_frame(ink, directions)
    ink.flat_dots(pixels, colour, _AHEAD_OPACITY * opacity * ahead * (track.time_s[at] > _now_s(state)), _AHEAD_PX)
    for end in anchors(state, track.directions[[0, -1]]):
        ink.ring(end, colour, opacity, _END_PX, 1.6)


def _draw_flown(ink: Ink, state: State, body: Body, colour: Array, opacity: float) -> None:
    """Draw the track so far, which is wider where the meteor was brighter. A photograph's is its whole streak."""
    time_s, size = body.times_until(_now_s(state)), state.look.layer("sky_track").size
    pixels, ahead = in_frame(ink, body.position_at(time_s) - state.camera.position)
    strength = np.exp((body.magnitude.min() - body.magnitude_at(time_s)) / _MAGNITUDES_TO_FADE)
    if state.look.theme == "light":
        ink.flat_line(pixels, colour, opacity, size * (_LINE_PX + _STREAK_PX * strength), usable=ahead)
        return
    ink.flat_line(pixels, BLACK, 0.3 * opacity * (1 - darkness(state)), 4 * _LINE_PX * size, usable=ahead)
    ink.flat_line(pixels, colour, 0.7 * opacity, size * (_GLOW_PX[0] + _GLOW_PX[1] * strength), glow=6, usable=ahead)
    hot, width = colour + (WHITE - colour) * (0.3 + 0.6 * strength[:, None]), _LINE_PX + _STREAK_PX * strength**2 / 2
    ink.flat_line(pixels, hot, opacity, size * width, usable=ahead)


def draw_sky_track(ink: Ink, state: State) -> None:
    body, colour, opacity = _body(state), layer_colour(state.look, "sky_track"), state.opacity["sky_track"]
    shines = lone(state.stage).track.is_timed and state.look.theme == "dark"
    head = head_of(ink, state, _exposure(ink, state), body) if shines else None
    if head:
        draw_glare(ink, head)
    _draw_ahead(ink, state, colour, opacity)
    if _now_s(state) > 0:
        _draw_flown(ink, state, body, colour, opacity)
    if head:
        draw_head(ink, state, head)


def end_names(state: State, scale: float) -> list[LabelRequest]:
    """The height in the sky of each end."""
    track, style = lone(state.stage).track, label_style(state, "labels", _TYPE_PX * scale)
    reached = _NOT_YET + (1 - _NOT_YET) * _reached(state, track.time_s[[0, -1]])
    opacities = state.opacity["sky_track"] * state.opacity["labels"] * reached
    return [
        LabelRequest(f"seen:{end}", lone_words.height_in_the_sky(track, end, state.say), style, place, opacity, _GAP_PX)
        for end, place, opacity in zip((0, -1), anchors(state, track.directions[[0, -1]]), opacities, strict=True)
    ]


ARTWORK = (
    Painter(draw_grid, {"earth": 60}),
    Painter(draw_sky_track, {"earth": 172}, over_land=True),
    Labeller(end_names, {"earth": 20}),
    Labeller(grid_names, {"earth": 62}),
)
