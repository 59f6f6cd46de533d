"""The director's short film for phones."""

from studio.reduction.solution import Solution
from studio.scene.branding import branding_of
from studio.scene.director import shot_for, why_not
from studio.scene.film import Caption, Film, Keyframe, Layer, Pose, Shot, Timing
from studio.scene.lone_film import lone_kinds
from studio.scene.story.marks import MarkCue
from studio.scene.story.narration import Speech
from studio.scene.suiting import suited

SHORT = "Short"
"""Its name among a project's cuts."""
_LENGTH_S, _ORBIT_S, _PHOTO_S, _SUMMARY_S, _CARD_S = 15.0, 3.5, 3.0, 3.5, 2.5
_REPORTS_S, _REPORTS_SPAN = 4.0, (0.0, 1.6)
_APPEAL_S, _OVER_THE_FAN = 6.0, Pose(subject="fan", zoom=0.75, shift=(0, -0.06))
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
    return suited(shot.but(length_s=length_s, captions=(title, news), keyframes=tuple(keys)), solution)


def _orbit(solution: Solution) -> Shot:
    """Its read-outs would run too fast to read, and lie over the orbit."""
    shot = shot_for("orbit", solution)
    return shot.but(length_s=_ORBIT_S, cues=tuple(cue for cue in shot.cues if cue.layer != "readouts"))


def _reports(solution: Solution) -> Shot:
    """There is no time to draw back from the flight, nor to read more than the heading and the count."""
    shot = shot_for("witnesses", solution)
    return shot.but(
        length_s=_REPORTS_S,
        transition="dissolve",
        event_span=_REPORTS_SPAN,
        keyframes=tuple(key.but(at=at) for at, key in enumerate(shot.keyframes[1:])),
        cues=tuple(cue.but(timing=Timing()) for cue in shot.cues if cue.layer not in ("key", "towns")),
        captions=tuple(caption.but(text="") for caption in shot.captions),
    )


def _shortened(shot: Shot, length_s: float) -> Shot:
    return shot.but(length_s=length_s, trim_s=(0, 0), transition="dissolve", insets=(), speech=Speech())


def _of_a_path(solution: Solution, model: Film) -> tuple[Shot, ...]:
    own = {shot.kind: shot for shot in reversed(model.shots)}
    rest = [] if why_not("orbit", solution) else [_orbit(solution)]
    rest = [_shortened(own["photo"], _PHOTO_S)] if "photo" in own else rest
    rest = [_reports(solution), *rest[: "photo" in own]] if solution.basis == "eyewitnesses" else rest
    under_figures = tuple(MarkCue(mark=mark.id) for mark in model.look.marks)
    rest.append(shot_for("summary", solution).but(length_s=_SUMMARY_S, mark_cues=under_figures))
    if card := branding_of(model).closing_card:
        rest.append(_shortened(card, _CARD_S))
    flight = _flight(solution, _LENGTH_S - sum(shot.length_s for shot in rest))
    return (flight.but(mark_cues=own.get("flight", flight).mark_cues), *rest)


def _without(shot: Shot, layer: Layer) -> Shot:
    return shot.but(cues=tuple(cue for cue in shot.cues if cue.layer != layer))


def _of_one_camera(solution: Solution, model: Film) -> tuple[Shot, ...]:
    """What the camera saw, and then the appeal over its map. Large type leaves no room for numbers."""
    appeal = _without(shot_for("appeal", solution), "figures").but(keyframes=(Keyframe(at=0, pose=_OVER_THE_FAN),))
    rest = [_shortened(appeal, _APPEAL_S)]
    if card := branding_of(model).closing_card:
        rest.append(_shortened(card, _CARD_S))
    kind = lone_kinds(solution)[0] if model.look.audience.stations == "exact" else "sky"
    seen = _without(shot_for(kind, solution), "readouts").but(captions=(Caption(heading="{title}", text="{date}"),))
    return (seen.but(length_s=_LENGTH_S - sum(shot.length_s for shot in rest)), *rest)


def direct_short(solution: Solution, model: Film) -> Film:
    """Fifteen upright seconds, with the look, the music and any closing card of another film.

    That film's first photograph takes the place of the orbit, since the stone is the better news. A path from
    eyewitnesses has their map in that place, before any photograph.
    """
    return Film(
        aspect=(9, 16),
        shots=_of_a_path(solution, model) if solution.has_path else _of_one_camera(solution, model),
        look=model.look.but(type_size=_TYPE_SIZE, labels=tuple(edit.but(offset=None) for edit in model.look.labels)),
        mixing=model.mixing,
        companions=model.companions,
        sounds=tuple(sound.but(start_s=0) for sound in model.sounds if sound.role == "music" and not sound.muted)[:1],
    )
