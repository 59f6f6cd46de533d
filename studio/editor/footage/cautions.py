"""What the user should know before trusting a measurement, grouped by the part of the form that it concerns."""

from studio.editor.footage.model import FootageModel
from studio.reduction.footage.job import rough_warnings, track_warnings


def about_recording(model: FootageModel) -> list[str]:
    if (recording := model.recording) is None:
        return []
    is_doubted = recording.time_doubt and model.work.start_utc == recording.start_utc
    doubt = f"The time is from {recording.time_doubt}. Check that it is UTC at the first frame."
    return [doubt, *recording.warnings] if is_doubted else recording.warnings


def about_track(model: FootageModel) -> list[str]:
    track, doubts = model.work.track, model.work.marked.doubts
    found = [f"This may not be a meteor: {'; '.join(doubts)}."] if doubts and track else []
    rings = ["Rough points are drawn as yellow rings."] if any(point.rough_px for point in track) else []
    return found + rough_warnings(track) + rings


def about_stars(model: FootageModel) -> list[str]:
    calibration, track = model.calibration, model.work.track
    return model.star_notes + (track_warnings(track, calibration) if track else []) if calibration else []
