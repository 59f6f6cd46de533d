"""Making and editing the marks of scenery: what follows a click or a drag with one of their tools."""

from collections.abc import Callable, Sequence
from datetime import timedelta
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from studio.editor.footage import spots
from studio.editor.footage.landmark_dialog import LandmarkDialog
from studio.editor.footage.night_photo import NightPhotoDialog
from studio.editor.footage.picture import Picture
from studio.editor.widgets import choosers
from studio.formats.footage import SUFFIXES
from studio.reduction.footage.starless.bodies import bodies_up
from studio.reduction.references import MOST_REFERENCES, BodySpot, HorizonPoint, Reference, Spot, Upright
from studio.scene.places import compass

_PHOTOGRAPHS = f"Photographs and videos ({' '.join(f'*{suffix}' for suffix in SUFFIXES)});;All files (*)"


class Marking:
    def __init__(self, window: QWidget, picture: Picture) -> None:
        self._window, self._picture, self._model = window, picture, picture.model
        picture.spot_clicked.connect(self._click)
        picture.edge_drawn.connect(self._add_edge)
        picture.mark_opened.connect(self.open)

    def _spot(self, x: float, y: float) -> Spot | None:
        model = self._model
        if (own := spots.in_frame((x, y), model.frame, model.motion)) is None:
            model.told.emit("This frame does not show that part. Go to a frame that does.")
            return None
        return Spot(x_px=own[0], y_px=own[1], frame=model.frame)

    def _click(self, x: float, y: float) -> None:
        if (spot := self._spot(x, y)) is None:
            return
        if self._picture.tool == "horizon":
            self._add([HorizonPoint(**dict(spot))])
        else:
            self._ask(spot, lambda mark: self._add([mark]), is_body=self._picture.tool == "body")

    def _add_edge(self, x: float, y: float, to_x: float, to_y: float) -> None:
        if (start := self._spot(x, y)) and (end := self._spot(to_x, to_y)):
            self._add([Upright(**dict(start), to_x_px=end.x_px, to_y_px=end.y_px)])

    def _add(self, marks: Sequence[Reference], replaced: Sequence[Reference] = ()) -> None:
        model = self._model
        kept = (mark for mark in model.work.references if mark not in replaced)
        if len(references := (*kept, *marks)) > MOST_REFERENCES:
            model.failed.emit(f"A recording can have {MOST_REFERENCES} marks at most. Delete some first.")
            return
        model.edit("Add a mark" if len(marks) == 1 else "Add marks", model.work.but(references=references))
        model.pick(len(references) - 1 if len(marks) == 1 else None)

    def can_open(self, index: int | None) -> bool:
        """A point of the horizon or an edge is only a place, so it has nothing to edit."""
        return index is not None and not isinstance(self._model.work.references[index], HorizonPoint | Upright)

    def open(self, index: int | None) -> None:
        model = self._model
        if index is not None and self.can_open(index):
            old = model.work.references[index]

            def replace(new: Reference) -> None:
                model.edit("Edit a mark", model.work.with_mark(index, new))

            self._ask(old, replace, is_body=isinstance(old, BodySpot))

    def delete(self) -> None:
        self._picture.delete_point()

    def _ask(self, spot: Spot, taken: Callable[[Reference], object], *, is_body: bool) -> None:
        if is_body:
            self._offer_bodies(spot, taken)
        else:
            LandmarkDialog(self._window, spot, self._model.work.site, taken).open()

    def _offer_bodies(self, spot: Spot, taken: Callable[[Reference], object]) -> None:
        model, picture, setting = self._model, self._picture, self._model.work.setting
        if setting is None or model.recording is None:
            model.failed.emit(f"The place and the time say what was in the sky. {model.work.unstated or ''}".strip())
            return
        time_utc = setting.start_utc + timedelta(seconds=float(model.recording.time_s[spot.frame]))
        menu = QMenu(picture)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for name, (azimuth_deg, altitude_deg) in bodies_up(setting.site, time_utc).items():
            mark = BodySpot(name=name, x_px=spot.x_px, y_px=spot.y_px, frame=spot.frame)
            menu.addAction(
                f"{name}\t{max(altitude_deg, 0):.0f}° up in the {compass(azimuth_deg)}", partial(taken, mark)
            )
        if menu.isEmpty():
            menu.addAction("None was up then. Check the place, and that the time is in UTC").setEnabled(False)
        menu.popup(picture.mapToGlobal(picture.to_screen(*spots.ends(spot, model.motion)[0]).toPoint()))

    def choose_photograph(self) -> None:
        def show(paths: list[Path]) -> None:
            NightPhotoDialog(self._window, self._model, paths[0], self._add).open()

        if self._model.work.site is None:
            self._model.failed.emit(f"The photograph’s stars need the place. {self._model.work.unstated}")
        else:
            choosers.choose_to_open(self._window, "Use a night photograph from the same spot", _PHOTOGRAPHS, show)
