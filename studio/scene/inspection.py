"""Looking at the evidence in 3D. These views are for the person checking, and are never part of the film."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from studio.astro.earth import ellipsoid_height_km, horizon_axes_at
from studio.astro.vectors import angle_deg, norm, unit
from studio.record import Record
from studio.scene.camera import Camera
from studio.scene.film import LAYERS, ORBIT_LAYERS, Layer
from studio.scene.readouts import fall_notes
from studio.scene.stage import StationMark
from studio.scene.state import State
from studio.scene.words import words_for

_EYE_ABOVE_ELLIPSOID_KM = 0.03
_FIELDS_DEG = (14.0, 110.0)


class Inspection(Record):
    layers: tuple[Layer, ...] = ()
    exaggeration: float = Field(default=1.0, ge=1, le=1000)
    picked: tuple[str, int] | None = None
    from_station: str | None = None


def _camera_at(station: StationMark) -> Camera:
    """A camera at the station, which is level and just wide enough for the station's track."""
    up, rays = horizon_axes_at(station.position)[2], unit(station.tips[station.inliers] - station.position)
    eye = station.position + up * max(_EYE_ABOVE_ELLIPSOID_KM - float(ellipsoid_height_km(station.position)), 0)
    forward = unit(rays[0] + rays[-1])
    right = unit(np.cross(forward, up + 1e-6))
    field_deg = np.clip(3.2 * angle_deg(rays, forward).max(), *_FIELDS_DEG)
    axes, focal = np.array([right, np.cross(forward, right), forward]), 0.5 / np.tan(np.radians(field_deg / 2))
    return Camera("earth", eye, axes, float(norm(station.tips - eye).mean()), (0.0, 0.0), float(focal))


def inspected(state: State, inspection: Inspection) -> State:
    if inspection == Inspection() or state.camera.space == "sky" or not state.stage.solution.has_path:
        return state
    stage, opacity, notes = state.stage, dict(state.opacity), [*state.notes]
    if station := next((mark for mark in stage.stations if mark.id == inspection.from_station), None):
        opacity = dict.fromkeys(LAYERS, 0.0) | dict.fromkeys(
            ("atmosphere", "stars", "misses", "tube", "labels", "path"), 1.0
        )
        state = replace(
            state,
            camera=_camera_at(station),
            event_time_s=3 * stage.path.duration_s,
            look=state.look.but(layers=(state.look.layer("path").but(size=0.3, visible=True),), earth_style="lit"),
            captions=(),
            cued=frozenset(("readouts",)),
            only_station=station.id,
            fading_out=None,
            showing=None,
        )
        notes = [f"From {station.name}: its measured points, the fitted path and the stars"]
    if inspection.layers or inspection.picked:  # the fans step back, so that the evidence stands out
        opacity |= {"planes": 0.3 * opacity["planes"], "sight_lines": 0.3 * opacity["sight_lines"]}
    for layer in inspection.layers:
        opacity[layer] = float((layer in ORBIT_LAYERS) == (state.camera.space == "sun"))
    if opacity["misses"] or opacity["tube"]:
        scale = f"exaggerated {inspection.exaggeration:g}×" if inspection.exaggeration > 1 else "to scale"
        notes.append(
            f"Misses and the path’s error ({'maximum' if stage.solution.has_worst_cases else '2σ'}) are {scale}"
        )
    notes += fall_notes(words_for(stage, state.look.audience)) if opacity["fall_line"] else ()
    notes += ["Faint orbits: others that the errors allow"] if opacity["bundle"] else []
    shown = replace(
        state,
        opacity=opacity,
        notes=tuple(dict.fromkeys(notes)),
        exaggeration=inspection.exaggeration,
        picked=inspection.picked,
    )
    return replace(shown, samples=()) if station else shown
