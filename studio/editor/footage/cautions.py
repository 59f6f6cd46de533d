"""What the user should know before trusting a measurement, grouped by the part of the form that it concerns."""

from studio.editor.footage.model import FootageModel
from studio.formats import plate_file
from studio.reduction.footage.job import rough_warnings, track_warnings
from studio.reduction.footage.starless.advice import advice


def about_recording(model: FootageModel) -> list[str]:
    if (recording := model.recording) is None:
        return []
    is_doubted = recording.time_doubt and model.work.start_utc == recording.start_utc
    doubt = f"The time is from {recording.time_doubt}. Check that it is UTC at the first frame."
    untrue = model.clip.remarks if model.clip and not model.motion else ()
    warnings = [text for text in recording.warnings if text not in untrue]
    return [doubt, *warnings] if is_doubted else warnings


def about_track(model: FootageModel) -> list[str]:
    track, doubts = model.work.track, model.work.marked.doubts
    found = [f"This may not be a meteor: {'; '.join(doubts)}."] if doubts and track else []
    rings = ["Rough points are drawn as yellow rings."] if any(point.rough_px for point in track) else []
    return found + rough_warnings(track) + rings


def about_plate(model: FootageModel) -> list[str]:
    calibration, track = model.match.calibration, model.work.track
    return [*model.match.notes, *(track_warnings(track, calibration) if track else [])] if calibration else []


def about_marks(model: FootageModel) -> list[str]:
    """Whether the marks are enough, and what would help."""
    work, match = model.work, model.match
    if match.calibration and match.is_new and not match.is_by_marks:
        return ["The stars place this picture, so marks are not needed."]
    is_enough, words = advice(work.references, knows_lens=work.saved is not None, stars=len(work.named))
    if is_enough and work.unstated:
        return [f"{work.unstated} It goes under Camera and stars."]
    if is_enough and match.is_refused:
        return list(match.notes)
    if match.calibration and match.is_by_marks:
        return [f"The marks are enough to place the picture. {match.calibration.advice}".strip()]
    return [words]


def plate_facts(model: FootageModel) -> list[str]:
    calibration = model.match.calibration
    rows = plate_file.summary_rows(calibration) if calibration and model.match.is_by_marks else []
    return ["\n".join(f"{name}: {value}" for name, value in rows if name in ("Error", "Field", "Facing"))]


def about_motion(model: FootageModel) -> str:
    """A few words on a camera that moves, which stand beside its frames. They are empty for a fixed one."""
    if not (model.clip and model.clip.steady):
        return ""
    if model.clip.is_travelling:
        return "From a moving vehicle: only marks in its own frames count"
    return "Hand-held, and steadied" if model.motion else "Hand-held, and not steadied"
