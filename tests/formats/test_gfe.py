import re

import numpy as np
import pytest
from dialects import read
from events import body, gfe_text, seen, write_event
from hypothesis import given
from hypothesis import strategies as st

import studio
from studio.astro.vectors import angle_deg, from_angles
from studio.errors import InputError

SIGHTING = seen(body(), frames_per_s=3).sightings[0]
TEXT = gfe_text(SIGHTING)


def test_the_five_systems_as_they_really_write(winchcombe):
    found = {s.id: (len(s.time_s), s.brightness_kind) for s in winchcombe.event.sightings}
    assert found == {
        "AMS100": (196, None),
        "GBWL01": (152, "flux"),
        "Loughborou_SW": (313, "magnitude"),
        "DFNEXT065": (84, None),
        "UK000X": (55, "magnitude"),
    }


def test_ukmon_and_skyfit_files(shared_data):
    for path in (shared_data / "single_station").glob("*.ecsv"):
        assert read(path.read_bytes())[0].brightness_kind == "magnitude"


def test_ra_and_dec_stand_in_for_missing_azimuths(shared_data):
    path = next((shared_data / "winchcombe").glob("*DFN*"))
    text = path.read_text()
    both, sky = read(text)[0], read(text.replace(",azimuth,altitude,", ",a,b,"))[0]
    apart = angle_deg(from_angles(both.azimuth_deg, both.altitude_deg), from_angles(sky.azimuth_deg, sky.altitude_deg))
    assert 0 < apart.max() * 3600 < 25


@given(
    st.floats(-90, 90),
    st.floats(-180, 180),
    st.lists(st.tuples(st.floats(0, 360), st.floats(1, 90)), min_size=1, max_size=8),
    st.sampled_from(["007", "NO", "Sénia: 1", "<b>'x'"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_round_trip(lat, lon, points, name, encoding, line_end):
    azimuth, altitude = zip(*points, strict=True)
    site, times = SIGHTING.site.but(lat_deg=lat, lon_deg=lon), tuple(np.arange(len(points)) / 4)
    sighting = SIGHTING.but(id=name, location="", site=site, time_s=times, azimuth_deg=azimuth, altitude_deg=altitude)
    assert read(gfe_text(sighting).replace("\n", line_end).encode(encoding)) == [sighting]


def test_rows_out_of_order_are_sorted():
    header, rows = TEXT.split("x_image\n")
    assert read(header + "x_image\n" + "\n".join(rows.split()[::-1])) == read(TEXT)


@pytest.mark.parametrize(
    ("pattern", "damage", "message"),
    [
        (r"# - \{obs_latitude.*\n", "", "no obs_latitude"),
        (r"obs_latitude: [\d.]+", "obs_latitude: 123", "latitude '123' is beyond"),
        (r"2022-01-10T23:30:00.000000", "10/01/2022 23:30", r"line 11: The date .* is ambiguous"),
        (r"2022-01-10T23:30:00.000000", "2021-01-10T23:30:00.000000", r"line 11: The rows span"),
        (r",[\d.]+,0.0\n", ",high,0.0\n", "line 11: The altitude 'high' cannot be read"),
        (r",[\d.]+,0.0\n$", "", "cut off"),
    ],
)
def test_errors_name_the_cause(pattern, damage, message):
    with pytest.raises(InputError, match=message):
        read(re.sub(pattern, damage, TEXT, count=1))


def test_a_folder_may_hold_other_files_and_copies(tmp_path):
    folder = write_event(seen(body()), tmp_path / "night")
    (folder / "notes.txt").write_text("clear all night")
    (folder / "CAM1 copy.txt").write_bytes((folder / "CAM1.ecsv").read_bytes())
    assert [sighting.id for sighting in studio.load(folder).event.sightings] == ["CAM1", "CAM2", "CAM3"]


def test_files_of_another_night_are_refused_by_name(tmp_path):
    folder = write_event(seen(body()), tmp_path / "night")
    (folder / "other.ecsv").write_text(TEXT.replace("2022-01-10", "2022-01-11"))
    with pytest.raises(InputError, match=r"other\.ecsv.*one meteor"):
        studio.load(folder)
