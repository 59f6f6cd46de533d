"""A film's script as sounds. Nothing here uses the network."""

import hashlib
import threading
import wave
from contextlib import suppress
from pathlib import Path

from studio.cache import cache_folder
from studio.errors import InputError, OutputError
from studio.export.narration import voices
from studio.export.narration.programs import Progress, require_extra, run_python, workshop
from studio.scene.film import Film
from studio.scene.narration.script import Line, script_of
from studio.scene.narration.timing import Utterance, estimated_s, overruns_s, schedule
from studio.scene.scene import Scene
from studio.scene.story.sound import Sound

_SETTINGS = ("--noise-scale", "0", "--noise-w-scale", "0", "--sentence-silence", "0.3")
"""Piper has no seed, but without its two kinds of noise it gives the same samples on every run."""
_LONGEST_LINE_S = 3600.0
_FIT = "Fit the shots to the words in Sound ▸ Script and Narration or with --narrate, or shorten the words"
_speaking = threading.Lock()
"""A second thread waits, and then finds most of its sentences already spoken."""


def key_of(voice: str, line: Line) -> str:
    return hashlib.sha256(ascii((voice, _SETTINGS, line.spoken)).encode()).hexdigest()[:32]


def _folder() -> Path:
    return cache_folder().absolute() / "speech"


def _length_s(path: Path) -> float | None:
    """None is for a file that is absent or damaged, whose sentence is then spoken again."""
    with suppress(OSError, EOFError, RuntimeError, ZeroDivisionError, wave.Error):
        if path.is_file():
            with wave.open(str(path)) as file:
                frames, size = file.getnframes(), file.getsampwidth() * file.getnchannels()
                length_s = frames / file.getframerate()
            return length_s if 0 < length_s < _LONGEST_LINE_S and frames * size < path.stat().st_size else None
    return None


class Recordings:
    """The sentences that a film's voice has already spoken, whether in the project's own takes or in the cache."""

    def __init__(self, film: Film) -> None:
        self._voice, self._takes = film.narration.voice, {take.key: Path(take.path) for take in film.narration.takes}

    def find(self, line: Line) -> tuple[Path, float] | None:
        """The file of a sentence, and its length in seconds."""
        if not self._voice:
            return None
        key = key_of(self._voice, line)
        paths = filter(None, (self._takes.get(key), _folder() / f"{key}.wav"))
        return next(((path, length_s) for path in paths if (length_s := _length_s(path))), None)

    def length_s(self, line: Line) -> float:
        """The length is estimated until the sentence has been spoken."""
        return found[1] if (found := self.find(line)) else estimated_s(line)


def unspoken(scene: Scene) -> list[Line]:
    """The sentences that the film's voice has still to speak."""
    if not scene.film.narration.voice:
        return []
    recordings = Recordings(scene.film)
    return list(
        {line.spoken: line for lines in script_of(scene) for line in lines if not recordings.find(line)}.values()
    )


def _model_for(film: Film) -> Path:
    name = film.narration.voice or ""
    voices.require_language(name, film.look.audience.language)
    require_extra("piper")
    if (model := voices.model_of(name)) is None:
        how = f"--narrate {name}" if voices.HUB_NAME.fullmatch(name) else "--narrate and its folder"
        raise InputError(
            f"The voice {name[:100]} is not on this computer", f"Get it in Sound ▸ Script and Narration, or with {how}"
        )
    return model


def _run_piper(model: Path, lines: list[Line], progress: Progress | None) -> None:
    """Piper is under the GPL, so it runs as a program of its own. It names each file by the time of its making."""
    with workshop(_folder()) as folder:
        (folder / "lines.txt").write_text("\n".join(line.spoken for line in lines), "utf-8", errors="replace")

        def made() -> list[Path]:
            return sorted(folder.glob("*.wav"), key=lambda path: int(path.stem))

        arguments = ["-m", "piper", "--model", str(model), "--input-file", "lines.txt", "--output-dir", ".", *_SETTINGS]
        failure = run_python(arguments, folder, lambda: progress and progress(max(len(made()) - 1, 0), len(lines)))
        if failure or len(made()) != len(lines) or not all(map(_length_s, made())):
            cause = f"The voice {model.stem} could not speak the script ({failure or 'a sentence gave no sound'})"
            raise OutputError(cause, "Check the words, or choose another voice")
        for line, path in zip(lines, made(), strict=True):
            path.replace(_folder() / f"{key_of(model.stem, line)}.wav")


def speak(scene: Scene, progress: Progress | None = None) -> None:
    """Have the film's voice speak whatever it has not yet spoken."""
    if not unspoken(scene):
        return
    with _speaking:
        if lines := unspoken(scene):
            _run_piper(_model_for(scene.film), lines, progress)
            if progress:
                progress(len(lines), len(lines))


def utterances(scene: Scene) -> list[Utterance]:
    """The times of all the sentences: measured where they have been spoken, and otherwise estimated."""
    return schedule(scene, Recordings(scene.film).length_s)


def require_room(scene: Scene, said: list[Utterance]) -> None:
    if said and (late_s := said[-1].end_s - scene.film.duration_s) > 0:
        raise InputError(f"The narration would be cut off, as it ends {late_s:.1f} s after the film", _FIT)


def ready_sounds(scene: Scene) -> tuple[Sound, ...]:
    """The sentences that have been spoken so far, for playback. It is quick, and never fails."""
    if not scene.film.narration.voice:
        return ()
    recordings = Recordings(scene.film)
    found = ((each.start_s, recordings.find(each.line)) for each in utterances(scene))
    return tuple(Sound(path=str(file[0]), role="voice", start_s=start_s) for start_s, file in found if file)


def spoken_sounds(scene: Scene) -> tuple[Sound, ...]:
    """The whole script as voices at the film's times, or nothing if the film has no voice."""
    if not scene.film.narration.voice:
        return ()
    speak(scene)
    require_room(scene, utterances(scene))
    return ready_sounds(scene)


def _clash_warnings(film: Film, said: list[Utterance]) -> list[str]:
    from studio.export.narration.clashes import clashes_in, in_words  # a silent film need not load the decoders
    from studio.export.sound.recording import recording_of

    clashes = clashes_in(film, said, lambda path: recording_of(Path(path)))
    remedy = "Silence the script there, or move or mute the recording"
    return [f"The synthetic voice talks over {in_words(clashes)}. {remedy}."] if clashes else []


def speech_warnings(scene: Scene, start_s: float | None = None, end_s: float | None = None) -> list[str]:
    """What to tell someone who exports the film, or a span of it, once its script has been spoken."""
    if not scene.film.narration.voice:
        return []
    said = utterances(scene)
    told = [
        f"The words of shot {index + 1} run on for {late_s:.1f} s after it. {_FIT}."
        for index, late_s in overruns_s(scene, said).items()
    ]
    within = [each for each in said if each.end_s > (start_s or 0) and (end_s is None or each.start_s < end_s)]
    told += _clash_warnings(scene.film, within)
    return told + [
        f"The span {verb} in the middle of a spoken sentence, which runs from {each.start_s:.1f} to {each.end_s:.1f} s."
        for verb, seconds in (("starts", start_s), ("ends", end_s))
        for each in said
        if seconds is not None and each.start_s < seconds < each.end_s
    ]
