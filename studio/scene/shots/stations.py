"""The shot in which the cameras' sight-lines rise from the ground and meet on the path."""

import numpy as np

from studio.astro import earth
from studio.scene.camera import View
from studio.scene.film import Caption, Keyframe, Pose, Shot
from studio.scene.recipe import EARTH_SCENERY, Recipe, fading, throughout
from studio.scene.shots.flight import FLIGHT_END
from studio.scene.viewfinder import Subject, Viewfinder

_SHOT = Shot(
    kind="stations",
    length_s=9,
    event_span=(-0.06, 1.35),
    keyframes=(
        Keyframe(at=0, pose=FLIGHT_END),
        Keyframe(at=0.3, pose=Pose(subject="stations", turn_deg=-5, zoom=0.97)),
        Keyframe(at=1, pose=Pose(subject="stations", turn_deg=7)),
    ),
    cues=(
        *EARTH_SCENERY,
        *throughout("site", "path", "sight_lines", "planes"),
        *fading("stations", start=0.05, out_s=0),
        *fading("scale", start=0.3, out_s=0),
    ),
    captions=(
        Caption(
            heading="{cameras}, one path",
            text="Each camera’s {measured} sight-lines sweep out a plane.\nThe planes meet where the fireball flew.",
        ),
    ),
)


def _stations(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The view is from where the planes open widest, without straying far from the side-on view."""
    if not finder.stage.stations:
        return finder.path_view
    sites, path = np.array([station.position for station in finder.stage.stations]), finder.stage.path.position_ecef_km
    points = np.vstack([sites, path[::24], finder.stage.ground_track[::60], finder.band_points])
    box = (0.14, 0.25, 0.86, 0.82)

    def appeal(turn_deg: float) -> float:
        camera = finder.rigs["earth"].camera(finder.fit("earth", points, finder.side_on_deg + turn_deg, 24, box))
        begin, end, *seen = camera.project(np.vstack([path[[0, -1]], sites]), (finder.aspect, 1))[0]
        along, out = end - begin, np.array(seen) - begin
        areas = np.abs(along[0] * out[:, 1] - along[1] * out[:, 0])
        end_on = np.cos(np.radians(finder.side_on_deg + turn_deg - finder.stage.path.azimuth_and_slope_deg[0])) ** 2
        return float(np.log(areas + 0.01).mean() - abs(turn_deg) / 110 - end_on**2)

    return finder.over_the_horizon(points, finder.side_on_deg + max(range(-75, 76, 15), key=appeal), box)


def _one_station(finder: Viewfinder, name: str, event_time_s: float) -> View:
    """The path is seen past the station whose ID is `name`."""
    stage = finder.stage
    if (station := next((mark for mark in stage.stations if mark.id == name), None)) is None:
        return finder.path_view
    toward = stage.path.position_ecef_km.mean(axis=0) - station.position
    azimuth = earth.to_azimuth_altitude(toward, finder.rigs["earth"].level_axes(station.position))[0]
    points = np.vstack([station.position, stage.path.position_ecef_km[::20]])
    return finder.fit("earth", points, float(azimuth) + 35, 20, (0.15, 0.24, 0.85, 0.8))


RECIPE = Recipe(
    shot=_SHOT,
    title="Stations",
    about="The cameras’ sight-lines meet on the path",
    picture="Coloured fans of sight-lines rise from the cameras and meet along the fireball’s path.",
    best_moment=0.85,
    kit_place=2,
    suits=lambda event: bool(event.sightings),
    subjects={
        "stations": Subject(_stations, title="All the stations", menu_place=4),
        "station": Subject(_one_station),
    },
)
