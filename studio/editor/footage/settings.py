"""The column beside the picture: the station, the time, the track and the plate."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QWidget

from studio.astro.time import iso_utc
from studio.editor.footage import cautions, pasted_place, saved_stations
from studio.editor.footage.model import FootageModel
from studio.editor.footage.set_aside_list import SetAsideList
from studio.editor.footage.side_form import SideForm
from studio.editor.footage.whereabouts import whereabouts
from studio.editor.widgets import choosers
from studio.editor.widgets.basics import NumberBox, button, label
from studio.errors import StudioError
from studio.formats import plate_file, times, typed
from studio.reduction.site_height import TerrainHeight, terrain_height

_PLATES, _STEADY, _FORGET = "Plates (*.json)", "Steady the picture", "Do without the saved plate"


class Settings(SideForm):
    def __init__(self, window: QWidget, model: FootageModel, told: Callable[[str], object]) -> None:
        super().__init__("Station", model)
        self._window, self._told = window, told
        self.stations, self.tracks = QComboBox(placeholderText="Choose…"), QComboBox()
        self.stations.activated.connect(self._take_station)
        self.tracks.activated.connect(lambda index: model.edit("Choose a track", model.work.but(chosen=index)))
        self.rows.addRow("Saved", self.stations)
        self.line("Name", lambda: model.work.station, lambda text: self._change("station", text))
        self._typed("Latitude", "lat_deg", typed.latitude_deg, "{:.5f}".format, "51.8831, or 51°52'59\"N")
        self._typed("Longitude", "lon_deg", typed.longitude_deg, "{:.5f}".format, "-1.3062, or 1.3062 W")
        self.town = label("", "hint")
        self.rows.addRow("", self.town)
        self._typed("Elevation", "height_msl_m", typed.site_height_m, "{:g} m".format, "Metres above sea level")
        self.terrain = button("", self._take_terrain)
        self.rows.addRow("", self.terrain)
        self._typed(
            "Start, UTC",
            "start_utc",
            times.time_utc,
            lambda t: iso_utc(t)[:-1].replace("T", " "),
            "2023-02-13 02:59:06.4",
        )
        tip = "Line up the frames of a camera that moves, before the meteor is looked for"
        self.check(_STEADY, lambda: model.motion is not None, lambda _: model.switch_steadying(), tip)
        self.enable([_STEADY], lambda: model.survey)
        self.recording_warnings = self._caution(cautions.about_recording)
        self.section("Meteor")
        self.rows.addRow(self.tracks)
        lasted = NumberBox(0, 600, 2, " s")
        lasted.setSpecialValueText("Unknown")
        tip = "A photograph gives magnitudes only if this is known"
        self.number("It lasted", lasted, lambda: model.work.trail_s, lambda s: self._change("trail_s", s), tip)
        self.track_warnings = self._caution(cautions.about_track)
        self.set_aside, self._aside_hint = SetAsideList(model), self.hint("Set aside. Click one to take it anyway.")
        self.rows.addRow(self.set_aside)
        self.section("Stars")
        self.facts = {
            name: label() for name in ("Stars", "Rests on", "Plate", "Fit", "Left out", "Field", "Facing", "Magnitudes")
        }
        for name, value in self.facts.items():
            self.rows.addRow(label(name, "hint", wraps=False), value)
        self.facts["Left out"].setToolTip("How far the plate misses a star that it was not given: the error to trust")
        self.buttons({"Use a plate…": self._choose_plate, "Save plate…": self._save_plate})
        self.enable(["Save plate…"], lambda: model.calibration and model.match.is_worth_saving)
        self.buttons({_FORGET: lambda: model.edit("Forget the plate", model.work.but(saved=None))})
        self.warnings = self._caution(lambda model: [] if model.match.is_by_marks else cautions.about_plate(model))
        model.changed.connect(self.refresh)
        model.opened.connect(self._list_stations)
        self.rows.setRowVisible(self.stations, False)

    def _change(self, field: str, value: object) -> None:
        self._model.edit("Change the station", self._model.work.but(**{field: value}), self.gesture)

    def _typed(
        self, name: str, field: str, parse: Callable[[str], object], show: Callable[..., str], example: str
    ) -> None:
        def read() -> str:
            return "" if (value := getattr(self._model.work, field)) is None else show(value)

        def change(text: str) -> None:
            try:
                if field in ("lat_deg", "lon_deg") and pasted_place.is_pair(text):
                    lat_deg, lon_deg = pasted_place.position_deg(text)
                    self._model.edit("Change the station", self._model.work.but(lat_deg=lat_deg, lon_deg=lon_deg))
                else:
                    self._change(field, parse(text) if text.strip() else None)
            except StudioError as error:
                self._model.failed.emit(str(error))

        self.line(name, read, change)
        self.controls[name].setPlaceholderText(example)

    def _offered_height(self) -> TerrainHeight | None:
        work = self._model.work
        if work.height_msl_m is not None or work.lat_deg is None or work.lon_deg is None:
            return None
        return terrain_height(work.lat_deg, work.lon_deg)

    def _take_terrain(self) -> None:
        if offered := self._offered_height():
            self._model.edit("Take the terrain’s height", self._model.work.but(height_msl_m=offered.height_msl_m))

    def _list_stations(self) -> None:
        self.stations.clear()
        self.stations.addItems(saved_stations.names())
        self.rows.setRowVisible(self.stations, self.stations.count() > 0)

    def _take_station(self) -> None:
        model, name = self._model, self.stations.currentText()
        if saved := saved_stations.read(name):
            model.edit("Choose a station", model.at_station(model.work, name, saved))
        else:
            model.failed.emit(f"The saved station {name} cannot be read. Type its place again.")

    def use_plate(self, path: Path) -> None:
        work = self._model.work
        try:
            saved = plate_file.read(path)
        except StudioError as error:
            self._model.failed.emit(str(error))
        else:
            site = dict(saved.site) if None in (work.lat_deg, work.lon_deg) else {}
            self._model.edit("Use a plate", work.but(saved=saved, **site))

    def _choose_plate(self) -> None:
        choosers.choose_to_open(self._window, "Use a saved plate", _PLATES, lambda paths: self.use_plate(paths[0]))

    def _save_plate(self) -> None:
        def save(path: Path) -> None:
            assert calibration is not None
            try:
                plate_file.save(calibration, path)
            except StudioError as error:
                self._model.failed.emit(str(error))
            else:
                self._told(f"Saved {path}")

        calibration = self._model.calibration
        choosers.choose_to_save(self._window, "Save the plate", _PLATES, choosers.output_folder() / "plate.json", save)

    def refresh(self) -> None:
        super().refresh()
        model, work = self._model, self._model.work
        is_still = model.link is not None and model.link.frame_count == 1
        self.rows.setRowVisible(
            self.controls["It lasted"], bool(is_still and model.recording and model.recording.exposure_s)
        )
        names = [
            f"{len(t)} points" + ("" if is_still else f", frames {t[0].frame:g} to {t[-1].frame:g}")
            if t
            else "No points"
            for t in (track.points for track in work.tracks)
        ]
        if names != [self.tracks.itemText(index) for index in range(self.tracks.count())]:
            self.tracks.clear()
            self.tracks.addItems(names)
        self.tracks.setCurrentIndex(work.chosen)
        self.rows.setRowVisible(self.controls[_STEADY], model.can_steady)
        self.rows.setRowVisible(self.controls[_FORGET].parentWidget(), work.saved is not None)
        is_by_stars = model.calibration is not None and not model.match.is_by_marks
        facts = dict(plate_file.summary_rows(model.calibration)) if model.calibration and is_by_stars else {}
        for name, value in self.facts.items():
            self._say(value, facts.get(name, ""))
        lat_deg, lon_deg = work.lat_deg, work.lon_deg
        self._say(self.town, "" if lat_deg is None or lon_deg is None else whereabouts(lat_deg, lon_deg))
        if offered := self._offered_height():
            self.terrain.setText(f"Use {offered.height_msl_m} ± {offered.error_m} m")
            self.terrain.setToolTip(f"{offered.offer}. A map of the site is better, if you have one.")
        self.rows.setRowVisible(self.terrain, offered is not None)
        for part in (self._aside_hint, self.set_aside):
            self.rows.setRowVisible(part, bool(model.set_aside))
        self.set_aside.refresh()
