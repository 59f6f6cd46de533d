"""Choosing what to export: the whole film or one shot, a span or a moment, and the size."""

from studio.errors import InputError
from studio.scene.director import direct, with_shots
from studio.scene.project import Project
from studio.scene.repertoire import RECIPES
from studio.scene.scene import Scene
from studio.scene.staging import stage_for
from studio.scene.state import State

SMALLEST_SIDE, LARGEST_SIDE = 64, 16_384
_MOST_ELONGATED = 4


def checked_size(size: tuple[int, int]) -> tuple[int, int]:
    width, height = size
    if not SMALLEST_SIDE <= min(width, height) <= max(width, height) <= LARGEST_SIDE:
        raise InputError(
            f"A picture cannot be {width}×{height}", f"Give sides of {SMALLEST_SIDE} to {LARGEST_SIDE} pixels"
        )
    if max(width, height) > _MOST_ELONGATED * min(width, height):
        raise InputError(f"{width}×{height} is too narrow to frame", f"Keep the sides within {_MOST_ELONGATED} to 1")
    return size


def cut_scene(
    project: Project, size: tuple[int, int] | None = None, shot: str | None = None
) -> tuple[Scene, tuple[int, int]]:
    """The scene, framed for its size. A shot that the project's film lacks is taken from the director's."""
    stage = stage_for(project.event)
    film = project.film or direct(stage.solution)
    width, height = checked_size(size or film.size())
    if shot is not None:
        film = with_shots(film, [shot], stage.solution)
    if film.look.audience.stations == "hidden":
        if shot == "stations":
            raise InputError(
                "The stations are hidden, so their shot would be empty", "Round them, or choose another shot"
            )
        film = film.but(shots=tuple(s for s in film.shots if s.kind != "stations") or film.shots)
    if film.look.audience.stations != "exact":
        if all(s.kind == "camera" for s in film.shots):
            raise InputError(
                "The stations’ places are not to be shown, and a camera’s own picture would give its place away",
                "Show the stations where they are, or choose another shot",
            )
        film = film.but(shots=tuple(s for s in film.shots if s.kind != "camera"))
    return Scene(stage, film, width / height, project.title), (width, height)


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
