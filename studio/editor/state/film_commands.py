"""What the menus, keys and buttons do to the film."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from studio.astro.ephemeris import PLANETS
from studio.editor.background import Background
from studio.editor.state.document import Document
from studio.editor.state.fall_offer import FallOffer, wants_dark_flight
from studio.editor.state.playhead import Playhead
from studio.editor.state.selection import Selection
from studio.editor.state.shot_commands import ShotCommands
from studio.editor.widgets import choosers
from studio.errors import StudioError
from studio.formats import logo, opening, places
from studio.formats.winds import read_winds
from studio.scene import arranging, branding, camera_shot, edits, media_edits
from studio.scene.camera import Space
from studio.scene.director import SHOTS, shot_for
from studio.scene.film import MOST_SHOTS, Caption, Film, Layer, Pose, Shot, ShotKind
from studio.scene.marks.framing import mark_subjects, subject_of
from studio.scene.repertoire import SUBJECTS
from studio.scene.scene import space_of
from studio.scene.staging import companion_of

_BRIEFEST_CAPTION_S = 1.5


class FilmCommands(QObject):
    told = Signal(str)
    failed = Signal(str)

    def __init__(self, window: QWidget, document: Document, playhead: Playhead) -> None:
        super().__init__(window)
        self._window, self._document, self._playhead = window, document, playhead
        self.reader, self.shots = Background(self), ShotCommands(document, playhead)
        self.fall = FallOffer(window, document, self.reader, self.failed.emit)
        self.shots.failed.connect(self.failed)

    def _has_room(self) -> bool:
        if is_full := len(self._document.film.shots) >= MOST_SHOTS:
            self.failed.emit(f"A film can hold {MOST_SHOTS} shots. Delete one first.")
        return not is_full

    def _take_up(self, index: int) -> None:
        self._document.select(Selection("shot", shot=index))
        self._playhead.seek_in_shot(index, 0.5)

    def insert(self, text: str, index: int, shot: Shot) -> None:
        if self._has_room():
            self._document.edit_film(text, edits.insert_shot(self._document.film, index, shot))
            self._take_up(index)

    def add_shot(self, kind: ShotKind) -> None:
        index, shot = self._playhead.shot_index + 1, self._fresh(kind).but(transition="dissolve")

        def with_dark_flight() -> None:
            self.fall.switch_on(
                "Add a shot",
                lambda film: edits.insert_shot(film, index, shot),
                lambda: self._take_up(min(index, len(self._document.film.shots) - 1)),
            )

        if not wants_dark_flight(self._document, kind):
            self.insert("Add a shot", index, shot)
        elif self._has_room():
            self.fall.ask({"Switch it on and add the shot": with_dark_flight})

    def _fresh(self, kind: ShotKind) -> Shot:
        return shot_for(kind, self._document.stage.solution) if self._document.stage else SHOTS[kind]

    def move_witness(self, index: int, text: str) -> None:
        film, stage = self._document.film, self._document.stage
        try:
            shot = edits.watched_from(
                film.shots[index], places.witness(text, stage) if stage and text.strip() else "witness"
            )
        except StudioError as error:
            self.failed.emit(str(error))
        else:
            self._document.edit_film("Move the witness", edits.with_shot(film, index, keyframes=shot.keyframes))

    def refilm(self, index: int, station: str, *, dissolve: bool) -> None:
        """Give a camera shot another station's footage, or another ending."""
        film, stage = self._document.film, self._document.stage
        if stage and (overlay := stage.overlay(station)):
            shot = camera_shot.refilmed(film.shots[index], overlay, dissolve=dissolve)
            self._document.edit_film("Change a camera shot", edits.with_shot(film, index, **dict(shot)))

    def choose_companion(self) -> None:
        def read(paths: list[Path]) -> None:
            self.reader.run(
                lambda: companion_of(opening.load(paths), self._document.film),
                lambda other: self._document.edit_film(
                    "Add an orbit", edits.with_companion(self._document.film, other)
                ),
                self.failed.emit,
            )

        choosers.choose_to_open(self._window, "Draw another project’s orbit too", choosers.PROJECTS, read)

    def clear_companions(self) -> None:
        self._document.edit_film("Clear the other orbits", self._document.film.but(companions=()))

    def reset_shot(self, index: int) -> None:
        film = self._document.film
        self._document.edit_film(
            "Reset a shot", edits.with_shot(film, index, **dict(self._fresh(film.shots[index].kind)))
        )

    def event_part(self, index: int) -> float:
        """The event time at the playhead, or at the middle of a shot that the playhead is not in."""
        first, last = self._document.film.shots[index].event_span
        return first + (last - first) * (self._playhead.progress if index == self._playhead.shot_index else 0.5)

    def add_caption(self) -> Selection:
        """It starts at the playhead, which then moves on past its fade, so that the caption can be seen."""
        self._playhead.pause()
        index, shot = self._playhead.shot_index, self._playhead.shot
        into_s = self._document.film.locate(self._playhead.seconds)[1]
        into_s = max(min(into_s, shot.duration_s - _BRIEFEST_CAPTION_S), 0)
        timing = Caption().timing.but(start=shot.progress(into_s), end=shot.progress(shot.duration_s))
        caption = Caption(heading="Your heading", y=media_edits.new_caption_y(self._document.film, shot), timing=timing)
        self._playhead.seek_in_shot(index, shot.progress(into_s + min(timing.fade_in_s, shot.duration_s / 2)))
        self._document.edit_film("Add a caption", edits.add_caption(self._document.film, index, caption))
        self._document.select(Selection("caption", shot=index, place=len(shot.captions)))
        return self._document.selection

    @property
    def can_delete(self) -> bool:
        which, film = self._document.selection, self._document.film
        if which.kind == "keyframe":
            return len(film.shots[which.shot].keyframes) > 1
        return len(film.shots) > len(which.shots) if which.shots else which.kind in ("caption", "label", "logo")

    def delete(self) -> None:
        document, which, film = self._document, self._document.selection, self._document.film
        if not self.can_delete:
            return
        if which.shots:
            self.shots.delete()
            return
        document.select(Selection())
        if which.kind == "keyframe":
            document.edit_film("Delete a keyframe", edits.delete_keyframe(film, which.shot, which.place))
        elif which.kind == "caption":
            document.edit_film("Delete a caption", edits.delete_caption(film, which.shot, which.place))
        elif which.kind == "label":
            document.edit_film("Hide a label", edits.with_label(film, which.key, text=""))
        else:
            document.edit_film("Remove the logo", edits.with_look(film, logo=None))

    def reset_labels(self) -> None:
        self._document.edit_film("Reset all labels", edits.with_look(self._document.film, labels=()))

    def subjects(self, shot: Shot) -> dict[str, str]:
        """What a keyframe of this shot can follow, with names for a menu."""
        if shot.setting == "footage":
            names = ("The camera’s picture", "Its sky, down to the horizon")
            return dict(zip(camera_shot.subjects_for(camera_shot.station_of(shot)), names, strict=True))
        if shot.setting in ("ground", "sky"):
            return {key.pose.subject: f"The {shot.kind}" for key in shot.keyframes}
        space, stage = space_of(shot), self._document.stage
        named = {
            name: subject.title
            for name, subject in sorted(SUBJECTS.items(), key=lambda item: item[1].menu_place)
            if subject.title and subject.space == space and subject.is_offered(stage)
        }
        if space == "sun":
            return named | {f"planet:{name}": name for name in PLANETS}
        stations = {f"station:{mark.id}": mark.name for mark in (stage.stations if stage else ())}
        return named | stations | mark_subjects(self._document.film)

    def set_keyframe(self) -> None:
        playhead, scene = self._playhead, self._document.scene
        playhead.pause()
        if scene is None or (now := playhead.camera_now()) is None:
            self.told.emit("This shot has no camera, so it takes no keyframes.")
            return
        (rig, view), index, at = now, playhead.shot_index, playhead.progress
        subject = playhead.framed_subject or scene.subject_at(playhead.shot, at, view)
        pose = scene.subjects.pose(rig.space, view, subject, scene.event_time_s(playhead.shot, at))
        film, place = edits.set_keyframe(self._document.film, index, at, pose)
        self._document.edit_film("Set a keyframe", film)
        playhead.look(None)
        self._document.select(Selection("keyframe", shot=index, place=place))
        self.told.emit("Keyframe set. The film’s camera now passes through this view.")

    def aim_keyframe(self, which: Selection, subject: str) -> None:
        """Look at the subject, from the same side and height."""
        film, scene = self._document.film, self._document.scene
        if scene is None:
            return
        shot = film.shots[which.shot]
        key, space = shot.keyframes[which.place], space_of(shot)
        time_s = scene.event_time_s(shot, key.at)
        same = scene.subjects.pose(space, scene.subjects.view(space, key.pose, time_s), subject, time_s)
        keeps_angle = "globe" not in (subject, key.pose.subject)
        pose = Pose(subject=subject, turn_deg=same.turn_deg * keeps_angle, tilt_deg=same.tilt_deg * keeps_angle)
        if subject != key.pose.subject:
            self._document.edit_film("Aim a keyframe", edits.with_keyframe(film, which.shot, which.place, pose=pose))
            self._playhead.seek_in_shot(which.shot, key.at)

    def frame_selection(self) -> None:
        """With nothing selected that has a place, frame the path or the orbit."""
        playhead, scene = self._playhead, self._document.scene
        if scene is None:
            return
        which = self._document.selection
        chosen = subject_of(scene.film.look.marks[which.place]) if which.kind == "mark" else which.subject
        subject = chosen or ("orbit" if space_of(playhead.shot) == "sun" else "path")
        in_orbit = subject.startswith(("orbit", "meeting", "planet:"))
        keeps_its_own = playhead.shot.setting in ("ground", "footage", "sky") or not scene.stage.solution.has_path
        if keeps_its_own and not chosen:
            subject = playhead.shot.keyframes[0].pose.subject
        elif (space := "sun" if in_orbit else "earth") != space_of(playhead.shot):
            suitable = [index for index, shot in enumerate(scene.film.shots) if space_of(shot) == space]
            if not suitable:
                self.told.emit("No shot in this film shows that. Add one first.")
                return
            playhead.seek_in_shot(
                next((i for i in suitable if scene.film.shots[i].kind == "stations"), suitable[0]), 0.8
            )
        time_s = scene.event_time_s(playhead.shot, playhead.progress)
        playhead.look(scene.subjects.framing(space_of(playhead.shot), subject, time_s), subject)

    def go_to_evidence(self, space: Space) -> None:
        """Move the playhead to where the whole path, or the orbit, is on show, unless it is there."""
        film, playhead = self._document.film, self._playhead
        kinds = ("orbit",) if space == "sun" else ("stations", "summary", "flight")
        index = next((i for kind in kinds for i, shot in enumerate(film.shots) if shot.kind == kind), None)
        if index is not None and not (
            playhead.shot.kind in kinds and (space == "sun" or self.event_part(playhead.shot_index) >= 1)
        ):
            playhead.pause()
            playhead.seek_in_shot(index, 0.5 if space == "sun" else 0.9)

    def show_evidence(self, layer: Layer, on: bool) -> None:
        playhead, scene = self._playhead, self._document.scene
        if on:
            self.go_to_evidence("sun" if layer == "bundle" else "earth")
        if on and layer == "fall_line" and scene and space_of(playhead.shot) == "earth":
            playhead.look(scene.subjects.framing("earth", "fall", 0), "fall")
        playhead.inspect(layers=tuple(other for other in playhead.inspection.layers if other != layer) + (layer,) * on)

    def _edit_event(self, text: str, **changes: object) -> None:
        self._document.edit(text, self._document.project.but(event=self._document.project.event.but(**changes)))

    def choose_winds(self) -> None:
        time_utc = self._document.project.event.rough_time_utc

        def read(paths: list[Path]) -> None:
            self.reader.run(
                lambda: read_winds(paths[0], time_utc),
                lambda winds: self._edit_event("Load winds", winds=winds, dark_flight=True),
                self.failed.emit,
            )

        kinds = "Tables and soundings (*.csv *.txt *.xlsx *.zip);;All files (*)"
        choosers.choose_to_open(self._window, "Open a wind profile", kinds, read)

    def add_fix(self, text: str) -> None:
        try:
            fix = places.fix(text)
        except StudioError as error:
            self.failed.emit(str(error))
        else:
            self._edit_event("Add a satellite fix", fixes=(*self._document.project.event.fixes, fix))

    def choose_logo(self) -> None:
        kinds = f"Pictures ({' '.join(f'*{suffix}' for suffix in logo.SUFFIXES)})"
        choosers.choose_to_open(self._window, "Choose a logo", kinds, lambda paths: self.set_logo(paths[0]))

    def set_logo(self, path: Path) -> None:
        def place(png_base64: str) -> None:
            new = branding.logo_of(png_base64, self._document.film.look.logo)
            self._document.edit_film("Set the logo", edits.with_look(self._document.film, logo=new))
            if self._document.selection.kind != "house" and self._playhead.shot.kind != "card":
                self._document.select(Selection("logo"))

        self.reader.run(lambda: logo.read_logo(path), place, self.failed.emit)

    def choose_template(self) -> None:
        choosers.choose_to_open(
            self._window, "Use another project’s film", choosers.PROJECTS, lambda paths: self.apply_template(paths[0])
        )

    def apply_template(self, path: Path) -> None:
        self.reader.run(lambda: opening.load_template(path), partial(self._take_template, path.name), self.failed.emit)

    def _take_template(self, name: str, template: Film) -> None:
        document, stage, text = self._document, self._document.stage, "Apply a template"
        film = edits.as_template(template, document.project.event, has_orbit=stage is None or stage.orbit is not None)
        film = edits.with_look(film, marks=document.film.look.marks)  # they are this event's own
        falls = [index for index, shot in enumerate(film.shots) if wants_dark_flight(document, shot.kind)]

        def tell() -> None:
            document.select(Selection())
            self.told.emit(f"This event now has the film and branding of {name}.")

        def without_falls() -> None:
            kept = arranging.delete_shots(film, falls) if len(falls) < len(film.shots) else film
            document.edit_film(text, edits.with_falls_fitted(kept, stage.solution) if stage else kept)
            tell()

        def with_falls() -> None:
            self.fall.switch_on(text, lambda _: film, tell, without_falls)

        self.fall.ask({"Switch it on": with_falls, "Leave the fall out": without_falls}) if falls else without_falls()
