"""Moving a view with a pointer, and finding what lies under one. The horizon stays level by construction."""

from dataclasses import replace

import numpy as np

from studio.astro.earth import EQUATOR_KM
from studio.astro.ephemeris import PLANETS, planet_state
from studio.astro.time import DAY_S
from studio.astro.vectors import Array, norm, unit
from studio.scene.camera import TO_UNIT_SPHERE, Camera, Rig, View
from studio.scene.state import State

Size = tuple[float, float]
GLOBE_FROM_KM = 6000.0
"""From this far the Earth reads as a ball, and a drag should spin it."""
_DISTANCES = {"earth": (4.0, 150_000.0), "sun": (0.05, 150.0)}
_HIGHEST_TARGET_KM = 200.0
_DEGREES_A_FRAME = 160.0


def orbit(rig: Rig, view: View, moved_px: Array, size: Size) -> View:
    turn, tilt = moved_px * _DEGREES_A_FRAME / min(size)
    if view.standing:  # the sky follows the pointer
        turn, tilt = -np.degrees(moved_px / (rig.camera(view).focal * min(size))) / [1, 0.6]
    elevation = float(np.clip(view.elevation_deg + 0.6 * tilt, -90, 90))
    return rig.above_ground(replace(view, azimuth_deg=float(view.azimuth_deg + turn), elevation_deg=elevation))


def pan(rig: Rig, view: View, from_px: Array, to_px: Array, size: Size) -> View:
    """Slide sideways and ahead, so that the ground under the pointer follows it."""
    if view.standing:
        return orbit(rig, view, to_px - from_px, size)
    camera = rig.camera(view)
    anchor = _surface_under(camera, from_px, size)
    anchor = view.target if anchor is None else anchor
    return _bring(rig, view, anchor, camera.project(anchor, size)[0] + to_px - from_px, size)


def zoom(rig: Rig, view: View, at_px: Array, factor: float, size: Size) -> View:
    """Scale the distance, and keep what is under the pointer there."""
    if view.standing:
        return rig.above_ground(replace(view, distance=view.distance * factor))
    camera = rig.camera(view)
    scale = float(np.clip(view.distance * factor, *_DISTANCES[rig.space])) / view.distance
    surface = _surface_under(camera, at_px, size)
    anchor = camera.position + view.distance * camera.ray(at_px, size) if surface is None else surface
    target = anchor + (view.target - anchor) * scale
    if rig.space == "earth":
        radius = float(norm(target * TO_UNIT_SPHERE))
        target = target * np.clip(radius, 1, 1 + _HIGHEST_TARGET_KM / EQUATOR_KM) / radius
    closer = rig.above_ground(replace(view, target=target, distance=view.distance * scale))
    return closer if surface is None else _bring(rig, closer, surface, at_px, size)


def _surface_under(camera: Camera, pixel: Array, size: Size) -> Array | None:
    """The ground or the ecliptic, unless it is so far off that it would make a wild handle."""
    ray = camera.ray(pixel, size)
    if camera.space == "sun":
        depth = -camera.position[2] / ray[2] if ray[2] else -1.0
    else:
        eye, step = camera.position * TO_UNIT_SPHERE, ray * TO_UNIT_SPHERE
        square = (eye @ step) ** 2 - (step @ step) * (eye @ eye - 1)
        depth = (-eye @ step - np.sqrt(square)) / (step @ step) if square > 0 else -1.0
    return camera.position + depth * ray if 0 < depth < 4 * camera.distance else None


def _bring(rig: Rig, view: View, point: Array, to_px: Array, size: Size) -> View:
    """Newton's method on the two level directions."""

    def slid(start: View, by: Array) -> View:
        target = start.target + by @ rig.facing_axes(start)[:2]
        if rig.space == "earth":
            target *= norm(start.target * TO_UNIT_SPHERE) / norm(target * TO_UNIT_SPHERE)
        return replace(start, target=target)

    def miss(trial: View) -> Array:
        return rig.camera(trial).project(point, size)[0] - to_px

    reach = min(view.distance, EQUATOR_KM / 3) / 2
    for _ in range(3):
        now = miss(view)
        slopes = np.array([miss(slid(view, 1e-3 * reach * way)) - now for way in np.eye(2)]).T / (1e-3 * reach)
        step = -np.linalg.lstsq(slopes, now, rcond=0.02)[0].astype(float)
        view = slid(view, unit(step) * min(float(norm(step)), reach))
    return view


def pickable(state: State) -> dict[str, Array]:
    """The things on show that can be selected, as subjects with their points."""
    stage, shows = state.stage, state.opacity
    if state.shot.setting == "flat":
        return {}
    if state.camera.space == "sun":
        days = stage.tt_days + state.event_time_s / DAY_S
        things = {f"planet:{name}": planet_state(name, days)[0][None] for name in PLANETS if shows["planets"]}
        return things | ({"orbit": stage.orbit.outline_au} if stage.orbit and shows["orbit"] else {})
    things = {f"station:{station.id}": station.position[None] for station in stage.stations if shows["stations"]}
    flown = stage.path.position_ecef_km[stage.path.time_s <= state.event_time_s]
    return things | ({"path": flown} if len(flown) and shows["path"] else {})


def pick(state: State, pixel: Array, size: Size, reach_px: float) -> str | None:
    """The nearest thing within reach. A marker wins over a line that runs through it."""
    found = []
    for subject, points in pickable(state).items():
        pixels, visible = state.camera.project(points, size)
        distance = float(np.min(norm(pixels - pixel), where=visible > 0, initial=np.inf))
        if distance <= reach_px:
            found.append((":" not in subject, distance, subject))
    return min(found)[2] if found else None
