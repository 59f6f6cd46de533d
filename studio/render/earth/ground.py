"""The passes that draw the Earth and its air for one frame, with the values that their shaders need."""

from typing import Any

import numpy as np

from studio.astro.earth import EQUATOR_KM
from studio.astro.vectors import norm, unit
from studio.render.batch import Batch, clip_uniforms
from studio.render.earth import flash
from studio.render.earth.globe import GLOBE_SIZE
from studio.render.earth.ground_mesh import EDGE_PX, Mesh, mesh_for, triangles_of
from studio.render.earth.lighting import moon_of
from studio.render.earth.region import CORE, FADE, REACH, SCALE
from studio.render.earth.sheets import Sheet
from studio.render.earth.store import GroundStore, is_timeless, style_of
from studio.render.event.shine import light_colour
from studio.scene.camera import FOCAL, TO_UNIT_SPHERE
from studio.scene.easing import smoothstep
from studio.scene.state import State

_AIR_SCALE_KM = 8.0
_NO_SUNLIGHT, _NO_LAMPS = -0.091, 0.351
"""Sines of the Sun's altitude, just beyond where `day` begins and ends in ground.vert."""
_HOLDING, _ADAPTS = 5.0, 0.8
"""How hard pale ground is held back at night, and the share of that which follows the region rather than the pixel."""
_SHAPING_KM = (0.08, 0.2)
"""The fireball begins to shade slopes as its strength, times the land's ruggedness, rises between these."""
_DIMMING, _TIMELESS_DIMMING = 0.3, 0.72
_LEVEL_STEP = 4
"""Up to Full HD and without a GPU, one mipmap gives way to the next so many times as fast as usual."""


def _closeness(state: State) -> float:
    """1 for a camera that looks at the region, and 0 for one that looks at the globe."""
    height_km = (float(norm(state.camera.position * TO_UNIT_SPHERE)) - 1) * EQUATOR_KM
    return float(np.interp(np.log(max(height_km, 1)), np.log([500, 6000]), [1, 0]))


def _flash_uniforms(state: State) -> dict[str, Any]:
    head = state.stage.path.position_at(state.event_time_s) * TO_UNIT_SPHERE
    height = max(float(norm(head)) - 1, 1e-3)
    lux = flash.lux_at(state, height * EQUATOR_KM)
    return {
        "flashPosition": head,
        "flashHeight": height,
        "flashStrength": (flash.on_dark_ground(lux), flash.beside_daylight(lux)),
        "flashFallOff": flash.fall_off(lux),
        "flashColour": light_colour(state),
    }


def _vertex_uniforms(state: State, size: tuple[int, int]) -> dict[str, Any]:
    camera, stage, style = state.camera, state.stage, style_of(state)
    eye = camera.position * TO_UNIT_SPHERE
    height_km = max((float(norm(eye)) - 1) * EQUATOR_KM, 1e-3)
    limb_km = np.sqrt(height_km * (height_km + 2 * EQUATOR_KM))
    air = (
        state.opacity["atmosphere"] * state.look.layer("atmosphere").size * (0.35 if state.look.theme == "light" else 1)
    )
    closeness = _closeness(state)
    moon, moon_strength = moon_of(stage)
    return {
        "eye": eye,
        **clip_uniforms(camera, size, camera.axes / TO_UNIT_SPHERE),
        "edgeKm": 0.95 * EDGE_PX * limb_km / (camera.focal * min(size)),
        "sun": state.sun_direction if style == "lit" else unit(stage.axes[2] + 2 * unit(eye)),
        "sunLift": stage.sun_lift * (style == "lit" and "horizon" not in state.cued) * closeness,
        "moon": (*moon, moon_strength),
        "daylight": style != "map",
        # Close up, daylit ground is held down so that the fireball stays the brightest thing.
        "exposure": 1 - (_TIMELESS_DIMMING if is_timeless(state) else _DIMMING) * closeness,
        "air": air,
        # From afar the true air is thinner than a pixel, so it is kept a few pixels deep.
        "airScaleKm": float(np.hypot(_AIR_SCALE_KM, 1.7 * limb_km / (FOCAL * 1080))),
        "airAboveEye": np.exp(-height_km / _AIR_SCALE_KM),
        "airglow": min(air, 1) * (style == "lit") * np.interp(height_km, [110, 150, 2000, 6000], [0, 1, 1, 0]),
        "airglowKm": 5.0,
        "pixelAngle": 1 / (camera.focal * min(size)),
        **_flash_uniforms(state),
    }


