"""A mark as the subject of a keyframe.

The subject is 'mark:ID:POINTS'. It carries the mark's points, as 'LAT,LON' or as a part of the flight with semicolons
between, since a view is found from the event alone. Moving the mark writes them again.
"""

import numpy as np

from studio.scene.camera import View
from studio.scene.film import Film
from studio.scene.marks.geometry import position_ecef_km
from studio.scene.story.marks import GroundPoint, Mark, PathPoint, Point
from studio.scene.viewfinder import Subject, Viewfinder, ring

KIND_NAMES = {"pin": "Pin", "note": "Note", "arrow": "Arrow", "distance": "Distance", "finds": "Meteorite finds"}
_BOX = (0.2, 0.32, 0.8, 0.76)
_ELEVATION_DEG = 35
_ROOM_ABOUT_ONE_KM, _ROOM_ABOUT_SEVERAL_KM = 12.0, 1.5


def name_of(mark: Mark) -> str:
    """What the editor calls a mark."""
    text = " ".join(mark.text.split())
    return f"{KIND_NAMES[mark.kind]}: {text[:40]}{'…' * (len(text) > 40)}" if text else KIND_NAMES[mark.kind]


def _outermost(mark: Mark) -> list[Point]:
    lats, lons = np.array([(find.lat_deg, find.lon_deg) for find in mark.finds]).T
    east = (lons - lons[0] + 180) % 360
    indices = dict.fromkeys((lats.argmin(), lats.argmax(), east.argmin(), east.argmax()))
    return [GroundPoint(lat_deg=lats[index], lon_deg=lons[index]) for index in indices]


def subject_of(mark: Mark) -> str:
    written = (
        f"{point.lat_deg:.5f},{point.lon_deg:.5f}" if isinstance(point, GroundPoint) else f"{point.part:.4f}"
        for point in mark.points or _outermost(mark)
    )
    return f"mark:{mark.id}:{';'.join(written)}"


def mark_subjects(film: Film) -> dict[str, str]:
    """The marks that a keyframe can follow, with names for a menu."""
    return {subject_of(mark): name_of(mark) for mark in film.look.marks}


def _point(text: str) -> Point:
    lat, comma, lon = text.partition(",")
    return GroundPoint(lat_deg=float(lat), lon_deg=float(lon)) if comma else PathPoint(part=float(text))


def _view(finder: Viewfinder, name: str, event_time_s: float) -> View:
    try:
        points = [_point(text) for text in name.partition(":")[2].split(";")[:4]]
    except ValueError:
        return finder.path_view
    places = np.array([position_ecef_km(point, finder.stage) for point in points])
    room = ring(_ROOM_ABOUT_ONE_KM if len(places) == 1 else _ROOM_ABOUT_SEVERAL_KM)[::3]
    around = places[:, None] + room @ finder.rigs["earth"].level_axes(places[0])
    return finder.fit("earth", around.reshape(-1, 3), finder.side_on_deg, _ELEVATION_DEG, _BOX)


MARK_SUBJECTS = {"mark": Subject(_view)}
