"""Events from a few published figures, and measures of what a viewer would see of their films."""

from datetime import UTC, datetime
from functools import cache

import numpy as np

from studio.astro.vectors import angle_deg
from studio.reduction.published import Published
from studio.reduction.sightings import Event
from studio.scene.cut import cut_scene
from studio.scene.director import direct, with_shots
from studio.scene.edits import watched_from, with_audience
from studio.scene.project import Project
from studio.scene.staging import stage_for

WIDE, SQUARE, TALL = (1920, 1080), (1080, 1080), (1080, 1920)


@cache
def stated(begin=(45.55, 6.35, 85), end=(46.12, 7.25, 24), **more):
    """By default it is a noon event over the Alps."""
    names = [f"{point}_{part}" for point in ("begin", "end") for part in ("lat_deg", "lon_deg", "height_km")]
    given = {"time_utc": datetime(2022, 8, 20, 11, 20, tzinfo=UTC), "speed_km_s": 17, **more}
    return Event(
        name="test", sightings=(), published=Published(**dict(zip(names, (*begin, *end), strict=True)), **given)
    )


def scene_with(event, shots=None, size=WIDE, *, witness=None, **audience):
    solution = stage_for(event).solution
    film = with_shots(direct(solution), shots, solution) if shots else direct(solution)
    film = film.but(shots=(watched_from(film.shots[0], witness),)) if witness else film
    return cut_scene(Project(event=event, film=with_audience(film, **audience)), size)[0]


def in_frame(state, points, size):
    pixels, visible = state.camera.project(points, size)
    return (visible > 0) & np.all((pixels > 0) & (pixels < size), axis=-1)


def longest_empty_s(scene, size, step_s=0.25):
    """The longest time for which a shot over the Earth shows neither the fireball nor a mark of where it flew."""
    path, longest, run = scene.stage.path, 0, 0
    for seconds in np.arange(0, scene.film.duration_s, step_s):
        index, into_s = scene.film.locate(seconds)
        shot = scene.film.shots[index]
        state = scene.bare_state(shot, shot.progress(into_s))
        drawn = state.opacity["site"] > 0.5 or (state.opacity["path"] > 0.5 and state.event_time_s > 0)
        shows = shot.setting != "earth" or (drawn and in_frame(state, path.position_ecef_km[[0, -1]], size).all())
        run = 0 if shows else run + step_s
        longest = max(longest, run)
    return longest


def gaze_of(scene, size, fps=15):
    """Whether a witness's shot keeps the head in view, its widest field, and its fastest turn in degrees a second."""
    (shot,), path = scene.film.shots, scene.stage.path
    states = [scene.bare_state(shot, at) for at in np.linspace(0, 1, round(shot.length_s * fps))]
    heads = [(s, path.position_at(s.event_time_s)) for s in states if 0 <= s.event_time_s <= path.duration_s]
    keeps = all(in_frame(state, head, size) or not state.camera.clearance(head) for state, head in heads)
    axes, focal = np.array([s.camera.axes for s in states]), min(s.camera.focal for s in states)
    return keeps, 2 * np.degrees(np.arctan(0.5 / focal)), angle_deg(axes[1:], axes[:-1]).max() * fps
