"""A film of an event, as a pure function of time."""

from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from studio.scene import camera_shot, credits, readouts, small_print
from studio.scene.camera import Camera, Space, View, blend
from studio.scene.caveats import SIMULATED, caveat
from studio.scene.director import blank_for
from studio.scene.easing import EASINGS, presence
from studio.scene.film import LAYERS, Film, Layer, Look, Shot
from studio.scene.footage_framing import Showing
from studio.scene.key_figures import overruled, shown_figures
from studio.scene.layer_table import LAYER_TABLE
from studio.scene.pacing import Pacing
from studio.scene.repertoire import RECIPES, SUBJECTS
from studio.scene.shown_media import media_credits, media_of
from studio.scene.speaker import fill
from studio.scene.stage import Stage
from studio.scene.state import ShownCaption, State
from studio.scene.subjects import Subjects
from studio.scene.suiting import suited
from studio.scene.words import words_for

DISSOLVE_S = 0.8
_SAMPLES = np.linspace(0.05, 0.95, 10)
_TEXT = frozenset(layer for layer, listing in LAYER_TABLE.items() if listing.is_text)
_SMALL_TYPE = _TEXT - {"figures"}
_REVEALING = frozenset(layer for layer, listing in LAYER_TABLE.items() if listing.shows_stations)
_OF_REPORTS = frozenset({"reports", "bearings", "key"})
_OF_THE_SKY = frozenset({"stars", "constellations"})
"""The stars' layer holds the Sun, the Moon and the planets too."""


def space_of(shot: Shot) -> Space:
    """The space in which a shot's keyframes lie."""
    return "sun" if shot.setting == "sun" else "sky" if shot.setting in ("sky", "flat") else "earth"


_subjects = lru_cache(maxsize=8)(Subjects)


def _never_shown(look: Look) -> set[Layer]:
    hidden = {style.layer for style in look.layers if not style.visible}
    hidden |= set() if look.text else _TEXT
    hidden |= set() if look.audience.stations == "exact" else {"footage"}
    return hidden | (set(_REVEALING) if look.audience.stations == "hidden" else set())


def _unknown(stage: Stage) -> set[Layer]:
    """The layers that would show something that the event does not have, or that nobody knows."""
    unknown = set[Layer]() if stage.stations else {*_REVEALING, "misses", "tracks"}
    unknown |= set() if stage.solution.event.testimony else _OF_REPORTS
    unknown |= set() if stage.solution.has_time else _OF_THE_SKY
    return unknown | ({"charts"} if stage.is_rough else set())


def _said_by_the_logo(shot: Shot, look: Look) -> tuple[str, ...]:
    """The headings and texts that a card leaves out, since its logo spells out the same name."""
    is_said = look.house.logo_has_name and look.logo and shot.card and shot.card.has_logo
    return ("{organisation}", "{signature}") if is_said else ()


