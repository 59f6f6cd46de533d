"""The column beside the picture: the station, the time, the track and the plate."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QWidget

from studio.astro.time import iso_utc
from studio.editor import choosers
from studio.editor.footage import saved_stations
from studio.editor.footage.bench import Bench
from studio.editor.forms import Form
from studio.editor.widgets import NumberBox, label
from studio.errors import StudioError
from studio.formats import plate_file, times, typed

_PLATES = "Plates (*.json)"


class Settings(Form):
    def __init__(self, window: QWidget, bench: Bench, told: Callable[[str], object]) -> None:
        super().__init__("Station")
        self._window, self._bench, self._told = window, bench, told
        self.stations, self.tracks = QComboBox(placeholderText="Choose…"), QComboBox()
        self.stations.activated.connect(self._take_station)
        self.tracks.activated.connect(lambda index: bench.edit("Choose a track", bench.work.but(chosen=index)))
        self.rows.addRow("Saved", self.stations)
        self.line("Name", lambda: bench.work.station, lambda text: self._change("station", text))
        self._typed("Latitude", "lat_deg", typed.latitude_deg, "{:.5f}".format, "51.8831, or 51°52'59\"N")
        self._typed("Longitude", "lon_deg", typed.longitude_deg, "{:.5f}".format, "-1.3062, or 1.3062 W")
        self.number(
            "Elevation",
            NumberBox(-500, 50_000, 0, " m", 10),
            lambda: bench.work.height_msl_m,
            lambda metres: self._change("height_msl_m", metres),
            "Above sea level",
        )
        self._typed(
            "Start, UTC",
            "start_utc",
            times.time_utc,
            lambda t: iso_utc(t)[:-1].replace("T", " "),
            "2023-02-13 02:59:06.4",
        )
        self.section("Meteor")
        self.rows.addRow(self.tracks)
        lasted = NumberBox(0, 600, 2, " s")
        lasted.setSpecialValueText("Unknown")
        tip = "A photograph gives magnitudes only if this is known"
        self.number("It lasted", lasted, lambda: bench.work.trail_s, lambda s: self._change("trail_s", s), tip)
        self.section("Stars")
        self.facts = {name: label() for name in ("Stars", "Plate", "Fit", "Left out", "Field", "Facing", "Magnitudes")}
        for name, value in self.facts.items():
            self.rows.addRow(label(name, "hint", wraps=False), value)
        self.facts["Left out"].setToolTip("How far the plate misses a star that it was not given: the error to trust")
        self.buttons({"Use a plate…": self._choose_plate, "Save plate…": self._save_plate})
        self.enable(["Save plate…"], lambda: bench.calibration and bench.calibration.stars)
        self.warnings = label("", "warning")
        self.rows.addRow(self.warnings)
        bench.changed.connect(self.refresh)
        bench.opened.connect(self._list_stations)

    def _change(self, field: str, value: object) -> None:
        self._bench.edit("Change the station", self._bench.work.but(**{field: value}), self.gesture)

    def _typed(
        self, name: str, field: str, parse: Callable[[str], object], show: Callable[..., str], example: str
    ) -> None:
        def read() -> str:
            return "" if (value := getattr(self._bench.work, field)) is None else show(value)

        def change(text: str) -> None:
            try:
                self._change(field, parse(text) if text.strip() else None)
            except StudioError as error:
                self._bench.failed.emit(str(error))

        self.line(name, read, change)
        self.controls[name].setPlaceholderText(example)

    def _list_stations(self) -> None:
        self.stations.clear()
        self.stations.addItems(saved_stations.names())
        self.rows.setRowVisible(self.stations, self.stations.count() > 0)

    def _take_station(self) -> None:
        bench, name = self._bench, self.stations.currentText()
        if saved := saved_stations.read(name):
            bench.edit("Choose a station", bench.at_station(bench.work, name, saved))
        else:
            bench.failed.emit(f"The saved station {name} cannot be read. Type its place again.")

    def use_plate(self, path: Path) -> None:
        work = self._bench.work
        try:
            saved = plate_file.read(path)
        except StudioError as error:
            self._bench.failed.emit(str(error))
        else:
            self._bench.edit("Use a plate", work.but(saved=saved, **dict(work.site or saved.site)))

    def _choose_plate(self) -> None:
        choosers.choose_to_open(self._window, "Use a saved plate", _PLATES, lambda paths: self.use_plate(paths[0]))

    def _save_plate(self) -> None:
        def save(path: Path) -> None:
            assert calibration is not None
            try:
                plate_file.save(calibration, path)
            except StudioError as error:
                self._bench.failed.emit(str(error))
            else:
                self._told(f"Saved {path}")

        calibration = self._bench.calibration
        choosers.choose_to_save(self._window, "Save the plate", _PLATES, choosers.output_folder() / "plate.json", save)

    def refresh(self) -> None:
        super().refresh()
        bench, work = self._bench, self._bench.work
        is_still = bench.recording is not None and bench.recording.is_still
        self.rows.setRowVisible(
            self.controls["It lasted"], bool(is_still and bench.recording and bench.recording.exposure_s)
        )
        names = [
            f"{len(t)} points" + ("" if is_still else f", frames {t[0].frame:g} to {t[-1].frame:g}")
            if t
            else "No points"
            for t in work.tracks
        ]
        if names != [self.tracks.itemText(index) for index in range(self.tracks.count())]:
            self.tracks.clear()
            self.tracks.addItems(names)
        self.tracks.setCurrentIndex(work.chosen)
        facts = dict(plate_file.summary_rows(bench.calibration)) if bench.calibration else {}
        for name, value in self.facts.items():
            value.setText(facts.get(name, ""))
            self.rows.setRowVisible(value, name in facts)
        self.warnings.setText("\n\n".join(bench.warnings))
