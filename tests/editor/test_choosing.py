"""Opening a table or a night, and typing a solution."""

import pytest
from dialects import write_rms
from events import body, seen
from PySide6.QtCore import QPointF


def column(table, heading):
    model = table.model()
    return [model.index(row, model.headings.index(heading)).data() for row in range(model.rowCount())]


def test_a_tables_events_are_searched_sorted_opened_and_retyped(new_user, shared_data):
    user = new_user().drop(shared_data / "solved" / "cneos.csv")
    events = user.dialog()
    header = events.table.horizontalHeader()
    energy = QPointF(header.sectionViewportPosition(events.table.model().headings.index("Energy (kt)")) + 30, 10)
    assert len(column(events.table, "Near")) == 1009 and not events.open_button.isEnabled()
    for _ in range(2):
        user.click(header.viewport(), energy)
    assert column(events.table, "Energy (kt)")[:2] == ["440", "49"]
    assert column(events.table, "Near")[0] == "Chelyabinsk, Russia"
    user.fill(events.search, "2019-08 italy")
    user.front(user.window)
    user.settle()
    assert user.document.stage.path.azimuth_and_slope_deg[1] == pytest.approx(49.4, abs=0.05)
    assert [shot.kind for shot in user.document.film.shots] == ["approach", "flight", "orbit", "summary"]

    user.tab("Results")
    user.press(user.window.results, "Edit the published values")
    form = user.dialog()
    user.fill(form.fields["begin_height_km"], "20")
    assert "never begins at 20 km" in form.problem.text() and form.isVisible()
    user.fill(form.fields["begin_height_km"], "67 +/- 1")
    user.front(user.window)
    user.settle()
    assert user.document.stage.path.height_msl_km[0] == pytest.approx(67, abs=0.01)
    user.keys("Ctrl+Z")
    assert user.document.project.event.published.begin_height_km is None


def test_rms_folders_open_with_what_was_skipped_and_a_position_is_typed_in_any_way(new_user, tmp_path):
    night = write_rms(seen(body(51.6, -3.0), frames_per_s=5).sightings, tmp_path)
    (night / "stack.jpg").write_bytes(b"\xff\xd8\x00")
    user = new_user().drop(night).settle()
    assert "stack.jpg" in user.window.banners.noted.text.text()
    user.tab("Stations")
    for text in ("2d30m W", "2.5 N"):
        user.double_click(*user.cell("CAM1", "lon_deg"))
        user.write(text)
        assert user.document.project.event.choice("CAM1").site.lon_deg == -2.5
