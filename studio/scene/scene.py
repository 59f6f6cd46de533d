"""A film of an event, as a pure function of time."""

from dataclasses import replace
from datetime import timedelta
from functools import lru_cache

import numpy as np

from studio.astro.time import DAY_S
from studio.astro.vectors import interpolate, norm
from studio.scene import words
from studio.scene.camera import Space, View, blend
from studio.scene.easing import EASINGS, presence
from studio.scene.film import LAYERS, Film, Layer, Shot
from studio.scene.inspection import fall_notes
from studio.scene.stage import Stage
from studio.scene.state import ShownCaption, State
from studio.scene.subjects import Subjects
from studio.scene.words import Figure

DISSOLVE_S = 0.8
_SAMPLES = np.linspace(0.05, 0.95, 10)
_NO_ORBIT_RUN_IN_DAYS = 180.0


def space_of(shot: Shot) -> Space:
    return "sun" if shot.kind == "orbit" else "earth"


# An edit makes a new scene; these keep that cheap.
_subjects = lru_cache(maxsize=8)(Subjects)


@lru_cache(maxsize=8)
def _words(stage: Stage) -> tuple[dict[str, str], tuple[Figure, ...], tuple[str, ...]]:
    return words.placeholders(stage), words.key_figures(stage), words.credit_lines(stage)


