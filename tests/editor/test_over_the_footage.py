import shutil

import numpy as np
import pytest
from user import until

from studio.editor.state.selection import Selection
from studio.scene import camera_shot


def choose(box, index):
    box.setCurrentIndex(index)
    box.activated.emit(index)


@pytest.mark.thorough
def test_the_check_and_the_shot_show_each_stations_footage_and_outlive_it(new_user, filmed_folder, tmp_path):
    folder = shutil.copytree(filmed_folder, tmp_path / "night")
    photo = folder / "event" / "photo.ecsv"
    photo.write_text(photo.read_text().replace("plate_xi", "unknown"))
    user = new_user().drop(folder / "event").settle()
    window, document, check = user.window, user.document, user.window.checks.over_footage
    assert [window.figures.which.itemData(n) for n in (9, 10, 11)] == ["footage-1", "footage-2", None]

    user.tab("Checks")
    user.press(window.checks, "Over the footage")
    until(lambda: check.chart.frame and check.chart.places)
    check.moment.setValue(30)
    until(lambda: not check.chart.places)
    assert check.about.text().startswith("Point 31 of")
    choose(check.station, 2)
    assert check.why_not.isVisible() and "Measure its footage again" in check.why_not.text()
    check.close()

    index = [shot.kind for shot in document.film.shots].index("camera")
    window.commands.refilm(index, "fisheye", dissolve=True)
    document.select(Selection("shot", shot=index))
    user.playhead.seek_in_shot(index, 0.3)
    controls = user.settle().window.inspector.form.controls
    choose(controls["Station"], 0)
    controls["Dissolve into the 3D scene"].click()
    shot = document.film.shots[index]
    assert camera_shot.station_of(shot) == "colour" and not camera_shot.dissolves(shot)
    user.playhead.seek_in_shot(index, 0.5)
    red, _, blue, _ = np.median(user.settle().window.preview.frame.pixels, axis=(0, 1))
    assert blue > red + 50

    (folder / "colour.mp4").unlink()
    user.playhead.seek_in_shot(index, 0.4)
    frame = user.settle().window.preview.frame
    assert "notes" in frame.boxes and "caption:0" not in frame.boxes
