"""The whole reduction: an event in, a solution out.

Sightings are solved by `triangulation`, and the values that a source has published by `published_path`. Eyewitnesses'
reports are solved by `eyewitness`, but only where neither of those gives a path.
"""

from studio.reduction.one_camera import one_camera
from studio.reduction.published_path import solution_from
from studio.reduction.sightings import Event, Rays
from studio.reduction.solution import Solution
from studio.reduction.triangulation import FEWEST_POINTS, MOST_POINTS, MOST_STATIONS, triangulate, why_unusable

__all__ = ["FEWEST_POINTS", "MOST_POINTS", "MOST_STATIONS", "solve", "why_unusable"]


def _has_a_camera(event: Event) -> bool:
    chosen = (sighting for sighting in event.sightings if event.choice(sighting.id).used)
    return any(not why_unusable(Rays(it, event.choice(it.id), it.start_utc)) for it in chosen)


def solve(event: Event, *, with_one_pin: bool = False) -> Solution:
    """`with_one_pin` fits every clock but the first pinned one, to show what the sightings say of the other pins."""
    if event.published:
        return solution_from(event, event.published)
    if event.testimony and ((seen := one_camera(event)) or not _has_a_camera(event)):
        from studio.reduction.eyewitness.solving import solution_from_reports  # SciPy's fitting is slow to load

        return solution_from_reports(event, event.testimony, seen)
    return Solution.of(triangulate(event, with_one_pin=with_one_pin))
