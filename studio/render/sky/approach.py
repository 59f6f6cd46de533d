"""The meteoroid's last two months, as the Earth and the Moon see them."""

from functools import lru_cache

import numpy as np

from studio.astro.ephemeris import moon_j2000_km
from studio.astro.frames import ECLIPTIC_FROM_J2000
from studio.astro.kepler import AU_KM
from studio.astro.time import DAY_S
from studio.astro.vectors import Array, norm, unit
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.render.palette import WHITE, layer_colour, layer_hex
from studio.render.sky.moon import moon_now
from studio.render.sky.solar_system import planet_places
from studio.render.type.label_request import Labeller, LabelRequest, label_style
from studio.scene.easing import smoothstep
from studio.scene.state import State

_MOON = "#d8dae0"
_MONTH_DAYS = 27.32
_MOON_SHOWN_KM = (1.2e5, 4e5, 6e6, 2e7)
_MOON_NAMED_KM = (1e5, 2e5, 3e6, 5e6)
_METEOROID_SHOWN_KM = (1, 2, 0.25 * AU_KM, AU_KM)
_METEOROID_NAMED_KM = (900, 2500, 0.1 * AU_KM, 0.25 * AU_KM)
_EARTH_NAMED_KM = (3e5, 4.5e5, 1e9, 1e10)
"""Each thing appears between the first two of these distances of the camera, and goes between the last two."""
_HANDOVER_S = (0.3, -0.1)
"""Around first light, the meteoroid gives way to the fireball."""
MOON_PX = 16
_GLOW_PX = 84
_HEAD_PX = 7.5
_TYPE_PX = 26
_MOON_TYPE_PX = 23
_MOONS_ORBIT_TYPE_PX = 19


def _placed(state: State, geocentric_j2000_km: Array) -> Array:
    if state.camera.space == "earth":
        return state.in_earth_axes(geocentric_j2000_km)
    return planet_places(state)["Earth"] + geocentric_j2000_km @ ECLIPTIC_FROM_J2000.T / AU_KM


def _between(state: State, *distances_km: float) -> float:
    """An opacity that rises over the first two of the camera's distances, and falls over the last two."""
    now, (a, b, c, d) = (
        np.log(state.camera.distance * (AU_KM if state.camera.space == "sun" else 1)),
        np.log(distances_km),
    )
    return state.opacity["approach"] * float(smoothstep(a, b, now) * smoothstep(d, c, now))


@lru_cache(maxsize=2)
def _moons_orbit(tt_days: float) -> Array:
    """The Moon's path for half a month either way. Its ends do not quite meet, and are drawn together."""
    part = np.linspace(-0.5, 0.5, 181)
    points = moon_j2000_km(tt_days + _MONTH_DAYS * part)  # type: ignore[arg-type]
    return points - (4 * part**3)[:, None] * (points[-1] - points[0])


def moon_place(state: State) -> Array:
    return _placed(state, moon_now(state).place_km)


def moon_opacity(state: State) -> float:
    """The opacity of the Moon's mark and of its orbit."""
    return _between(state, *_MOON_SHOWN_KM)


def approach_head(state: State) -> Array:
    assert state.stage.approach is not None
    return _placed(state, state.stage.approach.at(min(state.event_time_s, 0)))


def _opacities(state: State) -> tuple[float, float]:
    """The opacity of the Moon with its orbit, and that of the meteoroid."""
    return moon_opacity(state), _between(state, *_METEOROID_SHOWN_KM) * float(
        smoothstep(*_HANDOVER_S, state.event_time_s)
    )


def draw_approach(ink: Ink, state: State) -> None:
    if (approach := state.stage.approach) is None:
        return
    (moon, shown), size, colour = (
        _opacities(state),
        state.look.layer("approach").size,
        layer_colour(state.look, "approach"),
    )
    ink.line(_placed(state, _moons_orbit(state.stage.tt_days)), rgb(_MOON), 0.42 * moon, 1.4 * size)
    now_s = min(state.event_time_s, 0)
    ahead = _placed(state, approach.at(now_s * np.linspace(1, 0, 61) ** 2))
    ink.line(ahead, colour, 0.45 * shown, 1.5 * size, joined=np.arange(60) % 2 == 0)
    behind = np.linspace(1, 0, 80)
    trail, heat = _placed(state, approach.at(now_s + (2.5 * now_s - 6) * behind**1.5)), (1 - behind) ** 2
    ink.line(trail, colour, shown * heat * 0.9, size * (8 + 18 * heat), glow=9)
    ink.line(trail, colour + (WHITE - colour) * heat[:, None] ** 3, shown * heat**0.5, size * (1.8 + 2 * heat))
    ink.dots(trail[-1], colour, 1.1 * shown, _GLOW_PX * size, glow=18)
    ink.dots(trail[-1], WHITE, shown, _HEAD_PX * size)


def approach_names(state: State, scale: float) -> list[LabelRequest]:
    approach, say, (moon, shown), labels = state.stage.approach, state.say, _opacities(state), state.opacity["labels"]
    if approach is None:
        return []
    head, orbit = (
        approach_head(state),
        _placed(state, _moons_orbit(state.stage.tt_days)),
    )
    moon *= _between(state, *_MOON_NAMED_KM) * labels
    colour, near = layer_hex(state.look, "approach"), _between(state, *_METEOROID_NAMED_KM)
    away = orbit[
        np.argmax(
            norm(unit(_moons_orbit(state.stage.tt_days)) - unit(approach.at(-DAY_S / 4)))
            * (np.abs(np.arange(181) - 90) > 25)
        )
    ]
    earth = _between(state, *_EARTH_NAMED_KM) * labels * (state.camera.space == "earth")
    return [
        LabelRequest(
            "earth",
            say("Earth"),
            label_style(state, "labels", _TYPE_PX * scale, "#6cb8ff"),
            -1e4 * state.camera.axes[2],
            earth,
            27,
        ),
        LabelRequest(
            "approaching",
            say("Meteoroid"),
            label_style(state, "labels", _TYPE_PX * scale, colour),
            head,
            shown * near * labels,
            24,
        ),
        LabelRequest(
            "moon", say("Moon"), label_style(state, "labels", _MOON_TYPE_PX * scale, _MOON), moon_place(state), moon, 18
        ),
        LabelRequest(
            "moons-orbit",
            say("The Moon’s orbit"),
            label_style(state, "labels", _MOONS_ORBIT_TYPE_PX * scale, _MOON, bold=False),
            away,
            0.9 * moon,
            10,
        ),
    ]


ARTWORK = (
    Painter(draw_approach, {"earth": 100, "sun": 80}),
    Labeller(approach_names, {"earth": 40, "sun": 50}),
)
