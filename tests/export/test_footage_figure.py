"""The figure of the solution over a station's footage, in the report and as files."""

import shutil

import numpy as np
import pytest
from filmed import with_links

import studio
from studio.export.documents import report
from studio.formats import project_file
from studio.render.figures.drawing import figure_bytes, figure_pixels
from studio.render.footage.station_pictures import FootageError, pictures_of
from studio.scene.director import direct
from studio.scene.edits import with_audience
from studio.scene.film import Audience, Look
from studio.scene.overlay import miss_words, overlays
from studio.scene.staging import stage_for
from studio.scene.words import FIGURE_TITLES, figures_of


@pytest.fixture
def only_footage(monkeypatch):
    """The other figures are slow, and have their own tests."""
    monkeypatch.setattr(
        report, "figures_of", lambda stage: {k: v for k, v in figures_of(stage).items() if k not in FIGURE_TITLES}
    )


def report_of(cli, project, folder):
    project_file.save(project, folder / "p.fireball")
    assert cli("check", folder / "p.fireball", "-o", folder / "r.html")[0] in (0, 1)
    return (folder / "r.html").read_text()


def test_the_stack_is_in_colour_and_bright_all_along_the_path(filmed):
    overlay = overlays(stage_for(filmed.event).solution)["colour"]
    pictures, (x, y) = pictures_of(overlay), overlay.path_px[100:-60].round().astype(int).T
    stack, frame = pictures.stack(overlay.path.duration_s), pictures.frame(pictures.index_at(overlay.first_light_s + 1))
    red, _, blue = np.median(stack, axis=(0, 1))
    assert blue > red + 30 and stack[y, x, 1].min() > 200 and np.median(frame[y, x, 1]) < 100
    head_x, head_y = overlay.path_px_at(np.array([1.0]))[0].round().astype(int)
    assert frame[head_y, head_x, 1] > 200


def test_the_figure_states_the_miss_and_its_points_can_be_picked(filmed):
    stage = stage_for(filmed.event)
    overlay, drawing = overlays(stage.solution)["colour"], figure_bytes("footage-1", stage, Look(), "svg").decode()
    assert miss_words(overlay)[:60] in drawing
    stack, points = figure_pixels("footage-1", stage, Look(), (800, 400), 80)
    assert [point[2:] for point in points] == [["colour", row] for row in range(len(overlay.points_px))]
    assert (figure_pixels("footage-1", stage, Look(), (800, 400), 80, row=20)[0] != stack).mean() > 0.01


@pytest.mark.usefixtures("only_footage")
def test_the_report_has_each_stations_picture_or_says_why_not(cli, filmed, tmp_path):
    named = filmed.but(event=filmed.event.choosing("photo", name="<b>Home"))
    page = report_of(cli, named, tmp_path)
    assert page.count("data:image/jpeg") == 3 and "footage of &lt;b&gt;Home" in page and "<b>" not in page
    page = report_of(cli, with_links(filmed, plate=None), tmp_path)
    assert "<img" not in page and page.count("Measure its footage again") == 3


@pytest.mark.usefixtures("only_footage")
@pytest.mark.parametrize("privacy", ["rounded", "hidden"])
def test_veiled_stations_keep_their_pictures_out_of_figures(cli, filmed, tmp_path, privacy):
    stage = stage_for(filmed.event)
    page = report_of(cli, filmed.but(film=with_audience(direct(stage.solution), stations=privacy)), tmp_path)
    assert "<img" not in page and "would give away" in page
    look = Look(audience=Audience(stations=privacy))
    report.write_figures(stage, look, tmp_path / "figures")
    assert not (tmp_path / "figures").exists()
    assert b"<image" not in figure_bytes("footage-1", stage, look, "svg")


def test_missing_or_changed_footage_is_said_to_be_so(filmed_folder, tmp_path):
    copy = shutil.copytree(filmed_folder, tmp_path / "copy")
    stage = stage_for(studio.load(copy / "event").event)
    (copy / "colour.mp4").unlink()
    (copy / "photo.png").write_bytes((copy / "photo.png").read_bytes() + b"retouched")
    for station, figure, words in (("colour", "footage-1", "is missing"), ("photo", "footage-3", "has changed")):
        with pytest.raises(FootageError, match=words):
            pictures_of(overlays(stage.solution)[station])
        drawing = figure_bytes(figure, stage, Look(), "svg").decode()
        assert words in drawing and str(tmp_path) not in drawing