class Scene:
    def __init__(
        self,
        stage: Stage,
        film: Film,
        aspect: float,
        title: str | None = None,
        softening_s: float = 0,
        *,
        is_draft: bool = False,
    ) -> None:
        """`softening_s` blurs the fireball's brightness over so much of the film's time.

        A draft shows a placeholder for media that cannot be read.
        """
        self.stage = stage = stage.veiled(film.look.audience.stations)
        if (shots := tuple(suited(shot, stage.solution) for shot in film.shots)) != film.shots:
            film = film.but(shots=shots)
        self.film, self.title, self.softening_s, self.is_draft = film, title, softening_s, is_draft
        self.subjects = _subjects(stage, aspect)
        self.words = words_for(stage, film.look.audience)
        self.placeholders = self.words.placeholders | ({"title": title} if title else {})
        self.placeholders |= film.look.house.placeholders(self.placeholders["title"])
        self.key_figures = shown_figures(self.words.key_figures, film.look.wording)
        self._hidden = _never_shown(film.look) | _unknown(stage)
        self._hidden |= stage.unshown
        self._samples: dict[tuple[Shot, Space], tuple[State, ...]] = {}
        self._last_states: dict[Shot, State] = {}
        self._map_credit = credits.on_picture_credit(stage.solution.event.maps)

    def remarks(self, shot: Shot) -> list[str]:
        """The small print of a shot that does not fit on its frames."""
        return small_print.remarks(self.words, shot, self.film.look, softened=self.softening_s > 0)

    @cached_property
    def credit_lines(self) -> tuple[str, ...]:
        """The film's credits, ending with the small print of all its shots.

        The user's wording cannot touch the credits that licences require, nor the small print.
        """
        say, wording, (source, scenery, drawn) = self.words.say, self.film.look.wording, self.words.credit_lines
        remarks = [remark for shot in self.film.shots for remark in self.remarks(shot)]
        if wording.source_credit is not None:
            source = fill(wording.source_credit, self.placeholders)
            remarks += [say(SIMULATED)] * bool(self.stage.solution.event.simulated)
        if overruled(self.words.key_figures, wording):
            remarks.append(say("Some key figures were entered by the film’s makers"))
        own, pictures = fill(wording.own_credits, self.placeholders), " ".join(media_credits(self.film.shots, say))
        lines = (own, source, pictures, scenery, f"{drawn} {credits.as_paragraph(remarks)}")
        return tuple(line.strip() for line in lines if line.strip())

    def _notices(self, shot: Shot) -> tuple[str, ...]:
        """A figure owns up to an assumed path, as the path itself does wherever it is cued.

        Where no key explains the band of a rough path, a notice does, or it would pass for the fireball's own glow.
        """
        say = self.words.say
        notices = [say("The voice is synthetic")] if self.film.narration.voice else []
        shows_path = shot.timing("path") and "path" not in self._hidden
        if any(media.figure for media in media_of(shot)) and not self.stage.always_has_a_caveat and not shows_path:
            notices.append(caveat(self.stage.solution, say))
        has_key = shot.timing("key") and "key" not in self._hidden
        if self.stage.is_rough and shows_path and not has_key:
            notices.append(say("The band shows where the path may lie"))
        return tuple(filter(None, notices))

    def state_at(self, seconds: float, view: View | None = None) -> State:
        """The state of the frame at a time in the film. `view` stands in for the film's own camera."""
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
        if (key := (shot, state.camera.space)) not in self._samples:
            samples = (self.bare_state(shot, float(at)) for at in _SAMPLES)
            self._samples[key] = tuple(sample for sample in samples if sample.camera.space == key[1])
        return replace(state, samples=self._samples[key])

    def thumbnail_state(self, shot: Shot, progress: float) -> State:
        """The state of a frame without its small type, which would be only specks. A card is nothing but type."""
        state = self.bare_state(shot, progress)
        return replace(
            state,
            captions=state.captions if state.shot.kind == "card" else (),
            notes=(),
            opacity={**state.opacity, **dict.fromkeys(_SMALL_TYPE, 0.0)},
            cued=state.cued - _SMALL_TYPE,
        )

    def event_time_s(self, shot: Shot, progress: float) -> float:
        """The time since the meteor's first light, at a fraction of a shot."""
        return RECIPES[shot.kind].event_time_s(self.subjects, shot, progress)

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
        known = SUBJECTS.get(neighbour.partition(":")[0])
        follows = (known and known.moves) or view.standing
        return neighbour if follows else self.subjects.nearest(space_of(shot), view)

    def values(self, shot: Shot) -> dict[str, str]:
        """The values of the placeholders in a shot's captions."""
        return self.placeholders | RECIPES[shot.kind].values(self.subjects, self.words, shot)

    def _pace(self, shot: Shot) -> float:
        """The seconds of the flight that pass in a second of the film, outside any hold."""
        if shot.hold:
            return abs(Pacing.of(shot, self.stage.flare).rate) * self.stage.path.duration_s / shot.length_s
        return abs(self.event_time_s(shot, 1) - self.event_time_s(shot, 0.9)) * 10 / shot.length_s

    def _showing(self, shot: Shot, progress: float, camera: Camera) -> Showing | None:
        framing = self.subjects.footage(camera_shot.station_of(shot)) if shot.setting == "footage" else None
        if framing is None or not framing.is_seen_by(camera):
            return None
        plays = shot.timing("recording") and "recording" not in self._hidden
        return Showing(framing, camera_shot.straightening(shot, progress) if plays else 1.0)

    def bare_state(self, shot: Shot, progress: float, view: View | None = None) -> State:
        """The state of a frame, without the sample moments that are needed only to place its labels."""
        if blank := blank_for(shot, self.stage.solution):
            shot, view = blank, None
        if self.stage.is_rough:  # the gallery asks for shots that are not the film's
            shot = suited(shot, self.stage.solution)
        look, time_s, say, values = self.film.look, self.event_time_s(shot, progress), self.words.say, self.values(shot)
        camera = self.subjects.rigs[space_of(shot)].camera(view or self.view(shot, progress))
        opacity: dict[Layer, float] = dict.fromkeys(LAYERS, 0.0)
        if look.marks and "marks" not in self._hidden:  # they need no cue, so that any film shows them
            opacity["marks"] = float(shot.can_show("marks"))
        for cue in shot.cues:
            opacity[cue.layer] = presence(cue.timing, progress, shot.length_s) * (cue.layer not in self._hidden)
        if travel := RECIPES[shot.kind].travel:
            camera, dimming = travel(self.subjects, camera, progress, time_s)
            opacity |= {layer: opacity[layer] * factor for layer, factor in dimming.items()}
        if (showing := self._showing(shot, progress, camera)) is None:
            opacity |= {"recording": 0.0, "overlay": 0.0}
        unsaid = _said_by_the_logo(shot, look)
        captions = tuple(
            ShownCaption(
                c,
                "" if c.heading in unsaid else say(c.heading, **values),
                "" if c.text in unsaid else say(c.text, **values).strip("\n"),
                presence(c.timing, progress, shot.length_s),
            )
            for c in (shot.captions if look.text else ())
        )
        notes = small_print.line_on_screen(self.words, shot, look, among_planets=camera.space == "sun")
        if showing and opacity["recording"] > 0.5:
            notes = small_print.line_on_footage(self.words, shot, is_timed=showing.framing.overlay.is_timed)
        return State(
            stage=self.stage,
            shot=shot,
            look=look,
            say=say,
            camera=camera,
            event_time_s=time_s,
            opacity=opacity,
            cued=frozenset(cue.layer for cue in shot.cues) - self._hidden,
            captions=captions,
            readouts=readouts.readouts(self.words, shot, time_s),
            figures=self.key_figures,
            credits=self.credit_lines,
            notes=notes * look.text,
            progress=progress,
            notices=self._notices(shot),
            is_draft=self.is_draft,
            map_credit=self._map_credit if camera.space == "earth" and opacity["recording"] < 1 else "",
            companions=self.film.companions,
            softening_s=self.softening_s and self.softening_s * self._pace(shot),
            showing=showing,
        )
