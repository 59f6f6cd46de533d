"""The camera files that we write, as other programs read them."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from astropy.table import Table
from events import body, seen

import studio
from studio.formats import gfe_writer
from studio.formats.footage import open_footage
from studio.scene.cut import cut_scene


def columns_as_wmpl_reads(path):
    """wmpl.Formats.ECSV splits at commas, and finds each column by its title. It ignores `mag_label`."""
    titles, *rows = (line.split(",") for line in path.read_text().splitlines() if not line.startswith("#"))
    return dict(zip(titles, np.transpose(rows), strict=True))


@pytest.mark.parametrize("kind", ["magnitude", "flux"])
def test_only_magnitudes_are_under_mag_data(tmp_path, kind):
    plain = seen(body(), frames_per_s=2).sightings[0]
    light = (None, *np.linspace(1, 4, len(plain.time_s) - 1))
    gfe_writer.write(plain.but(brightness_kind=kind, brightness=light), tmp_path / "a.ecsv")
    columns = columns_as_wmpl_reads(tmp_path / "a.ecsv")
    names = [name for name in ("mag", "mag_data", "flux") if name in columns]
    assert names == (["mag", "mag_data"] if kind == "magnitude" else ["flux"])
    for name in names:
        assert columns[name].astype(float) == pytest.approx(np.array(light, float), nan_ok=True)
    assert studio.load(tmp_path / "a.ecsv").event.sightings[0].brightness == light


def test_the_header_names_this_program_and_spans_the_recording(cli, shared_data, tmp_path):
    footage = next((shared_data / "footage" / "cx1_2023").glob("*UK0079*025906*"))
    place = ("--lat", 50.784372, "--lon", 0.080376, "--elevation", 16)
    assert cli("measure", footage, *place, "-o", tmp_path / "a.ecsv")[0] == 0
    table = Table.read(tmp_path / "a.ecsv")
    assert table.meta["origin"] == "Fireball Studio"
    assert table.meta["isodate_start_obs"] == "2023-02-13T02:59:06.424000"
    assert table.meta["exposure_time"] == pytest.approx(256 * open_footage(footage).step_s)
    first_point = datetime(2023, 2, 13, 2, 59, 6, 424_000) + timedelta(seconds=table.meta["footage_first_point_s"])
    assert abs(datetime.fromisoformat(table["datetime"][0]) - first_point) < timedelta(milliseconds=1)


def test_the_stations_that_we_measured_keep_their_credit(tmp_path):
    for sighting in seen(body(), frames_per_s=5).sightings:
        gfe_writer.write(sighting, tmp_path / f"{sighting.id}.ecsv")
    assert Table.read(tmp_path / "CAM1.ecsv").meta["origin"] == "Fireball Studio"
    scene = cut_scene(studio.load(tmp_path))[0]
    assert scene.words.credit_lines[0].startswith(f"Sightings: {scene.stage.stations[0].name}, ")