def _stretches(mesh: Mesh) -> list[tuple[int, int, np.ndarray]]:
    """The land's cells in groups, each with the coarser and the finer of the sheets that it blends. 0 is the globe."""
    depth = np.sum(mesh.shares, axis=0)[mesh.land]
    coarser = np.floor(depth.min(axis=1) + 1e-6).astype(int)
    kind = 2 * coarser + (depth.max(axis=1) > coarser + 1e-6)
    return [(int(k) // 2, (int(k) + 1) // 2, mesh.land[kind == k]) for k in np.unique(kind)]


def _sheet_uniforms(name: str, sheet: Sheet | None) -> tuple[dict[str, Any], dict[str, Any]]:
    """Where the `coarse` or the `fine` texture lies, for the vertex and the fragment shader. None is the globe."""
    if sheet is None:
        return {f"{name}Texels": (0, 0, 1e9, 2 * np.pi / GLOBE_SIZE[0])}, {f"{name}Placing": (0, 0, 0, 0)}
    region = sheet.region
    middle_and_core = (*region.offset, (CORE * region.extent) ** 2)
    vertex = {f"{name}Texels": (*middle_and_core, region.finest_m / 1000 / EQUATOR_KM)}
    return vertex, {f"{name}Placing": (*middle_and_core, SCALE)}


def _light_words(state: State, sun_height: np.ndarray, flashes: tuple[float, float]) -> list[str]:
    """The lights that fall on a stretch of ground, given the sines of the Sun's altitude there."""
    is_sunlit, is_dim = sun_height.max() > _NO_SUNLIGHT, sun_height.min() < _NO_LAMPS
    words = ["MAP"] if style_of(state) == "map" else ["DAY"] * int(is_sunlit) + ["NIGHT"] * int(is_dim)
    return words + ["FLASH"] * (flashes[0 if is_dim else 1] > 0)


def ground_batches(state: State, size: tuple[int, int], store: GroundStore, has_gpu: bool) -> list[Batch]:
    """The air above the horizon, and then the ground from far to near."""
    sheets, vertex, adapted = store.sheets_for(state), _vertex_uniforms(state, size), _ADAPTS * _closeness(state)
    patches = [store.patch(state, sheet.region) for sheet in sheets]
    heights = [(patch.heights, sheet.strength) for patch, sheet in zip(patches, sheets, strict=True)]
    mesh = mesh_for(state.camera, size, heights, vertex["airScaleKm"])
    sun_height = unit(vertex["eye"] + mesh.points) @ vertex["sun"] + vertex["sunLift"]
    vertex |= {"regionEast": sheets[0].region.axes[0], "regionNorth": sheets[0].region.axes[1]}
    # Slopes cost a second texture, so the fireball shades them only where that would be seen.
    by_day = bool(sun_height[mesh.land].min() > _NO_LAMPS)
    shaping = vertex["flashStrength"][by_day] * patches[0].heights.ruggedness_km
    fragment = {
        "flashTint": vertex["flashColour"],
        "adaptation": (1 + _HOLDING * adapted * patches[0].paleness, _HOLDING * (1 - adapted)),
        "levelStep": 1 if has_gpu or min(size) > 1080 else _LEVEL_STEP,
        "slopesShare": float(smoothstep(*_SHAPING_KM, shaping)),
    }

    def batch(name: str, words: list[str], cells: np.ndarray, coarser: int, finer: int) -> Batch:
        (coarse_vertex, coarse_fragment), (fine_vertex, fine_fragment) = (
            _sheet_uniforms(key, sheets[number - 1] if number else None)
            for key, number in (("coarse", coarser), ("fine", finer))
        )
        region, strength = sheets[finer - 1]
        share = {"fineShare": (*region.offset, REACH * region.extent, FADE * region.extent), "fineStrength": strength}
        textures = {}
        for key, number in {"coarse": coarser, **({"fine": finer} if finer > coarser else {})}.items():
            if "SKY" not in words:
                words = [*words, key.upper() if number else "GLOBE"]
                textures[key] = patches[number - 1].colours if number else store.globe(state)
                textures |= {f"{key}Slopes": patches[number - 1].slopes} if "SLOPES" in words else {}
        own_fragment = fragment | coarse_fragment | fine_fragment | {"slopesCoarser": coarser == 1}
        own_vertex = vertex | coarse_vertex | fine_vertex | share
        return Batch(
            name, " ".join(words), mesh.points, mesh.sites, triangles_of(cells), own_vertex, own_fragment, textures
        )

    batches = [batch("air", ["SKY"], mesh.sky, 0, 0)]
    for coarser, finer, cells in _stretches(mesh):
        words = _light_words(state, sun_height[cells], vertex["flashStrength"]) + ["GPU"] * has_gpu
        words += ["SLOPES"] * ("FLASH" in words and coarser > 0 and fragment["slopesShare"] > 0)
        batches.append(batch(f"ground {coarser} {finer}", words, cells, coarser, finer))
    return batches