class Scene:
    def __init__(self, stage: Stage, film: Film, aspect: float, title: str | None = None) -> None:
        self.stage = stage
        self.film = film
        self.subjects = _subjects(stage, aspect)
        placeholders, self._figures, self._credits = _words(stage)
        self.placeholders = placeholders | ({"title": title} if title else {})
        self._samples: dict[Shot, tuple[State, ...]] = {}
        self._last_states: dict[Shot, State] = {}

    def state_at(self, seconds: float, view: View | None = None) -> State:
        """`view` stands in for the film's own camera."""
        index, into_s = self.film.locate(seconds)
        shot = self.film.shots[index]
        state = self.shot_state(shot, shot.progress(into_s), view)
        dissolve_s = min(DISSOLVE_S, shot.duration_s / 2)
        if index and shot.transition == "dissolve" and into_s < dissolve_s:
            before = self.film.shots[index - 1]
            if before not in self._last_states:
                self._last_states[before] = self.shot_state(before, before.progress(before.duration_s))
            share = 1 - EASINGS["smooth"](into_s / dissolve_s)
            return replace(state, fading_out=(self._last_states[before], share))
        return state

    def shot_state(self, shot: Shot, progress: float, view: View | None = None) -> State:
        state = self.bare_state(shot, progress, view)
        if shot not in self._samples:
            self._samples[shot] = tuple(self.bare_state(shot, float(at)) for at in _SAMPLES)
        return replace(state, samples=self._samples[shot])

    def thumbnail_state(self, shot: Shot, progress: float) -> State:
        """Without the small type, which would be only specks."""
        state = self.bare_state(shot, progress)
        hidden: dict[Layer, float] = {"labels": 0, "towns": 0, "countries": 0, "readouts": 0, "credits": 0}
        return replace(state, captions=(), notes=(), opacity={**state.opacity, **hidden})

    def event_time_s(self, shot: Shot, progress: float) -> float:
        """In orbit, time slows toward the meeting and stops there."""
        first, last = shot.event_span
        part = first + progress * (last - first)
        if space_of(shot) == "earth":
            return part * self.stage.path.duration_s
        run_in_days = -self.stage.orbit.run_in_days[0] if self.stage.orbit else _NO_ORBIT_RUN_IN_DAYS
        return float(-run_in_days * DAY_S * (1 - min(max(part, 0), 1)) ** 1.8)

    def view(self, shot: Shot, progress: float) -> View:
        keys, space, time_s = shot.keyframes, space_of(shot), self.event_time_s(shot, progress)
        index = max((i for i, key in enumerate(keys) if key.at <= progress), default=0)
        before, after = keys[index], keys[min(index + 1, len(keys) - 1)]
        start = self.subjects.view(space, before.pose, time_s)
        if not before.at < progress < after.at:
            return start
        weight = EASINGS[before.easing]((progress - before.at) / (after.at - before.at))
        return blend(start, self.subjects.view(space, after.pose, time_s), weight, space)

    def subject_at(self, shot: Shot, progress: float, view: View) -> str:
        """What a new keyframe follows: any moving thing that its neighbour does, or what the view is most like."""
        neighbour = min(shot.keyframes, key=lambda key: abs(key.at - progress)).pose.subject
        return (
            neighbour if neighbour.startswith(("fireball", "planet:")) else self.subjects.nearest(space_of(shot), view)
        )

    def bare_state(self, shot: Shot, progress: float, view: View | None = None) -> State:
        """Enough to know where things are, without what placing labels needs."""
        look, time_s = self.film.look, self.event_time_s(shot, progress)
        opacity: dict[Layer, float] = dict.fromkeys(LAYERS, 0.0)
        for cue in shot.cues:
            opacity[cue.layer] = presence(cue.timing, progress, shot.length_s) * look.layer(cue.layer).visible
        captions = tuple(
            ShownCaption(
                caption,
                words.fill(caption.heading, self.placeholders),
                words.fill(caption.text, self.placeholders),
                presence(caption.timing, progress, shot.length_s),
            )
            for caption in shot.captions
        )
        return State(
            stage=self.stage,
            look=look,
            camera=self.subjects.rigs[space_of(shot)].camera(view or self.view(shot, progress)),
            event_time_s=time_s,
            opacity=opacity,
            captions=captions,
            readouts=self._flight_readouts(time_s) if space_of(shot) == "earth" else self._orbit_readouts(time_s),
            figures=self._figures,
            credits=self._credits,
            notes=self._notes(shot),
        )

    def _flight_readouts(self, time_s: float) -> tuple[Figure, ...]:
        """They hold the first and last measured values outside the flight."""
        path = self.stage.path
        clock = self.stage.solution.time_utc + timedelta(seconds=float(np.clip(time_s, 0, path.duration_s)))
        return (
            Figure(f"{clock:%H:%M:%S}.{clock.microsecond // 100_000}", "UTC", "Time"),
            Figure(f"{np.interp(time_s, path.time_s, path.height_msl_km):.0f}", "km", "Height"),
            Figure(f"{np.interp(time_s, path.time_s, path.speed_km_s):.1f}", "km/s", "Speed"),
        )

    def _orbit_readouts(self, time_s: float) -> tuple[Figure, ...]:
        day, month, year = words.date_words(self.stage.solution.time_utc + timedelta(seconds=time_s)).split()
        date, track = Figure(f"{int(day):02} {month[:3]} {year}", "", "Date"), self.stage.orbit
        if track is None:
            return (date,)
        distance_au = norm(interpolate(time_s / DAY_S, track.run_in_days, track.run_in_au))
        return date, Figure(f"{distance_au * 149.6:.0f}", "million km", "From the Sun")

    def _notes(self, shot: Shot) -> tuple[str, ...]:
        if space_of(shot) == "sun":
            bundle = ("Faint orbits: others that the errors allow",) if shot.timing("bundle") else ()
            return (*bundle, "Planets and asteroids at their true places; sizes not to scale")
        notes = [*fall_notes(self.stage)] if shot.timing("fall_line") else []
        rate = abs(shot.event_span[1] - shot.event_span[0]) * self.stage.path.duration_s / shot.length_s
        if rate > 0 and shot.timing("readouts"):
            pace = (
                f"Slowed {1 / rate:.2g}×" if rate < 0.95 else f"{rate:.2g}× real time" if rate > 1.05 else "Real time"
            )
            glow = (
                "Glow follows the measured light curve" if self.stage.light.glow_is_measured else "Glow is illustrative"
            )
            backward = ", in reverse" if shot.event_span[1] < shot.event_span[0] else ""
            notes += [(pace if rate > 0.011 else f"Slowed {1 / rate:.0f}×") + backward, glow]
        if self.film.look.earth_style == "day":
            notes.append("Daylight is illustrative")
        elif self.film.look.earth_style == "lit" and not shot.timing("credits"):
            night = self.stage.axes[2] @ self.stage.sun_direction < 0.1
            notes.append("Town lights are illustrative" if night else "Fine ground texture is illustrative")
        return tuple(notes)
