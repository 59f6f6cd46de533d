"""Choosing what to export: the whole film or one shot, a span or a moment, and the size."""

from itertools import compress

from studio.errors import InputError
from studio.reduction.solution import Solution
from studio.scene.director import direct, lack_of, refitted, why_not, with_shots
from studio.scene.film import Film
from studio.scene.omissions import is_omitted
from studio.scene.project import Project
from studio.scene.repertoire import RECIPES
from studio.scene.scene import Scene
from studio.scene.shown_media import why_no_figure
from studio.scene.staging import stage_for
from studio.scene.state import State
from studio.scene.story.sound import Sound

SMALLEST_SIDE, LARGEST_SIDE = 64, 16_384
_MOST_ELONGATED = 4
_REFITTED = {
    True: "The film was made for one camera, and this event has a path, so the director’s shots are used.",
    False: "The film’s shots need a path, and one camera gives none, so the director’s shots for one camera are used.",
}


def checked_size(size: tuple[int, int]) -> tuple[int, int]:
    width, height = size
    if not SMALLEST_SIDE <= min(width, height) <= max(width, height) <= LARGEST_SIDE:
        raise InputError(
            f"A picture cannot be {width}×{height}", f"Give sides of {SMALLEST_SIDE} to {LARGEST_SIDE} pixels"
        )
    if max(width, height) > _MOST_ELONGATED * min(width, height):
        raise InputError(f"{width}×{height} is too narrow to frame", f"Keep the sides within {_MOST_ELONGATED} to 1")
    return size


def _without_time(sound: Sound, first_s: float, last_s: float) -> Sound | None:
    """A sound, once a span is cut out of the film. One that starts in or after the span keeps to its pictures."""
    if sound.start_s < first_s:  # it plays on through the join
        return sound
    lost_s = max(last_s - sound.start_s, 0)
    if sound.length_s is not None and sound.length_s <= lost_s:
        return None
    length_s = sound.length_s and sound.length_s - lost_s
    start_s = max(sound.start_s - (last_s - first_s), first_s)
    return sound.but(start_s=start_s, in_s=sound.in_s + lost_s, length_s=length_s)


def _keeping(film: Film, kept: list[bool]) -> Film:
    """The film with only some of its shots."""
    sounds, start_s = film.sounds, 0.0
    for shot, is_kept in zip(film.shots, kept, strict=True):
        if is_kept:
            start_s += shot.duration_s
        else:
            sounds = tuple(filter(None, (_without_time(s, start_s, start_s + shot.duration_s) for s in sounds)))
    return film if all(kept) else film.but(shots=tuple(compress(film.shots, kept)), sounds=sounds)


def _one_shot(film: Film, name: str, solution: Solution) -> Film:
    """One of the film's own shots keeps the sound that plays over it."""
    own = next((index for index, shot in enumerate(film.shots) if shot.kind == name), None)
    if own is None or why_not(film.shots[own].kind, solution):
        return with_shots(film, [name], solution).but(sounds=())
    return _keeping(film, [index == own for index in range(len(film.shots))])


def cut_scene(
    project: Project, size: tuple[int, int] | None = None, shot: str | None = None
) -> tuple[Scene, tuple[int, int]]:
    """The scene, framed for its size. A shot that the project's film lacks is taken from the director's."""
    stage = stage_for(project.event)
    film = refitted(project.film or direct(stage.solution), stage.solution)
    width, height = checked_size(size or film.size())
    if shot is not None:
        film = _one_shot(film, shot, stage.solution)
    privacy = film.look.audience.stations
    if privacy == "hidden" and shot == "stations":
        raise InputError("The stations are hidden, so their shot would be empty", "Round them, or choose another shot")
    lacks = [lack_of(s, stage.solution) for s in film.shots]
    if all(lacks):
        raise InputError(f"No shot of the film has anything to show. {lacks[0]}", "Add another shot")
    kept = [not is_omitted(s, stage.solution, privacy) for s in film.shots]
    if not any(kept):
        shown = [s for s, lack in zip(film.shots, lacks, strict=True) if not lack]
        if any(s.kind != "stations" for s in shown):
            raise InputError(
                "The stations’ places are not to be shown, and a camera’s own picture would give its place away",
                "Show the stations where they are, or choose another shot",
            )
        kept = [not lack for lack in lacks]  # a film of nothing but hidden stations still shows their scenery
    film = _keeping(film, kept)
    return Scene(stage, film, width / height, project.title), (width, height)


def left_out(project: Project) -> list[str]:
    """A warning for each kind of shot, and each inset, that an export leaves out because it has nothing to show."""
    if (film := project.film) is None:
        return []
    stage = stage_for(project.event)
    film, saved = refitted(film, stage.solution), film
    lacks = {shot.kind: lack for shot in film.shots if (lack := lack_of(shot, stage.solution))}
    remedies = {True: " Add --dark-flight, or switch it on in the shot’s settings.", False: ""}
    told = [f"The {kind} shot is left out. {lack}.{remedies['switched' in lack]}" for kind, lack in lacks.items()]
    told += [_REFITTED[stage.solution.has_path]] * (film is not saved)
    figures = dict.fromkeys(inset.media.figure for shot in film.shots for inset in shot.insets if inset.media.figure)
    whys = (why_no_figure(name, stage.veiled(film.look.audience.stations)) for name in figures)
    return told + [f"An inset is left out. {why}." for why in whys if why]


def frame_numbers(scene: Scene, fps: float, start_s: float | None, end_s: float | None) -> range:
    """Frame n is at n / fps, so a span holds the same frames as the whole film."""
    duration_s = scene.film.duration_s
    if not 1 <= fps <= 120:
        raise InputError(f"A film cannot have {fps:g} frames a second", "Give 1 to 120")
    first_s, last_s = start_s or 0.0, duration_s if end_s is None else end_s
    if not 0 <= first_s < min(last_s, duration_s):
        raise InputError(
            f"There is nothing from {first_s:g} s to {last_s:g} s",
            f"Give a start before the end, within 0 to {duration_s:g} s",
        )
    return range(first := round(first_s * fps), max(round(min(last_s, duration_s) * fps), first + 1))


def still_time_s(scene: Scene, at_s: float | None) -> float:
    """The time of a still: by default, the best moment of the flight, or else of the first shot."""
    film = scene.film
    if at_s is None:
        index = next((index for index, shot in enumerate(film.shots) if shot.kind == "flight"), 0)
        shot = film.shots[index]
        recipe = RECIPES[shot.kind]
        part = recipe.best_moment_of(scene.stage, shot) if recipe.best_moment_of else recipe.best_moment
        return film.start_s(index) + part * shot.duration_s
    if not 0 <= at_s <= film.duration_s:
        raise InputError(f"There is no frame at {at_s:g} s", f"Give a time from 0 to {film.duration_s:g} s")
    return at_s


def still_state(scene: Scene, at_s: float | None = None) -> State:
    """The frame at a time, or the best one. A camera shot's best is its footage, before anything dissolves."""
    seconds = still_time_s(scene, at_s)
    shot = scene.film.shots[scene.film.locate(seconds)[0]]
    as_a_still = RECIPES[shot.kind].as_a_still
    if at_s is None and as_a_still and (held := as_a_still(scene.stage, shot)):
        return scene.shot_state(*held)
    return scene.state_at(seconds)
