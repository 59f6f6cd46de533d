"""The sighting that the work on a recording gives, or else what it still lacks."""

from datetime import datetime

from studio.editor.footage.model import FootageModel
from studio.reduction.footage.measurement import measure
from studio.reduction.sightings import Sighting
from studio.reduction.solve import FEWEST_POINTS


def lacking(model: FootageModel) -> str | None:
    """The next thing that the user must give before there is a sighting."""
    work, detection = model.work, model.detection
    if model.searcher.busy:
        return model.searcher.doing
    if model.why_unopened:
        return f"{model.why_unopened} Your marks are kept."
    if detection is None:
        return "Drop a recording."
    if len(work.track) < FEWEST_POINTS:
        why = "" if detection.tracks else f"{detection.why_none}. "
        how = "Click a candidate to take it, or use" if model.set_aside else "Use"
        return f"{why}{how} Add points to mark at least {FEWEST_POINTS} places of the meteor."
    if unstated := work.unstated:
        return unstated
    if model.calibration is None:
        doing = "Fitting the marks…" if work.references else "Matching the stars…"
        return doing if model.matcher.busy else " ".join(model.match.notes)
    return None if work.station.strip() else "Give the station a name."


def sighting(model: FootageModel) -> Sighting:
    work, recording, calibration, setting = model.work, model.recording, model.calibration, model.work.setting
    assert recording and calibration and setting
    name = work.station.strip()
    return measure(recording, work.track, calibration, setting.site, setting.start_utc, name, trail_s=work.trail_s)


def recorded(model: FootageModel) -> tuple[datetime, float]:
    """The recording's start, and its length in seconds."""
    assert model.recording and model.work.setting
    return model.work.setting.start_utc, model.recording.duration_s
