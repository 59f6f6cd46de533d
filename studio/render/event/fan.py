"""The ground under one camera's sight-lines. It fades with distance, since the meteor may have been at any."""

import numpy as np

from studio.astro.vectors import Array, interpolate
from studio.render.event.stations import station_hex
from studio.render.ink import Ink, rgb
from studio.render.painter import Painter
from studio.scene.easing import smoothstep
from studio.scene.lone_stage import lone
from studio.scene.state import State

_FILL_OPACITY, _FILL_STEP = 0.34, 4
_RAY_OPACITY, _RAY_PX, _RAYS_APART_DEG, _MOST_RAYS = 0.5, 1.1, 2.0, 18
_EDGE_OPACITY, _EDGE_PX, _GLOW_PX = 0.95, 2.2, 16
_FADE_IN = 0.08


def draw_fan(ink: Ink, state: State) -> None:
    stage = lone(state.stage)
    track, rays = stage.track, stage.fan.rays.swapaxes(0, 1)
    opacity = state.opacity["fan"] * float(smoothstep(-_FADE_IN, 0, state.event_time_s / track.time_s[-1]))
    now_s = float(np.clip(state.event_time_s if track.is_timed else np.inf, 0, track.time_s[-1]))
    colour, size = rgb(station_hex(state, stage.stations[0])), state.look.layer("fan").size
    strength = opacity * smoothstep(1, 0.1, np.linspace(0, 1, rays.shape[1]))

    def rays_at(time_s: Array) -> Array:
        so_far_s = np.append(time_s[time_s < now_s], now_s)
        return interpolate(so_far_s, track.time_s, rays.reshape(len(rays), -1)).reshape(len(so_far_s), -1, 3)

    swept = rays_at(track.time_s[::_FILL_STEP])
    for step in range(rays.shape[1] - 1):
        ink.sheet(swept[:, step], swept[:, step + 1], colour, _FILL_OPACITY * strength[step : step + 2])
    spread_deg = np.ptp(np.unwrap(track.azimuth_deg, period=360))
    count = min(int(min(spread_deg, 2 * track.sweep_deg) / _RAYS_APART_DEG), _MOST_RAYS)
    evenly_s = np.interp(np.linspace(0, track.sweep_deg, count + 1), track.swept_deg, track.time_s)
    for ray in rays_at(evenly_s)[1:-1]:
        ink.line(ray, colour, _RAY_OPACITY * strength, _RAY_PX * size)
    for ray in swept[[0, -1]]:
        ink.line(ray, colour, _RAY_OPACITY * strength, _GLOW_PX * size, glow=6)
        ink.line(ray, (colour + 1) / 2, _EDGE_OPACITY * strength, _EDGE_PX * size)


ARTWORK = (Painter(draw_fan, {"earth": 128}),)
