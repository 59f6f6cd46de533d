import numpy as np
import pytest
from events import body, seen, write_event
from PySide6.QtCore import QPointF
from user import until


def picture(user):
    return user.settle().window.preview.frame.pixels


@pytest.mark.thorough
def test_a_picked_point_shows_its_ray_and_can_be_excluded_and_brought_back(new_user, shared_data, tmp_path):
    user = new_user().drop(shared_data / "winchcombe").settle()
    document, figures = user.document, user.window.figures
    user.scrub(25.6)
    user.tab("Figures")
    until(lambda: figures.chart.frame and figures.chart.frame.size == figures.chart.size().toTuple())
    plain, places = picture(user), figures.chart.places
    stray = min(places, key=lambda point: places[point].y())
    user.click(figures.chart, places[stray])
    sighting = next(s for s in document.project.event.sightings if s.id == "Loughborou_SW")
    assert user.playhead.inspection.picked == (sighting.id, np.flatnonzero(np.diff(sighting.time_s) == 0)[0] + 1)
    assert (picture(user) > plain + np.int16(40)).any(axis=2).sum() > 20

    user.click(figures.exclude)
    assert len(user.settle().document.stage.solution.stations[2].rays.rows) == 312
    until(lambda: stray not in figures.chart.places)
    user.keys("Ctrl+Z")
    assert len(user.settle().document.stage.solution.stations[2].rays.rows) == 313
    until(lambda: stray in figures.chart.places)
    user.drag(figures.chart, QPointF(1, 1), (figures.chart.width() / 5, figures.chart.height() - 2))
    assert 20 < len(figures.chart.chosen) < 400

    user.press(figures, "Save figure")
    user.name_file(tmp_path / "residuals.pdf")
    until((tmp_path / "residuals.pdf").exists)
    assert (tmp_path / "residuals.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.thorough
def test_evidence_shows_in_the_viewport_and_stays_out_of_the_film(user, tmp_path):
    window, document = user.window, user.document
    user.tab("Results")
    window.results.verticalScrollBar().setValue(10_000)
    mass = document.stage.solution.analysis.body["initial_mass_kg"]
    window.results.ensureWidgetVisible(density := window.results.assumptions.controls["Density"])
    user.fill(density, "1350")
    assert round(user.settle().document.stage.solution.analysis.body["initial_mass_kg"] / mass, 6) == 4
    window.results.ensureWidgetVisible(switch := window.results.assumptions.controls["Work out where stones land"])
    user.click(switch, QPointF(8, switch.height() / 2))
    assert user.settle().document.stage.solution.analysis.fall.windless

    user.tab("Checks")
    assert window.checks.list.count() == len(document.stage.solution.analysis.checks)
    film, controls = document.film, window.checks.form.controls
    user.choose(controls["Exaggerate"], "30×")
    for name in ("Each sight-line’s miss", "The path’s uncertainty", "The fall line", "Other possible orbits"):
        user.click(controls[name], QPointF(8, 8))
        shown = picture(user)
        user.click(controls[name], QPointF(8, 8))
        assert (shown != picture(user)).any(axis=2).sum() > 200, name
    user.choose(controls["View from"], document.stage.stations[0].name)
    state = user.playhead.state_now()
    assert np.linalg.norm(state.camera.position - document.stage.stations[0].position) < 0.001
    pixels, visible = state.camera.project(document.stage.stations[0].tips, (1600, 900))
    assert visible.all()
    assert np.all((pixels > 0) & (pixels < (1600, 900)))
    assert picture(user)[..., :3].max() > 200
    assert document.film == film

    user.click(controls["Save report…"])
    user.name_file(tmp_path / "report.html")
    until((tmp_path / "report.html").exists)


def test_the_user_is_told_of_a_station_that_is_left_out(new_user, tmp_path):
    event = seen(body(51.6, -3.0), frames_per_s=10)
    first, *others = event.sightings
    flipped = first.but(site=first.site.but(lon_deg=-first.site.lon_deg))
    user = new_user().drop(write_event(event.but(sightings=(flipped, *others)), tmp_path / "night")).settle()
    assert "CAM1 is left out. The sign of its longitude is flipped" in user.window.banners.doubted.text.text()
    user.tab("Stations")
    user.double_click(*user.cell("CAM1", "lon_deg"))
    user.write(f"{first.site.lon_deg:.5f}")
    assert len(user.settle().document.stage.stations) == 3
    assert user.window.banners.doubted.isHidden()
