"""Marks from what people type and from their tables, for the editor, the options and the Python interface."""

from pathlib import Path

import numpy as np

from studio.astro import earth
from studio.astro.gazetteer import towns
from studio.astro.vectors import norm
from studio.formats import places
from studio.formats.finds import read_finds
from studio.scene.film import Film
from studio.scene.marks.edits import add_mark
from studio.scene.places import coordinates
from studio.scene.speaker import Speaker
from studio.scene.stage import Stage
from studio.scene.story.marks import LONGEST_TEXT, GroundPoint, Mark

_KM_A_DEGREE, _TOWN_WITHIN_KM = 111.2, 0.5
_STEPS_DEG = (1, 0.1, 1 / 60, 0.01, 0.001, 1 / 3600, 0.0001)
_FAR_KM, _SAME_TOWN_KM = 300, 5


def _within_km(place: places.TypedPlace) -> float:
    """Half of the last digit that was typed. A town is a place only to the nearest kilometre."""
    angles = np.array(place[:2])
    step = next((step for step in _STEPS_DEG if np.allclose(angles / step, np.round(angles / step), 0, 1e-5)), 1e-4)
    return max(step * _KM_A_DEGREE / 2, _TOWN_WITHIN_KM * bool(place.name))


def ground_point(text: str, stage: Stage) -> tuple[GroundPoint, str]:
    """The place that a text gives, and its name if it has one."""
    place = places.place(text, stage.centre)
    return GroundPoint(lat_deg=place.lat_deg, lon_deg=place.lon_deg, within_km=_within_km(place)), place.name


def pin(text: str, stage: Stage, say: Speaker) -> Mark:
    """The pin for 'PLACE' or 'PLACE=LABEL'. Without a label it has its town's name, or its coordinates."""
    where, is_labelled, label = text.partition("=")
    point, name = ground_point(where, stage)
    label = label.strip() if is_labelled else name or coordinates(point.lat_deg, point.lon_deg, say, 2)
    return Mark(kind="pin", at=point, text=label[:LONGEST_TEXT])


def bears_its_towns_name(mark: Mark) -> bool:
    if mark.kind != "pin" or not isinstance(mark.at, GroundPoint):
        return False
    place_km = earth.to_ecef_km(mark.at.lat_deg, mark.at.lon_deg)
    return bool(towns().within(place_km, _SAME_TOWN_KM, mark.text.casefold()))


def finds(path: Path, stage: Stage) -> tuple[Mark, list[str], list[str]]:
    """The mark for a table of finds, the sentences that account for the table, and warnings."""
    found, account = read_finds(path)
    places_km = earth.to_ecef_km([find.lat_deg for find in found], [find.lon_deg for find in found])
    far = int((norm(places_km - stage.ground_track[-1]) > _FAR_KM).sum())
    warnings = [f"{count:,} of its rows are left out. {reason}" for reason, count in account.left_out.items()]
    warnings += [
        f"{far:,} of its finds are over {_FAR_KM} km from the end of the path. "
        "Check that west and south are negative, and that the columns are not swapped"
    ] * bool(far)
    told = [f"{path.name}: {warning}." for warning in (*warnings, *account.ledger.warnings)]
    return Mark(kind="finds", finds=found), account.sentences(), told


def with_pin(film: Film, text: str, stage: Stage) -> Film:
    return add_mark(film, pin(text, stage, Speaker(film.look.audience)))


def with_finds(film: Film, path: Path, stage: Stage) -> tuple[Film, list[str]]:
    """The film with a table's finds, and what its user should be warned of."""
    mark, _, warnings = finds(path, stage)
    return add_mark(film, mark), warnings
