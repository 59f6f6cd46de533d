"""The whole reduction: an event in, a solution out.

Sightings are solved by `triangulation`, and the values that a source has published by `published_path`. Eyewitnesses'
reports are solved by `eyewitness`, but only where neither of those gives a path.
"""

from studio.reduction.eyewitness.solving import solution_from_reports
from studio.reduction.published_path import solution_from
from studio.reduction.sightings import Event
from studio.reduction.solution import Solution
from studio.reduction.triangulation import FEWEST_POINTS, MOST_POINTS, MOST_STATIONS, triangulate, why_unusable

__all__ = ["FEWEST_POINTS", "MOST_POINTS", "MOST_STATIONS", "solve", "why_unusable"]


def solve(event: Event, *, with_one_pin: bool = False) -> Solution:
    """`with_one_pin` fits every clock but the first pinned one, to show what the sightings say of the other pins."""
    if event.published:
        return solution_from(event, event.published)
    if event.testimony and sum(event.choice(sighting.id).used for sighting in event.sightings) < 2:
        return solution_from_reports(event, event.testimony)
    return Solution.of(triangulate(event, with_one_pin=with_one_pin))
