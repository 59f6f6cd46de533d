"""A solution as the JSON document that programs rely on. Every kind of event has the same keys."""

from studio.reduction.analysis import Analysis
from studio.reduction.document.measured import as_measured
from studio.reduction.document.partial import as_one_camera, as_reported
from studio.reduction.document.published import as_published
from studio.reduction.document.values import Section


def document(analysis: Analysis) -> Section:
    solution = analysis.solution
    whole = as_measured(analysis)
    if solution.basis == "eyewitnesses":
        return as_reported(whole, analysis)
    if not solution.has_path:
        return as_one_camera(whole, analysis)
    return as_published(whole, solution.event.published) if solution.event.published else whole
