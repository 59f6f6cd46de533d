"""Which of a film's shots an export leaves out."""

from studio.reduction.solution import Solution
from studio.scene.director import lack_of
from studio.scene.film import Privacy, Shot
from studio.scene.shown_media import shows_a_picture


def _gives_a_place_away(shot: Shot, privacy: Privacy) -> bool:
    """A camera's own picture shows where it stands, and the stations' shot is empty once they are hidden."""
    is_footage = shot.kind == "camera" or bool(shot.media and shot.media.figure and shows_a_picture(shot.media))
    return (is_footage and privacy != "exact") or (shot.kind == "stations" and privacy == "hidden")


def is_omitted(shot: Shot, solution: Solution, privacy: Privacy) -> bool:
    return _gives_a_place_away(shot, privacy) or lack_of(shot, solution) is not None
