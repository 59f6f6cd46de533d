"""The document's section on eyewitnesses' reports. It holds no witness's place."""

import numpy as np

from studio.reduction import robust
from studio.reduction.analysis import Analysis
from studio.reduction.document.values import Section, pair
from studio.reduction.witness_views import AGREES_WITHIN_DEG

_MEDIANS_ERROR = np.sqrt(np.pi / 2)
"""The error of a median, against that of a mean."""


def _median(key: str, values: list[float]) -> Section:
    if len(values) < 2:
        return pair(key, next(iter(values), None), None)
    # People choose from a few durations, so most may be the same. The robust scatter is then 0.
    scatter = robust.scatter(np.array(values) - np.median(values)) or np.std(values)
    return pair(key, np.median(values), _MEDIANS_ERROR * scatter / np.sqrt(len(values)))


def witnesses_section(analysis: Analysis) -> Section | None:
    """Without a path there is nothing for reports to miss, so they are only counted."""
    solution, views = analysis.solution, analysis.witnesses
    if (testimony := solution.event.testimony) is None:
        return None
    reports = testimony.reports
    misses_deg = [None] * len(reports) if views is None else views.miss_deg.round(1).tolist()
    misses_deg = [miss if miss is not None and np.isfinite(miss) else None for miss in misses_deg]
    return {
        "source": testimony.source or None,
        "reports": len(reports),
        "with_direction": sum((r.first_azimuth_deg, r.last_azimuth_deg) != (None, None) for r in reports),
        "agreeing": None if views is None else int(views.agrees.sum()),
        "agrees_within_deg": AGREES_WITHIN_DEG,
        "too_far": None if views is None else int((~views.could_see).sum()),
        **_median("median_miss_deg", [miss for miss in misses_deg if miss is not None]),
        **_median("reported_duration_s", [report.duration_s for report in reports if report.duration_s]),
        "speed_is_stated": solution.basis == "eyewitnesses" and solution.has_speed,
        "misses_deg": misses_deg,
    }
