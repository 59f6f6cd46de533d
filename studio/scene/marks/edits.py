"""Changes to a film's marks, which keep its shots' cues and keyframes in step."""

from studio.errors import InputError
from studio.scene.film import MOST_MARKS, Film, Keyframe, Pose, Shot, Timing
from studio.scene.marks.framing import subject_of
from studio.scene.marks.showing import can_show
from studio.scene.story.marks import Mark, MarkCue


def _following(key: Keyframe, marks: dict[str, Mark]) -> Keyframe:
    """A keyframe goes with its mark. If that is deleted, it stays where it was, and follows no later one."""
    kind, _, rest = key.pose.subject.partition(":")
    if kind != "mark":
        return key
    number, _, points = rest.partition(":")
    return key.but(pose=key.pose.but(subject=subject_of(marks[number]) if number in marks else f"mark::{points}"))


def _in_step(shot: Shot, marks: dict[str, Mark]) -> Shot:
    cues = tuple(cue for cue in shot.mark_cues if str(cue.mark) in marks)
    keyframes = tuple(_following(key, marks) for key in shot.keyframes)
    return (
        shot if (cues, keyframes) == (shot.mark_cues, shot.keyframes) else shot.but(mark_cues=cues, keyframes=keyframes)
    )


def with_marks(film: Film, marks: tuple[Mark, ...]) -> Film:
    known = {str(mark.id): mark for mark in marks}
    labels = tuple(
        edit for edit in film.look.labels if not edit.key.startswith("find:") or edit.key.split(":")[1] in known
    )
    shots = tuple(_in_step(shot, known) for shot in film.shots)
    return film.but(shots=shots, look=film.look.but(marks=marks, labels=labels))


def add_mark(film: Film, mark: Mark) -> Film:
    """The film with one more mark, which is given a number of its own."""
    marks = film.look.marks
    if len(marks) >= MOST_MARKS:
        raise InputError(f"A film can hold {MOST_MARKS:,} marks", "Delete one first")
    number = min(set(range(len(marks) + 1)) - {other.id for other in marks})
    return with_marks(film, (*marks, mark.but(id=number)))


def with_mark(film: Film, place: int, **changes: object) -> Film:
    marks = film.look.marks
    return with_marks(film, (*marks[:place], marks[place].but(**changes), *marks[place + 1 :]))


def delete_mark(film: Film, place: int) -> Film:
    return with_marks(film, film.look.marks[:place] + film.look.marks[place + 1 :])


def with_mark_timing(film: Film, index: int, mark: Mark, timing: Timing | None) -> Film:
    """Set when a mark shows in one shot. None takes it out."""
    shot = film.shots[index]
    cues = (*(cue for cue in shot.mark_cues if cue.mark != mark.id), MarkCue(mark=mark.id, timing=timing))
    return film.but(shots=(*film.shots[:index], shot.but(mark_cues=cues), *film.shots[index + 1 :]))


def in_every_shot(film: Film, mark: Mark) -> Film:
    """Put a mark back in the shots that it was taken out of. The times that it has in others are kept."""
    out = MarkCue(mark=mark.id)
    return film.but(shots=[shot.but(mark_cues=[cue for cue in shot.mark_cues if cue != out]) for shot in film.shots])


def only_in_shot(film: Film, index: int, mark: Mark) -> Film:
    film = in_every_shot(film, mark)
    for other, shot in enumerate(film.shots):
        if other != index and can_show(mark, shot):
            film = with_mark_timing(film, other, mark, None)
    return film


def without_marks(film: Film) -> Film:
    """The film for another event. A keyframe that followed a mark looks at the path instead."""

    def freed(key: Keyframe) -> Keyframe:
        return key.but(pose=Pose(subject="path")) if key.pose.subject.startswith("mark:") else key

    shots = tuple(shot.but(keyframes=tuple(map(freed, shot.keyframes))) for shot in film.shots)
    return with_marks(film.but(shots=shots), ())
