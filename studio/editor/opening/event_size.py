"""How bright an event was and how long it lasted, found roughly and without solving it, for a list to choose from."""

import numpy as np

from studio.astro.vectors import norm
from studio.formats.entry import Entry
from studio.reduction.planes import Line, Plane, fit_plane
from studio.reduction.reconcile import line_of
from studio.reduction.sightings import Event, Rays
from studio.reduction.solve import why_unusable
from studio.scene.project import Project

_CREDIBLE_MAGNITUDES = (-30.0, 8.0)


def _peak(line: Line, plane: Plane) -> float | None:
    """The brightest magnitude that one camera measured, as it would be from 100 km."""
    rays = plane.rays
    if rays.sighting.brightness_kind != "magnitude":
        return None
    seen = np.array(rays.sighting.brightness, float)[rays.rows]
    good = np.isfinite(seen) & plane.inliers
    if not good.any() or np.ptp(seen[good]) == 0:
        return None
    range_km = norm(line.at(line.distances_km(rays)) - rays.origin_ecef_km)
    peak = float((seen - 5 * np.log10(range_km / 100))[good].min())
    return peak if _CREDIBLE_MAGNITUDES[0] < peak < _CREDIBLE_MAGNITUDES[1] else None


def _magnitude(event: Event) -> float | None:
    if all(sighting.brightness_kind != "magnitude" for sighting in event.sightings):
        return None
    every = (Rays(sighting, event.choice(sighting.id), event.sightings[0].start_utc) for sighting in event.sightings)
    planes = [fit_plane(rays) for rays in every if event.choice(rays.id).used and not why_unusable(rays)]
    if len(planes) < 2 or (line := line_of(planes)) is None:
        return None
    peaks = [peak for plane in planes if (peak := _peak(line, plane)) is not None]
    return float(np.median(peaks)) if peaks else None


def size_of(entry: Entry) -> tuple[float | None, float | None]:
    """The peak absolute magnitude and the seconds that it lasted. From cameras, those are of the longest track."""
    if not isinstance(entry.content, Project):
        return entry.magnitude, None
    event = entry.content.event
    if event.published:
        return event.published.peak_absolute_magnitude, event.published.duration_s
    return _magnitude(event), max((s.time_s[-1] - s.time_s[0] for s in event.sightings), default=0) or None
