"""The shot that flies alongside the fireball, as it sinks through well-known heights."""

import numpy as np

from studio.scene.camera import View
from studio.scene.film import Caption, Keyframe, Pose, Shot
from studio.scene.recipe import EARTH_SCENERY, Recipe, fading, throughout
from studio.scene.viewfinder import Subject, Viewfinder

_DISTANCE_KM, _BAND_SIGMAS_AWAY = 135.0, 9
"""The camera keeps so far from the head, or far enough to see the whole width of a rough path's band."""

_SHOT = Shot(
    kind="chase",
    length_s=11,
    transition="dissolve",
    event_span=(-0.04, 1.12),
    keyframes=(
        Keyframe(at=0, pose=Pose(subject="chase", turn_deg=-8)),
        Keyframe(at=1, pose=Pose(subject="chase", turn_deg=8)),
    ),
    cues=(*EARTH_SCENERY, *throughout("path", "heights"), *fading("readouts", "charts")),
    captions=(Caption(heading="Alongside the fireball", text="From {begin_height} to {end_height} in {duration}."),),
)


def _alongside(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The camera is nearly level with the head, so that the head is seen to sink through the marks."""
    path = finder.stage.path
    head = path.position_at(event_time_s)
    lead = 0.1 * np.sign(np.sin(np.radians(path.azimuth_and_slope_deg[0] - finder.side_on_deg)))
    high = float(np.interp(event_time_s, path.time_s, path.height_msl_km))
    band_km = _BAND_SIGMAS_AWAY * finder.stage.spread.widest_sigma_km if finder.stage.is_rough else 0
    distance_km = max(_DISTANCE_KM, band_km)
    return View(
        head, finder.side_on_deg, 4.5, distance_km, (float(lead) * min(finder.aspect - 0.5, 1), 0.06 - high / 700)
    )


RECIPE = Recipe(
    shot=_SHOT,
    title="Chase",
    about="Alongside it, through well-known heights",
    picture="The fireball from alongside, among lines that mark well-known heights.",
    best_moment=0.68,
    kit_place=7,
    subjects={"chase": Subject(_alongside, moves=True, title="Alongside it", menu_place=3)},
)
