"""What lies under a pointer, for placing marks and choosing them."""

import numpy as np

from studio.astro import earth
from studio.astro.vectors import Array, interpolate, norm
from studio.scene.marks.geometry import position_ecef_km
from studio.scene.marks.sketch import sketch_of
from studio.scene.state import State
from studio.scene.story.marks import GroundPoint, Mark, MarkKind, PathPoint, Point

Size = tuple[float, float]
_RADII_KM = np.array([earth.EQUATOR_KM, earth.EQUATOR_KM, earth.POLE_KM])
_LEVELS_KM = np.linspace(9.5, -0.7, 52)
"""All ground lies between these heights above the ellipsoid."""
_PARTS = np.linspace(0, 1, 1001)
_SNAP_PX, _END_SNAP_PX, _AIM_PX = 10, 5, 2


def _terrain_hit(state: State, ray: Array) -> Array | None:
    """Where a ray first passes under the terrain. It is tried where it sinks through each of a stack of heights."""
    camera, radii = state.camera, _RADII_KM + _LEVELS_KM[:, None]
    eye, step = camera.position / radii, ray / radii
    toward, squared = (eye * step).sum(axis=1), (step * step).sum(axis=1)
    square = toward**2 - squared * ((eye * eye).sum(axis=1) - 1)
    depths = (-toward - np.sqrt(np.maximum(square, 0))) / squared
    points = camera.position + depths[(square > 0) & (depths > 0), None] * ray
    above_km = norm(points) - norm(state.stage.on_the_ground(points))
    if not (above_km <= 0).any():
        return None
    under = int(np.argmax(above_km <= 0))
    crossing = [under, max(under - 1, 0)]
    return interpolate(0.0, above_km[crossing], points[crossing])


def ground_under(state: State, pixel: Array, size: Size) -> GroundPoint | None:
    """The place on the terrain, which is known as well as a hand can aim."""
    if state.camera.space != "earth" or (hit := _terrain_hit(state, ray := state.camera.ray(pixel, size))) is None:
        return None
    slant = max(abs(float(ray @ hit / (norm(ray) * norm(hit)))), 0.05)
    pixel_km = float(norm(hit - state.camera.position)) / (state.camera.focal * min(size)) / slant
    lat_deg, lon_deg, _ = (round(float(part), 5) for part in earth.to_geodetic(hit))
    return GroundPoint(lat_deg=lat_deg, lon_deg=lon_deg, within_km=min(max(round(_AIM_PX * pixel_km, 3), 0.005), 1000))


def path_pixels(state: State, size: Size) -> tuple[Array, Array]:
    """The pixels of the whole path at even steps of time, and how visible each is."""
    return state.camera.project(state.stage.path.position_at(_PARTS * state.stage.path.duration_s), size)


def path_under(state: State, pixel: Array, size: Size, reach_px: float) -> PathPoint | None:
    """The nearest point of the path within reach. Its ends draw the pointer to them."""
    pixels, visible = path_pixels(state, size)
    apart = np.where(visible > 0, norm(pixels - pixel), np.inf)
    if state.camera.space != "earth" or not state.stage.solution.has_path or not apart.min() < reach_px:
        return None
    apart[[0, -1]] -= _END_SNAP_PX / 2
    return PathPoint(part=round(float(_PARTS[np.argmin(apart)]), 3))


def point_under(kind: MarkKind, state: State, pixel: Array, size: Size, note_reach_px: float = np.inf) -> Point | None:
    """A pin goes on the ground and a note on the path. Other marks take the path if it is close, or else the ground."""
    if kind == "note":
        return path_under(state, pixel, size, note_reach_px)
    on_path = None if kind == "pin" else path_under(state, pixel, size, _SNAP_PX)
    return on_path or ground_under(state, pixel, size)


def handles(mark: Mark, state: State, size: Size) -> dict[str, Array]:
    """The pixels by which a mark's ends are dragged, by the name of the field that each sets."""
    ends = dict(zip(("at", "start"), mark.points[::-1], strict=False)) if state.camera.space == "earth" else {}
    seen = {field: state.camera.project(position_ecef_km(point, state.stage), size) for field, point in ends.items()}
    return {field: pixel for field, (pixel, visible) in seen.items() if visible > 0}


def mark_under(state: State, pixel: Array, size: Size, reach_px: float) -> int | None:
    """The index of the nearest mark on show within reach. A pin wins over the finds about it."""
    found = []
    for index, mark in enumerate(state.look.marks if state.camera.space == "earth" else ()):
        sketch = sketch_of(mark, state, size)
        if sketch.shown > 0.1:
            body, steps = sketch.body, np.arange(len(sketch.body), dtype=float)
            body = body if mark.finds else interpolate(np.linspace(0, steps[-1], 8 * len(steps)), steps, body)
            if (apart := float(norm(body - pixel).min())) <= reach_px * max(sketch.scale, 1):
                found.append((mark.kind not in ("pin", "note"), apart, index))
    return min(found)[2] if found else None
