"""Subtitles: the script of a narrated film, or else the captions, for the film's text-free version."""

from html import escape
from itertools import pairwise

from studio.export.narration.speaking import require_room, speak, utterances
from studio.scene.narration.cues import Cue, cues_of
from studio.scene.scene import Scene

_LETTERS_A_LINE, _LETTERS_A_NARROW_LINE = 42, 32


def _caption_cues(scene: Scene) -> list[Cue]:
    """Captions that show together share a cue."""
    spans = []
    for index, shot in enumerate(scene.film.shots):
        for caption in shot.captions:
            ends = (part * shot.length_s - shot.trim_s[0] for part in (caption.timing.start, caption.timing.end))
            start_s, end_s = (scene.film.start_s(index) + min(max(seconds, 0), shot.duration_s) for seconds in ends)
            text = "\n".join(scene.words.say(part, **scene.values(shot)) for part in (caption.heading, caption.text))
            spans.append(
                (round(start_s, 3), round(end_s, 3), [line.strip() for line in text.splitlines() if line.strip()])
            )
    moments = sorted({seconds for start_s, end_s, _ in spans for seconds in (start_s, end_s)})
    cues = [
        (a, b, [line for start, end, lines in spans if start <= a < end for line in lines])
        for a, b in pairwise(moments)
    ]
    return [cue for cue in cues if cue[2]]


def _cues(scene: Scene) -> list[Cue]:
    film = scene.film
    if not (film.narration.voice or film.narration.subtitles):
        return _caption_cues(scene)
    speak(scene)
    said = utterances(scene)
    require_room(scene, said)
    width = _LETTERS_A_NARROW_LINE if film.aspect_ratio < 1 else _LETTERS_A_LINE
    return cues_of(said, film.look.audience.language, width, film.duration_s)


def _stamp(seconds: float, mark: str) -> str:
    minutes, milliseconds = divmod(round(1000 * seconds), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds // 1000:02}{mark}{milliseconds % 1000:03}"


def vtt(scene: Scene) -> bytes:
    blocks = (
        f"{_stamp(start, '.')} --> {_stamp(end, '.')}\n" + escape("\n".join(lines), quote=False)
        for start, end, lines in _cues(scene)
    )
    # Players do not show a note, but it keeps the credits with a film that has no text of its own.
    notes = [*scene.credit_lines, *[scene.words.say("The voice is synthetic")] * bool(scene.film.narration.voice)]
    note = "NOTE\n" + escape("\n".join(" ".join(line.split()) for line in notes), quote=False)
    return ("\n\n".join(["WEBVTT", *blocks, note]) + "\n").encode(errors="replace")


def srt(scene: Scene) -> bytes:
    """SubRip subtitles. They have no escapes, so marks that players take for tags give way to look-alikes."""
    harmless = str.maketrans("<>{}", "‹›()")
    blocks = (
        f"{number}\n{_stamp(start, ',')} --> {_stamp(end, ',')}\n" + "\n".join(lines).translate(harmless) + "\n"
        for number, (start, end, lines) in enumerate(_cues(scene), 1)
    )
    return "\n".join(blocks).encode(errors="replace")
