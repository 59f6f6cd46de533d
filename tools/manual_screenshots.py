"""Take the editor's screenshots for docs/images, by working the real window under Xvfb.

Usage: .venv/bin/python tools/manual_screenshots.py WINCHCOMBE_FOLDER
"""

import os
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests" / "support"))

from PIL import ImageGrab  # noqa: E402
from PySide6.QtCore import QPointF, Qt  # noqa: E402
from PySide6.QtWidgets import QApplication  # noqa: E402
from screen import xvfb  # noqa: E402
from user import User, pause, until  # noqa: E402

from studio.editor.app import prepare  # noqa: E402
from studio.editor.state.selection import Selection  # noqa: E402
from studio.editor.window import Window  # noqa: E402


def shoot(name: str, box: tuple[int, ...] | None = None) -> None:
    pause(1500)
    ImageGrab.grab(box).save(ROOT / f"docs/images/editor-{name}.jpg", quality=88, subsampling=0, optimize=True)


def work(window: Window, event: Path) -> None:
    user, viewport = User(window), window.viewport
    shoot("start")
    user.drop(event).settle()
    user.double_click(viewport, viewport.type_boxes()[Selection("caption")].center())
    shoot("title")
    user.keys("Esc", "Esc")
    user.scrub(13.6).drag(viewport, viewport.picture.topRight() + QPointF(-200, 40), (-90, 8))
    shoot("camera")
    user.keys("K")
    user.scrub(24.5).tab("Stations")
    user.tab("Results")
    user.keys("Ctrl+E")
    window.film_export.file.setText("winchcombe.mp4")
    window.film_export.move(560, 270)
    shoot("export")
    window.film_export.hide()
    user.front(window)
    user.tab("Figures")
    until(lambda: window.figures.chart.places)
    pause(2000)
    places = window.figures.chart.places
    user.click(window.figures.chart, min(places.values(), key=QPointF.y))
    user.tab("Checks")
    user.click(window.checks.form.controls["Each sight-line’s miss"], QPointF(8, 8))
    user.choose(window.checks.form.controls["Exaggerate"], "10×")
    shoot("checks")
    user.keys("Ctrl+W")
    user.answer("Discard")
    user.drop(event.parent / "solved" / "cneos.csv")
    events = user.dialog()
    events.table.sortByColumn(events.table.model().headings.index("Energy (kt)"), Qt.SortOrder.DescendingOrder)
    shoot("events", events.geometry().getCoords())
    user.answer("Cancel")
    user.drop(event.parent / "cases" / "tables" / "es_hora_local.csv")
    reading = user.dialog()
    # The manual shows the file's name without its folder.
    reading.problem.text.setText(reading.problem.text.text().rpartition("/")[2])
    reading.record.setPlainText(reading.record.toPlainText().rpartition("/")[2])
    shoot("reading", reading.geometry().getCoords())
    user.answer("Close")
    user.drop(*event.parent.glob("footage/cx1_2023/*UK0079*025906*"))
    model, controls = window.footage.model, window.footage.page.settings.controls
    until(lambda: model.survey)
    for name, text in (("Latitude", "50.784372"), ("Longitude", "0.080376"), ("Elevation", "16")):
        user.fill(controls[name], text)
    until(lambda: model.calibration and not model.is_busy)
    shoot("footage")


def main(event: Path) -> None:
    with xvfb(1366, 768) as display, tempfile.TemporaryDirectory() as state:
        os.environ.update(DISPLAY=display, FIREBALL_STUDIO_STATE=state)
        application = QApplication([])
        prepare(application)
        window = Window()
        window.show()
        work(window, event)
        window.leave()
        application.shutdown()


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
