"""Giving a project a voice."""

import os
from collections.abc import Callable
from pathlib import Path

from studio.export.narration import hub, voices
from studio.export.narration.programs import require_extra
from studio.export.narration.speaking import Recordings, key_of, speak, unspoken
from studio.scene.director import direct
from studio.scene.film import Film
from studio.scene.narration.fitting import fitted
from studio.scene.narration.script import script_of
from studio.scene.project import Project
from studio.scene.scene import Scene
from studio.scene.staging import stage_for
from studio.scene.story.narration import Take

Progress = Callable[[str, int, int], object]
"""It is told what is being done, how much of that is done, and the total. It may raise to cancel."""


def _with_film(scene: Scene, film: Film) -> Scene:
    return Scene(scene.stage, film, scene.subjects.aspect, scene.title, scene.softening_s)


def _each_film(project: Project, change: Callable[[Scene, str], Film]) -> Project:
    """`change` is also told what to call the film in a message."""
    stage = stage_for(project.event)

    def changed(film: Film, what: str) -> Film:
        return change(Scene(stage, film, film.aspect_ratio, project.title), what)

    own = changed(project.film or direct(stage.solution), "the film")
    cuts = [cut.but(film=changed(cut.film, f"the cut “{cut.name}”")) for cut in project.cuts]
    return project.but(film=own, cuts=cuts)


def with_voice(film: Film, name: str | None) -> Film:
    """Takes by another voice are of no more use."""
    return film if name == film.narration.voice else film.but(narration=film.narration.but(voice=name, takes=()))


def voice_name(given: str | Path) -> str:
    """The name of a voice that is given by name, or as a folder or a file, which is then copied to the cache."""
    text = os.fspath(given)
    is_path = isinstance(given, Path) or os.path.exists(text) or "/" in text or os.sep in text  # noqa: PTH110
    return voices.install(Path(text).expanduser()) if is_path else text


def fitted_film(scene: Scene) -> Film:
    """The film with its shots lengthened: to the voice where it has spoken, and otherwise to an estimate."""
    return fitted(scene, Recordings(scene.film).length_s)


def fitted_scene(scene: Scene) -> Scene:
    """A narrated scene, lengthened for its own words. One shot alone also has the film's opening words to say."""
    if not scene.film.narration.voice:
        return scene
    speak(scene)
    return _with_film(scene, fitted_film(scene))


def spoken_by(scene: Scene, name: str, progress: Progress | None = None, what: str = "the film") -> Film:
    """The film with a voice, spoken and lengthened. The voice is downloaded if it is needed and not here."""
    voices.require_language(name, scene.film.look.audience.language, what)
    scene = _with_film(scene, with_voice(scene.film, name))
    if unspoken(scene):
        require_extra("piper")
        hub.download(name, lambda *counts: progress and progress("Downloading the voice", *counts))
        speak(scene, lambda *counts: progress and progress("Speaking", *counts))
    return fitted_film(scene)


def suitable_voice(film: Film) -> str:
    """The film's own voice if that speaks its language, or else the usual one or any other here that does."""
    language, own = film.look.audience.language, film.narration.voice
    if own and voices.language_of(own) in (None, language):
        return own
    here = voices.installed(language)
    return here[0] if here and voices.USUAL_VOICES[language] not in here else voices.USUAL_VOICES[language]


def narrated(project: Project, voice: str | Path | None = None, progress: Progress | None = None) -> Project:
    """The project with all its films spoken and lengthened to fit.

    `voice` is a name on the model hub, a folder or a file. A cut in another language keeps a voice that it has.
    """
    name = voice_name(voice) if voice else None

    def spoken(scene: Scene, what: str) -> Film:
        film = scene.film
        is_foreign = name and voices.language_of(name) != film.look.audience.language
        keeps_own = is_foreign and film.narration.voice and film is not project.film
        return spoken_by(scene, suitable_voice(film) if keeps_own or not name else name, progress, what)

    return _each_film(project, spoken)


def with_takes(project: Project) -> Project:
    """The project with links to all its spoken sentences, so that once collected it needs neither voice nor extra."""

    def linked(scene: Scene, what: str) -> Film:
        film, voice = scene.film, scene.film.narration.voice
        speak(scene)
        recordings, lines = Recordings(film), [line for lines in script_of(scene) for line in lines] if voice else []
        paths = {key_of(voice or "", line): found[0] for line in lines if (found := recordings.find(line))}
        return film.but(narration=film.narration.but(takes=[Take(path=str(at), key=key) for key, at in paths.items()]))

    films = [project.film, *(cut.film for cut in project.cuts)]
    return _each_film(project, linked) if project.film and any(f and f.narration.voice for f in films) else project
