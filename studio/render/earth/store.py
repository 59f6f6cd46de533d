"""The pieces of ground that a renderer holds ready, and the baking of others ahead of need."""

from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property, lru_cache

import cv2
import numpy as np

from studio.maps.choice import Maps
from studio.maps.skyline import Skyline
from studio.render.batch import Texture
from studio.render.earth.baked import baked
from studio.render.earth.globe import globe_texture
from studio.render.earth.height_map import HeightMap
from studio.render.earth.lighting import ILLUSTRATIVE, Lights, lights_of, lit
from studio.render.earth.panorama import panorama_of
from studio.render.earth.region import CLOSE_TEXELS, SNAP_DEG, Region, resized
from studio.render.earth.sheets import Sheet, sheets_for
from studio.render.earth.surface import Surface, marks, surface_of
from studio.render.earth.surroundings import Land, skyline_of
from studio.scene.film import EarthStyle
from studio.scene.stage import Stage
from studio.scene.state import State

_BAKERS, _AHEAD = ThreadPoolExecutor(1), list[Future[None]]()
_USUAL_ALBEDO = 0.12
_LIGHT_STEP_PER_DEG = 0.04
"""Lights are rounded in proportion to the grid that regions snap to."""


def style_of(state: State) -> EarthStyle:
    if state.look.theme == "light":
        return "map"
    return "day" if is_timeless(state) else state.look.earth_style


def is_timeless(state: State) -> bool:
    """Whether the true light is asked for, but the hour is not known. The Earth is then lit dimly and evenly."""
    return state.look.earth_style == "lit" and state.look.theme == "dark" and not state.stage.solution.has_time


def lit_surface(region: Region, maps: Maps, lights: Lights) -> Surface:
    """The surface with its light and shade, and with smaller slopes, which only the fireball has still to light."""

    def bake() -> Surface:
        surface = surface_of(region, maps)
        east, north = (resized(slope, CLOSE_TEXELS) for slope in (surface.slope_east, surface.slope_north))
        return Surface(lit(region, surface, lights), east, north, surface.heights_m)

    return Surface(*baked((region, lights, marks(maps, region.needs)), bake))


class Patch:
    def __init__(self, region: Region, maps: Maps, lights: Lights) -> None:
        self._surface = lit_surface(region, maps, lights)
        self.colours, self.heights = Texture(self._surface.colour), HeightMap(region, self._surface.heights_m)

    @cached_property
    def paleness(self) -> float:
        """The usual albedo of the land about its middle."""
        colour = self._surface.colour
        red, green, blue, _ = (
            colour[len(colour) // 4 : -len(colour) // 4 : 32, len(colour) // 4 : -len(colour) // 4 : 32].T / 255
        )
        grey = (0.3 * red**2 + 0.55 * green**2 + 0.15 * blue**2)[blue < 1.25 * red]
        return float(np.median(grey)) if len(grey) > 40 else _USUAL_ALBEDO

    @cached_property
    def slopes(self) -> Texture:
        return Texture(cv2.merge([self._surface.slope_east, self._surface.slope_north] * 2))


class GroundStore:
    """Regions snap to a grid of `snap_deg`, so that a coarse one lets many events share their ground."""

    def __init__(self, snap_deg: float = SNAP_DEG) -> None:
        self._snap_deg = snap_deg
        self._patches: dict[int, tuple[tuple[Region, Maps, Lights], Patch]] = {}
        self._globe: tuple[Maps, Texture] | None = None
        self._land: tuple[tuple[Skyline, Region], Land] | None = None
        self._setting = lru_cache(maxsize=4)(self._find_setting)

    def _find_setting(self, stage: Stage) -> tuple[Region, Lights]:
        region = Region.around(stage.centre, self._snap_deg)
        return region, lights_of(stage, region, _LIGHT_STEP_PER_DEG * self._snap_deg)

    def sheets_for(self, state: State) -> list[Sheet]:
        return sheets_for(state, self._setting(state.stage)[0])

    def patch(self, state: State, region: Region) -> Patch:
        """One patch of each level is kept."""
        lights = self._setting(state.stage)[1] if style_of(state) == "lit" else ILLUSTRATIVE
        key = (region, state.stage.solution.event.maps, lights)
        if self._patches.get(region.level, (None,))[0] != key:
            _wait_for_baking()
            self._patches.pop(region.level, None)
            self._patches[region.level] = key, Patch(*key)
        return self._patches[region.level][1]

    def land_around(self, state: State) -> Land:
        key = (skyline_of(state), self._setting(state.stage)[0])
        if self._land is None or self._land[0] != key:
            _wait_for_baking()
            self._land = key, Land(panorama_of(*key))
        return self._land[1]

    def globe(self, state: State) -> Texture:
        maps = state.stage.solution.event.maps
        if self._globe is None or self._globe[0] != maps:
            _wait_for_baking()
            self._globe = maps, Texture(globe_texture(maps), wraps=True)
        return self._globe[1]


def bake_ahead(maps: Maps, stage: Stage | None = None) -> None:
    """Start filling the cache with the globe, or an event's region, while the other core starts up."""

    def bake() -> None:
        if stage is None:
            globe_texture(maps)
        else:
            region = Region.around(stage.centre)
            lights = lights_of(stage, region, _LIGHT_STEP_PER_DEG * SNAP_DEG)
            lit_surface(region, maps, lights if stage.solution.has_time else ILLUSTRATIVE)

    _AHEAD.append(_BAKERS.submit(bake))


def _wait_for_baking() -> None:
    while _AHEAD:
        _AHEAD.pop().exception()
