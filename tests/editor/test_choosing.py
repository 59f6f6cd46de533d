"""Opening a table or a night, and typing a solution."""

import pytest
from dialects import write_rms
from events import body, seen
from PySide6.QtCore import QPointF

import studio
from studio.editor.opening.event_size import size_of
from studio.formats.collection import collect


def column(table, heading):
    model = table.model()
    return [model.index(row, model.headings.index(heading)).data() for row in range(model.rowCount())]


def test_a_tables_events_are_searched_sorted_opened_and_retyped(new_user, shared_data):
    user = new_user().drop(shared_data / "solved" / "cneos.csv")
    events = user.dialog()
    header = events.table.horizontalHeader()
    energy = QPointF(header.sectionViewportPosition(events.table.model().headings.index("Energy (kt)")) + 30, 10)
    assert len(column(events.table, "Near")) == 1009 and events.open_button.isEnabled()
    assert column(events.table, "Near")[0] == "Chelyabinsk, Russia" and column(events.table, "Notes")[-1]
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


def test_a_night_leads_with_its_brightest_event_and_shows_how_long_each_lasted(new_user, shared_data):
    table = new_user().drop(shared_data / "uk_night").dialog().table
    magnitudes = [float(text) for text in column(table, "Magnitude") if text]
    assert len(magnitudes) > 5 and magnitudes == sorted(magnitudes)
    assert all(0 < float(text) < 20 for text in column(table, "Duration (s)"))


@pytest.mark.thorough
def test_a_lists_rough_brightness_and_duration_are_near_the_solved_ones(shared_data):
    for entry in collect([shared_data / "uk_night"]).entries[:8]:
        (magnitude, duration_s), solved = size_of(entry), studio.reduce(entry.project()).to_dict()
        assert magnitude == pytest.approx(solved["flight"]["peak_absolute_magnitude"], abs=1)
        assert duration_s == pytest.approx(solved["trajectory"]["duration_s"], rel=0.4)
