"""What switching a station off or on did to the solution."""

from dataclasses import dataclass
from functools import reduce
from operator import getitem
from typing import Any

from PySide6.QtCore import QObject, Signal

from studio.astro.vectors import angle_deg, from_angles, norm
from studio.editor.state.document import Document
from studio.formats.summary import with_error
from studio.scene.stage import Stage

_PLACE = (("latitude", "lat_deg", "°"), ("longitude", "lon_deg", "°"), ("height", "height_km", " km"))
_PARTS = {
    "Radiant": ("radiant.apparent", (("RA", "ra_deg", "°"), ("Dec", "dec_deg", "°"))),
    "Speed": ("trajectory", (("on entry", "entry_speed_km_s", " km/s"),)),
    "Beginning": ("trajectory.begin", _PLACE),
    "End": ("trajectory.end", _PLACE),
    "Orbit": ("orbit", (("a", "a_au", " au"), ("e", "e", ""), ("q", "q_au", " au"), ("i", "i_deg", "°"))),
}
"""Where each part is in a solution's document, with the name, the key and the unit of each of its values."""


@dataclass(frozen=True)
class Shift:
    """One value, before and after."""

    part: str
    name: str
    before: str
    after: str
    errors: float | None
    """The change as a multiple of the larger of the two errors, if both values are known."""


@dataclass(frozen=True)
class Change:
    cause: str
    shifts: tuple[Shift, ...]
    moves: str
    """How far the main things moved, as a clause."""
    notable_errors: int
    """A change of more than so many errors is more than chance would give."""

    def is_notable(self, shift: Shift) -> bool:
        return shift.errors is not None and shift.errors > self.notable_errors

    @property
    def summary(self) -> str:
        parts = list(dict.fromkeys(shift.part.lower() for shift in self.shifts if self.is_notable(shift)))
        bound = "twice the errors" if self.notable_errors == 2 else "the errors"
        verdict = f"Changed by more than {bound}: {', '.join(parts)}." if parts else f"All is within {bound}."
        return f"{self.cause}, {self.moves}. {verdict}"


def _errors(before: dict[str, Any], after: dict[str, Any], key: str) -> float | None:
    sigma = max(before[f"{key}_sigma"] or 0, after[f"{key}_sigma"] or 0)
    if before[key] is None or after[key] is None or not sigma:
        return None
    difference = after[key] - before[key]
    return abs((difference + 180) % 360 - 180 if key.endswith("_deg") else difference) / sigma


def _distance(km: float) -> str:
    return f"{km:.1f} km" if km >= 1 else f"{km * 1000:.0f} m"


def change_between(before: Stage, after: Stage, cause: str) -> Change:
    old, new, shifts = before.solution.to_dict(), after.solution.to_dict(), []
    for part, (where, values) in _PARTS.items():
        was, now = (reduce(getitem, where.split("."), result) for result in (old, new))
        shifts += [
            Shift(part, name, with_error(was, key, unit), with_error(now, key, unit), _errors(was, now, key))
            for name, key, unit in values
        ]
    radiants = (result["radiant"]["apparent"] for result in (old, new))
    turn_deg = angle_deg(*(from_angles(radiant["ra_deg"], radiant["dec_deg"]) for radiant in radiants))
    first, second = before.solution.trajectory, after.solution.trajectory
    begin_km, end_km = norm(first.position_ecef_km[[0, -1]] - second.position_ecef_km[[0, -1]])
    moves = (
        f"the radiant moved {turn_deg:.2f}°, the beginning {_distance(begin_km)} and the end {_distance(end_km)}, "
        f"and the speed changed by {second.entry_speed_km_s - first.entry_speed_km_s:+z.2f} km/s"
    )
    return Change(cause, tuple(shifts), moves, 1 if after.solution.has_worst_cases else 2)


class StationWatch(QObject):
    """It holds the last such change for as long as the solution is the one that came of it."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._stage: Stage | None = None
        self.change: Change | None = None
        document.changed.connect(self._look)

    def _look(self) -> None:
        before, self._stage = self._stage, self._document.stage
        after, change = self._stage, self.change
        are_from_cameras = all(stage and stage.solution.basis == "cameras" for stage in (before, after))
        if before is None or after is None or self._document.problem or not are_from_cameras:
            change = None
        elif before.solution.trajectory is not after.solution.trajectory:
            cause = _cause(before, after)
            change = change_between(before, after, cause) if cause else None
        if change is not self.change:
            self.change = change
            self.changed.emit()


def _cause(before: Stage, after: Stage) -> str:
    """Which stations were switched, as the start of a sentence. It is empty if none was."""
    old, new = before.solution.event, after.solution.event
    switched = [s.id for s in new.sightings if old.choice(s.id).used != new.choice(s.id).used]
    words = " and ".join(f"{'with' if new.choice(s).used else 'without'} {after.station_names[s]}" for s in switched)
    return words[:1].upper() + words[1:]
