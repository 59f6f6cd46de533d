"""What the user should know before trusting a measurement, grouped by the part of the form that it concerns."""

from studio.editor.footage.bench import Bench
from studio.reduction.footage.job import rough_warnings, track_warnings


def about_recording(bench: Bench) -> list[str]:
    if (recording := bench.recording) is None:
        return []
    is_doubted = recording.time_doubt and bench.work.start_utc == recording.start_utc
    doubt = f"The time is from {recording.time_doubt}. Check that it is UTC at the first frame."
    return [doubt, *recording.warnings] if is_doubted else recording.warnings


def about_track(bench: Bench) -> list[str]:
    track, doubts = bench.work.track, bench.work.marked.doubts
    found = [f"This may not be a meteor: {'; '.join(doubts)}."] if doubts and track else []
    rings = ["Rough points are drawn as yellow rings."] if any(point.rough_px for point in track) else []
    return found + rough_warnings(track) + rings


def about_stars(bench: Bench) -> list[str]:
    calibration, track = bench.calibration, bench.work.track
    return bench.star_notes + (track_warnings(track, calibration) if track else []) if calibration else []
