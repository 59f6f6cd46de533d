"""The words for each shot of a film."""

from functools import lru_cache
from typing import NamedTuple

from studio.scene.film import Film, Shot
from studio.scene.narration.one_camera import OneCameraRemarks
from studio.scene.narration.pace import needed_s
from studio.scene.narration.reading import aloud, sentences
from studio.scene.narration.remarks import Remark, Remarks
from studio.scene.narration.reported import ReportedRemarks
from studio.scene.narration.topics import TOPICS
from studio.scene.omissions import is_omitted
from studio.scene.scene import Scene
from studio.scene.speaker import fill, unfill

_REMARKS: dict[str, type[Remarks]] = {"eyewitnesses": ReportedRemarks, "one_camera": OneCameraRemarks}
_BRIEF_BELOW_S, _BRIEF_ON_A_PHONE_BELOW_S = 6.0, 9.0
_LIVE = (
    "title date time speed hourly begin_height end_height duration length cameras origin witness constellation reports"
)
"""The placeholders that an edit of the automatic words puts back, so that its figures still follow the solution."""


class Line(NamedTuple):
    """One sentence, with its figures in digits and in words."""

    written: str
    spoken: str


def is_performed(film: Film) -> bool:
    """Whether the script reaches the audience, as a voice or as subtitles, so that its timing matters."""
    return bool(film.narration.voice or film.narration.subtitles)


def is_in_use(film: Film) -> bool:
    return is_performed(film) or any(shot.speech.text for shot in film.shots)


def is_continued(film: Film, index: int) -> bool:
    """Whether the next shot is the silent rest of this one, as a split leaves it."""
    shot, after = film.shots[index], film.shots[index + 1 : index + 2]
    return any(s.speech.text == "" and s.trim_s[0] > 0 and (s.kind, s.media) == (shot.kind, shot.media) for s in after)


def room_ends_s(film: Film, index: int) -> float:
    """The time in the film by which a shot's words should be over."""
    while is_continued(film, index):
        index += 1
    return film.start_s(index + 1)


def is_brief(film: Film, index: int) -> bool:
    shot, room_s = film.shots[index], room_ends_s(film, index) - film.start_s(index)
    below_s = _BRIEF_ON_A_PHONE_BELOW_S if film.look.type_size > 1 else _BRIEF_BELOW_S
    return room_s < below_s - 1e-6 if shot.speech.brief is None else shot.speech.brief


def is_left_out(scene: Scene, shot: Shot) -> bool:
    """Whether exports leave the shot out, so that nothing can be said over it."""
    return is_omitted(shot, scene.stage.solution, scene.stage.privacy)


def _values(scene: Scene, shot: Shot) -> dict[str, str]:
    return {"hourly": scene.words.numbers["hourly"]} | scene.values(shot)


class _Narrator:
    """It goes through a film once, and says nothing twice."""

    def __init__(self, scene: Scene) -> None:
        self._scene, self._event = scene, _REMARKS.get(scene.stage.solution.basis, Remarks)(scene)
        self._said: set[str] = {""}
        self._has_opened = False

    def _fits(self, index: int, texts: list[str]) -> bool:
        """Hedged words run long, so they are cut to their shot. A film that is performed is fitted to them instead."""
        film = self._scene.film
        if self._scene.stage.solution.basis not in _REMARKS or is_performed(film):
            return True
        room_s = room_ends_s(film, index) - film.start_s(index)
        return needed_s(" ".join(texts), film.look.audience.language) <= room_s

    def _opening(self, index: int, *, brief: bool) -> list[str]:
        """No warning is left out for want of room, but it and the first sentence may be put briefly."""
        first, warnings = self._event.opening, self._event.warnings
        full, short = [each.full for each in warnings], [each.brief for each in warnings]
        longer = [] if brief else [[first.full, *full], [first.full, *short], [first.brief, *full]]
        texts = next((texts for texts in longer if self._fits(index, texts)), [first.brief, *short])
        texts = [text for text in texts if text not in self._said]
        self._said.update([*texts, first.brief, *full, *short])
        return texts

    def _take(self, index: int, after: list[str], remarks: list[Remark], most: int, *, brief: bool) -> list[str]:
        """A remark that does not fit is kept for a later shot."""
        texts: list[str] = []
        for remark in remarks:
            text = remark.brief if brief else remark.full
            is_new = text not in self._said and remark.full not in self._said
            if len(texts) < most and is_new and self._fits(index, [*after, *texts, text]):
                texts.append(text)
                self._said.update(remark)
        return texts

    def over(self, index: int) -> str:
        """The first shot of the event that is not silenced also says when and where, and what is in doubt."""
        shot = self._scene.film.shots[index]
        if (topic := TOPICS.get(shot.kind)) is None or is_left_out(self._scene, shot):
            return ""
        brief, opening, before = is_brief(self._scene.film, index), [], (set(self._said), self._has_opened)
        if not self._has_opened and shot.kind != "card":
            self._has_opened, opening = True, self._opening(index, brief=brief)
        is_full = (opening and shot.kind == "approach") or (brief and len(opening) > 1)
        most = 0 if is_full else 1 if brief else topic.most
        remarks = topic.remarks(self._event, shot, _values(self._scene, shot))
        text = " ".join([*opening, *self._take(index, opening, remarks, most, brief=brief)])
        if shot.speech.text is not None and not shot.speech.text.strip():
            self._said, self._has_opened = before
        return text


@lru_cache(maxsize=4)
def automatic_words(scene: Scene) -> tuple[str, ...]:
    """What the solution gives to say over each shot, whether or not the user has other words for it."""
    narrator = _Narrator(scene)
    return tuple(map(narrator.over, range(len(scene.film.shots))))


def written_words(scene: Scene, index: int) -> str:
    shot = scene.film.shots[index]
    if is_left_out(scene, shot):
        return ""
    return automatic_words(scene)[index] if shot.speech.text is None else fill(shot.speech.text, _values(scene, shot))


def as_saved(scene: Scene, index: int, edited: str) -> str | None:
    """A shot's `Speech.text`, once the user has edited its written words. Figures that they left alone stay live."""
    shot, automatic = scene.film.shots[index], automatic_words(scene)[index]
    if (edited := edited.strip()) == automatic:
        return None
    values = _values(scene, shot)
    live = [name for name in _LIVE.split() if name in values and values[name] in automatic]
    return unfill(edited, " ".join([*(f"{{{name}}}" for name in live), shot.speech.text or ""]), values)


@lru_cache(maxsize=4)
def script_of(scene: Scene) -> tuple[tuple[Line, ...], ...]:
    """The sentences of each shot."""
    language = scene.film.look.audience.language
    return tuple(
        tuple(
            Line(sentence, aloud(sentence, language)) for sentence in sentences(written_words(scene, index), language)
        )
        for index in range(len(scene.film.shots))
    )
