"""The passes that draw the sky and the land about someone who stands on the ground."""

from functools import cache
from typing import Any

import numpy as np

from studio.astro import earth
from studio.astro.vectors import norm, unit
from studio.maps.skyline import Skyline, skyline_at
from studio.render.batch import Batch, Texture, clip_uniforms
from studio.render.earth import flash
from studio.render.earth.ground_mesh import grid_cells, triangles_of
from studio.render.earth.lighting import moon_of
from studio.render.earth.panorama import COLUMNS, LOWEST_DEG, STEP_DEG, Panorama
from studio.render.event.shine import light_colour
from studio.scene.state import State

_SPOKES = 128
_SKY_RINGS_DEG = np.r_[-90, -30, -8, -2, 0, 1, 2, 3.5, 5.5, 8, 11, 14.5, np.arange(18, 90.1, 4)]
_LAND_RINGS_DEG = np.r_[-90, -60, -40, -26, -18, np.arange(LOWEST_DEG, 90, 2)]
_NO_SUN = (0, 0, -1)


def skyline_of(state: State) -> Skyline:
    """The skyline where a shot stands. It is that of one place for the whole shot, since each takes time to draw."""
    lat_deg, lon_deg, _ = earth.to_geodetic((state.samples or (state,))[0].camera.position)
    return skyline_at(state.stage.solution.event.maps, round(float(lat_deg), 4), round(float(lon_deg), 4))


def _dome(rings_deg: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Directions as east, north and up; each one's azimuth and altitude; and the cells between them."""
    angles = np.stack(np.meshgrid(np.linspace(0, 360, _SPOKES + 1), rings_deg), axis=-1).reshape(-1, 2)
    points = earth.from_azimuth_altitude(angles[:, 0], angles[:, 1], np.eye(3))
    return points.astype(np.float32), angles.astype(np.float32), grid_cells(len(rings_deg), _SPOKES + 1)


@cache
def _sky() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    points, angles, cells = _dome(_SKY_RINGS_DEG)
    return points, angles, triangles_of(cells.reshape(-1, 4))


class Land:
    """A panorama, on just those cells of a dome that hold some of it."""

    def __init__(self, panorama: Panorama) -> None:
        self.points, angles, cells = _dome(_LAND_RINGS_DEG)
        highest_deg = panorama.top_deg.reshape(_SPOKES, COLUMNS // _SPOKES).max(axis=1) + 3 * STEP_DEG
        self.corners = triangles_of(cells[_LAND_RINGS_DEG[:-1, None] < highest_deg])
        self.places = ((angles - [0, LOWEST_DEG]) / [360, STEP_DEG * len(panorama.colour)]).astype(np.float32)
        self.textures = {
            name: Texture(image, has_mipmaps=False)
            for name, image in (("land", panorama.colour), ("lie", panorama.lie))
        }


def flash_lux(state: State) -> tuple[float, float]:
    """The fireball's light on the air above a witness, and on the land, from which mountains may hide it."""
    toward = state.stage.path.position_at(state.event_time_s) - state.camera.position
    azimuth_deg, altitude_deg = earth.to_azimuth_altitude(toward, earth.horizon_axes_at(state.camera.position))
    lux = flash.lux_at(state, float(norm(toward))) * float(np.clip(altitude_deg / 6 + 0.3, 0, 1)) ** 3
    return lux, lux * float(np.clip(altitude_deg - skyline_of(state).altitude_deg(azimuth_deg) + 0.5, 0.03, 1))


def surroundings_batches(state: State, size: tuple[int, int], land: Land) -> tuple[Batch, Batch]:
    """The sky, which goes behind the stars, and the land, which goes in front of them and of the fireball."""
    camera, (moon, moon_strength), (in_air, on_land) = state.camera, moon_of(state.stage), flash_lux(state)
    level, opacity = earth.horizon_axes_at(camera.position), state.opacity["horizon"]
    sun = level @ state.sun_direction if state.look.theme == "dark" else np.array(_NO_SUN)
    day = float(np.clip((sun[2] + 0.12) / 0.25, 0, 1)) ** 2
    head = level @ unit(state.stage.path.position_at(state.event_time_s) - camera.position)
    lights: dict[str, Any] = {"sun": sun, "moon": (*level @ moon, moon_strength), "head": head}
    vertex = lights | {
        **clip_uniforms(camera, size, camera.axes @ level.T),
        "air": min(state.opacity["atmosphere"], 1),
        "skyFlash": light_colour(state)
        * ((1 - day) * flash.in_a_dark_sky(in_air) + day * flash.beside_daylight(in_air)),
        "landFlash": light_colour(state)
        * ((1 - day) * 0.6 * flash.on_dark_ground(on_land) ** 1.5 + day * flash.beside_daylight(on_land)),
    }
    fragment = {"opacity": opacity, "toSun": sun, "toMoon": level @ moon, "toHead": head}
    points, angles, corners = _sky()
    name = "sky from the ground" if opacity == 1 else "fading sky from the ground"
    return (
        Batch(name, "SKY", points, angles, corners, vertex, fragment),
        Batch("land", "LAND", land.points, land.places, land.corners, vertex, fragment, land.textures),
    )
