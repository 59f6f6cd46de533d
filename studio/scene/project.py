"""Everything that the user has made of an event."""

import re
from collections.abc import Iterable
from typing import get_args

from pydantic import Field, field_validator

from studio.errors import InputError
from studio.record import Record
from studio.reduction.sightings import Event, Method
from studio.scene.film import Film
from studio.scene.footage_work import FootageWork

MOST_CUTS = 20


def fit_for_a_file(name: str) -> str:
    return re.sub(r"[^\w-]+", "_", name).strip("_-")[:60]


class Cut(Record):
    """Another film of the same event, such as a short one for phones."""

    name: str = Field(min_length=1, max_length=60)
    film: Film


class Project(Record):
    event: Event
    title: str | None = None
    """The title that takes the place of the automatic one."""
    film: Film | None = None
    """The film as it was edited. None leaves it to the director."""
    footage_work: FootageWork | None = None
    """What is open in the editor's Footage workspace. It may hold the exact place of a camera that is in no event."""
    cuts: tuple[Cut, ...] = Field(default=(), max_length=MOST_CUTS)

    @field_validator("cuts")
    @classmethod
    def _have_their_own_names(cls, cuts: tuple[Cut, ...]) -> tuple[Cut, ...]:
        if len({cut.name.casefold() for cut in cuts}) < len(cuts):
            raise ValueError("two cuts have the same name")
        return cuts

    @property
    def file_stem(self) -> str:
        """The stem for the names of outputs.

        The event's name may be someone else's text, so it cannot choose a folder.
        """
        return fit_for_a_file(self.event.name) or "fireball"


def with_options(
    project: Project, *, method: Method | None = None, exclude: Iterable[str] = (), title: str | None = None
) -> Project:
    event, known = project.event, [sighting.id for sighting in project.event.sightings]
    if method not in (None, *get_args(Method)):
        raise InputError(f"There is no method called {method!r}", f"Choose from {', '.join(get_args(Method))}")
    for station in [exclude] if isinstance(exclude, str) else exclude:
        if not known:
            remedy = "To leave a report out, delete its row" if event.testimony else "Exclude nothing"
            raise InputError(f"There is no station called {station!r}: this event has no cameras", remedy)
        if station not in known:
            raise InputError(f"There is no station called {station!r}", f"Choose from {', '.join(known)}")
        event = event.choosing(station, used=False)
    return project.but(event=event.but(method=method or event.method), title=title or project.title)
