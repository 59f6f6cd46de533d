"""The director's short film for phones."""

from studio.reduction.solution import Solution
from studio.scene.director import shot_for, why_not
from studio.scene.film import Caption, Film, Shot, Timing

SHORT = "Short"
"""Its name among a project's cuts."""
_LENGTH_S, _ORBIT_S, _SUMMARY_S = 15.0, 3.5, 4.5
_TYPE_SIZE = 1.5
_TITLE_UNTIL = 0.45


def _flight(solution: Solution, length_s: float) -> Shot:
    """The fireball is in the first second, since a viewer gives a film no longer. The title goes over it."""
    title = Caption(heading="{title}", text="{date}", timing=Timing(end=_TITLE_UNTIL, fade_out_s=0.3))
    later = Timing(start=_TITLE_UNTIL, fade_in_s=0.3, fade_out_s=0.3)
    news = Caption(heading="{headline}", text="It came {whence} at {speed}.", timing=later)
    return shot_for("flight", solution).but(length_s=length_s, captions=(title, news))


def direct_short(solution: Solution, model: Film) -> Film:
    """Fifteen upright seconds, with the look and the music of another film."""
    rest = [] if why_not("orbit", solution) else [shot_for("orbit", solution).but(length_s=_ORBIT_S)]
    rest.append(shot_for("summary", solution).but(length_s=_SUMMARY_S))
    return Film(
        aspect=(9, 16),
        shots=(_flight(solution, _LENGTH_S - sum(shot.length_s for shot in rest)), *rest),
        look=model.look.but(type_size=_TYPE_SIZE, labels=tuple(edit.but(offset=None) for edit in model.look.labels)),
        mixing=model.mixing,
        companions=model.companions,
        sounds=tuple(sound.but(start_s=0) for sound in model.sounds if sound.role == "music")[:1],
    )
