"""The director's short film for phones."""

from studio.reduction.solution import Solution
from studio.scene.branding import branding_of
from studio.scene.director import shot_for, why_not
from studio.scene.film import Caption, Film, Shot, Timing
from studio.scene.story.narration import Speech

SHORT = "Short"
"""Its name among a project's cuts."""
_LENGTH_S, _ORBIT_S, _SUMMARY_S, _CARD_S = 15.0, 3.5, 4.0, 2.0
_TYPE_SIZE = 1.5
_TITLE_UNTIL = 0.45
_ZOOM, _RAISED = 0.84, 0.025
"""Large type leaves the path less room, between the caption and the read-outs."""


def _flight(solution: Solution, length_s: float) -> Shot:
    """The fireball is in the first second, since a viewer gives a film no longer. The title goes over it."""
    title = Caption(heading="{title}", text="{date}", timing=Timing(end=_TITLE_UNTIL, fade_out_s=0.3))
    later = Timing(start=_TITLE_UNTIL, fade_in_s=0.3, fade_out_s=0.3)
    news = Caption(heading="{headline}", text="It came {whence} at {speed}.", timing=later)
    shot = shot_for("flight", solution)
    keys = (key.but(pose=key.pose.but(zoom=_ZOOM * key.pose.zoom, shift=(0, -_RAISED))) for key in shot.keyframes)
    return shot.but(length_s=length_s, captions=(title, news), keyframes=tuple(keys))


def _orbit(solution: Solution) -> Shot:
    """Its read-outs would run too fast to read, and lie over the orbit."""
    shot = shot_for("orbit", solution)
    return shot.but(length_s=_ORBIT_S, cues=tuple(cue for cue in shot.cues if cue.layer != "readouts"))


def direct_short(solution: Solution, model: Film) -> Film:
    """Fifteen upright seconds, with the look, the music and any closing card of another film."""
    rest = [] if why_not("orbit", solution) else [_orbit(solution)]
    rest.append(shot_for("summary", solution).but(length_s=_SUMMARY_S))
    if card := branding_of(model).closing_card:
        rest.append(card.but(length_s=_CARD_S, trim_s=(0, 0), speech=Speech()))
    return Film(
        aspect=(9, 16),
        shots=(_flight(solution, _LENGTH_S - sum(shot.length_s for shot in rest)), *rest),
        look=model.look.but(type_size=_TYPE_SIZE, labels=tuple(edit.but(offset=None) for edit in model.look.labels)),
        mixing=model.mixing,
        companions=model.companions,
        sounds=tuple(sound.but(start_s=0) for sound in model.sounds if sound.role == "music" and not sound.muted)[:1],
    )
