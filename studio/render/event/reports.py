"""Eyewitnesses' reports: a light at each place, and rays along the compass bearings that each one gave.

The more reports there are, the finer and fainter each is drawn, so that a crowd reads as a density.
"""

from typing import NamedTuple

import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.render.event.exposure import exposure_of
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.render.palette import WHITE, layer_colour
from studio.scene.easing import smoothstep
from studio.scene.film import Look
from studio.scene.report_marks import ReportMarks
from studio.scene.state import State

FAINT_LIGHT, _FAINT_RAY = 0.45, 0.3
"""A report that disagrees with the path has these shares of the usual opacity."""
_FIRST_SEEN = rgb("#9488ff")
_COUNTS = np.log([5, 40, 200, 1200, 20_000])
_BY_COUNT = np.array(
    [
        # a light's width, its halo's opacity, a ray's width, its opacity, its length as a share of the way to the path
        (15.0, 0.4, 3.6, 1.0, 1.2),
        (11.5, 0.36, 2.7, 0.85, 1.15),
        (7.6, 0.24, 1.9, 0.52, 1.0),
        (4.5, 0.15, 1.3, 0.24, 0.85),
        (3.0, 0.04, 1.0, 0.03, 0.6),
    ]
)
_VEIL = (0.22, 0.3)
"""How far the ground is dimmed under the reports, by night and by day."""
_DUSK = rgb("#041538")
_APPEARING, _FLASH, _GROWING, _LAST_AFTER = 0.02, 0.16, 0.3, 0.08
"""These are shares of the flight."""
_HALO, _HALO_GLOW, _FLASH_HALO, _WHITENING = 5.0, 7, 9.0, 0.3
_MOST_SWELLING = 2.4
_RAY = np.linspace(0, 1, 7)
_RAY_FADE = (1 - _RAY) ** 0.75
_SHORT_RAY, _RAY_LIMITS_KM = 0.45, (40, 700)


class _Pen(NamedTuple):
    light_px: float
    halo_opacity: float
    ray_px: float
    ray_opacity: float
    ray_reach: float


def _pen(reports: ReportMarks) -> _Pen:
    return _Pen(*(float(np.interp(np.log(len(reports)), _COUNTS, column)) for column in _BY_COUNT.T))


def bearing_colours(look: Look) -> tuple[Array, Array]:
    """The colours of the bearings at which it was first and last seen. The second is the layer's own.

    The light theme turns lightness over, so there it is paler, to come out dark on paper.
    """
    last = layer_colour(look, "bearings")
    return _FIRST_SEEN, last if look.theme == "dark" else (last + WHITE) / 2


def _ages(state: State, reports: ReportMarks) -> Array:
    """For each report that is lit, the share of the flight since it lit up."""
    part = state.event_time_s / state.stage.path.duration_s
    return part - reports.lit_at[: reports.count_at(part)]


def draw_veil(ink: Ink, state: State) -> None:
    """Dim the ground, since reports come from the towns, whose lights would drown them."""
    if state.look.theme == "dark" and state.shot.setting == "earth":
        daylight = exposure_of(ink, state).daylight if state.stage.solution.has_time else 1
        opacity = state.opacity["bearings"] * np.interp(daylight, (0, 1), _VEIL)
        ink.flat_sheet(np.array([[(0, 0), (1, 0)], [(0, 1), (1, 1)]]) * ink.size, _DUSK, opacity)


def _draw_rays(ink: Ink, state: State, reports: ReportMarks, end: int) -> None:
    """Each ray runs along the ground as it was reported. Only its length owes anything to the path."""
    age, pen = _ages(state, reports) - end * _LAST_AFTER, _pen(reports)
    shown = np.flatnonzero(np.isfinite(reports.bearings[: len(age), end, 0]) & (age > 0))
    if not len(shown):
        return
    starts, disagrees = reports.position[shown], reports.disagrees[shown]
    grown = 1 - (1 - np.minimum(age[shown] / _GROWING, 1)) ** 3
    reach_km = np.clip(norm(starts - state.stage.ground_track[-end]), *_RAY_LIMITS_KM)
    reach_km *= pen.ray_reach * grown * np.where(disagrees, _SHORT_RAY, 1)
    ahead = (reach_km[:, None] * _RAY)[..., None] * reports.bearings[shown, end, None]
    points = unit(starts[:, None] + ahead) * norm(starts)[:, None, None]
    opacity = state.opacity["bearings"] * pen.ray_opacity * np.where(disagrees, _FAINT_RAY, 1)[:, None] * _RAY_FADE
    ink.line(
        points.reshape(-1, 3),
        bearing_colours(state.look)[end],
        opacity.ravel(),
        pen.ray_px * state.look.layer("bearings").size,
        joined=np.arange(1, opacity.size) % len(_RAY) > 0,
    )


def draw_lights(ink: Ink, state: State) -> None:
    """Reports from one place share a light, which swells with their number and flashes as each one comes."""
    reports, colour = state.stage.reports, layer_colour(state.look, "reports")
    if not (reports and state.opacity["reports"] and len(age := _ages(state, reports))):
        return
    _, first, place = np.unique(reports.place[: len(age)], return_index=True, return_inverse=True)
    appeared = smoothstep(0, _APPEARING, age)
    count = np.bincount(place, appeared)
    strength = np.minimum(np.bincount(place, appeared * np.where(reports.disagrees[: len(age)], FAINT_LIGHT, 1)), 1)
    opacity, points = state.opacity["reports"] * strength, reports.position[first]
    light_px = _pen(reports).light_px * state.look.layer("reports").size
    width_px = light_px * np.clip(count**0.3, 1, _MOST_SWELLING)
    if state.look.theme == "light":
        ink.dots(points, colour * 0.85, opacity, 1.15 * width_px)
        return
    ink.dots(points, colour, _pen(reports).halo_opacity * opacity, _HALO * width_px, glow=_HALO_GLOW)
    flash = state.opacity["reports"] * appeared * smoothstep(_FLASH, 0, age) ** 2
    ink.dots(reports.position[: len(age)], colour, flash, _FLASH_HALO * light_px, glow=2 * _HALO_GLOW)
    ink.dots(points, colour + _WHITENING * (WHITE - colour), opacity, width_px)


def draw_bearings(ink: Ink, state: State) -> None:
    if state.opacity["bearings"] and (reports := state.stage.reports):
        for end in (0, 1):
            _draw_rays(ink, state, reports, end)


ARTWORK = (
    Painter(draw_veil, {"earth": 5}),
    Painter(draw_bearings, {"earth": 112}),
    Painter(draw_lights, {"earth": 125}),
)
