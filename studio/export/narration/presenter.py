"""The script as a plain document, for a person to read aloud."""

import textwrap
from pathlib import Path

from studio.export.narration.speaking import utterances
from studio.formats.whole_file import write_whole
from studio.scene.narration.pace import LEAD_S
from studio.scene.narration.script import room_ends_s
from studio.scene.narration.timing import Utterance
from studio.scene.scene import Scene

_WIDTH, _MARGIN = 76, " " * 10


def clock(seconds: float) -> str:
    minutes, tenths = divmod(round(10 * seconds), 600)
    return f"{minutes}:{tenths / 10:04.1f}"


def _sentence(each: Utterance) -> str:
    """The words to say come first. Under them are the same words with digits, as the subtitles have them."""
    line, start = each.line, f"  {clock(each.start_s)}".ljust(len(_MARGIN))
    spoken = textwrap.fill(line.spoken, _WIDTH, initial_indent=start, subsequent_indent=_MARGIN, break_on_hyphens=False)
    written = textwrap.fill(f"[{line.written}]", _WIDTH, initial_indent=_MARGIN, subsequent_indent=_MARGIN)
    return spoken if line.written == line.spoken else f"{spoken}\n{written}"


def _shot(scene: Scene, index: int, said: list[Utterance]) -> list[str]:
    say, start_s, end_s = scene.words.say, scene.film.start_s(index), scene.film.start_s(index + 1)
    heading = f"{say('Shot {number}', number=str(index + 1))}  ·  {clock(start_s)} – {clock(end_s)}  ·  "
    if not said:
        return [heading + say("No words")]
    end_s = room_ends_s(scene.film, index)
    times = {"needed": said[-1].end_s - said[0].start_s, "available": max(end_s - start_s - LEAD_S, 0)}
    values = {name: say.digits(f"{seconds:.1f}") for name, seconds in times.items()}
    heading += say("about {needed} s of words, in {available} s", **values)
    warning = [say("These words are too long for their shot.")] * (said[-1].end_s > end_s)
    return [f"{heading}\n{'-' * len(heading)}", *warning, *map(_sentence, said)]


def presenter_script(scene: Scene) -> bytes:
    say, said = scene.words.say, utterances(scene)
    paragraphs = [
        f"{scene.placeholders['title']}\n{say('Script')}  ·  {clock(scene.film.duration_s)}",
        textwrap.fill(say("Begin each sentence at its time. The text in brackets is not read."), _WIDTH),
    ]
    if said and said[-1].end_s > scene.film.duration_s:
        advice = say("The words outlast the film. Leave some out, or fit the shots to them in the editor.")
        paragraphs.append(textwrap.fill(advice, _WIDTH))
    for index in range(len(scene.film.shots)):
        first, *rest = _shot(scene, index, [each for each in said if each.shot == index])
        paragraphs += [f"\n{first}", *rest]
    return ("\n\n".join(paragraphs) + "\n").encode(errors="replace")


def write_script(scene: Scene, path: Path) -> None:
    write_whole(path, presenter_script(scene))
