"""What the camera shot offers to the rest of the program. The shot itself is in `shots/camera.py`."""

from studio.scene.shots.camera import (
    RECONSTRUCTED,
    SUBJECTS,
    as_a_still,
    camera_shot,
    dissolves,
    refilmed,
    seen_span,
    shot_of,
    station_of,
    straightening,
    subjects_for,
)

__all__ = [
    "RECONSTRUCTED",
    "SUBJECTS",
    "as_a_still",
    "camera_shot",
    "dissolves",
    "refilmed",
    "seen_span",
    "shot_of",
    "station_of",
    "straightening",
    "subjects_for",
]
