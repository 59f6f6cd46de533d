"""Showers are named by radiant, speed and date, and UFOOrbit's catalogue is read."""

import csv
from datetime import UTC, datetime

import numpy as np
import pytest
from dialects import read

from studio.errors import InputError
from studio.formats.collection import gather
from studio.formats.summary import summary
from studio.reduction.published import Published
from studio.reduction.sightings import Event
from studio.reduction.solve import solve

U2 = (
    "_mjd,_sol,_ID1,_ID2,_amag,_ra_t,_dc_t,_vg,_stream,_dur,_lng1,_lat1,_H1,_lng2,_lat2,_H2\n"
    "56151.05,139.6,_(UNIFIED_2),_,-2.5,47.6,57.9,59.1,_J5_Per,0.45,14.2,44.8,112,14.05,44.68,90\n"
)


def meteor(day, ra_deg, dec_deg, speed_km_s, **sigmas):
    given = Published(
        time_utc=datetime(2023, *day, 1, tzinfo=UTC),
        begin_lat_deg=52,
        begin_lon_deg=0,
        begin_height_km=110,
        geocentric_ra_deg=ra_deg,
        geocentric_dec_deg=dec_deg,
        geocentric_speed_km_s=speed_km_s,
        sigmas=tuple(sigmas.items()),
    )
    return solve(Event(name="", sightings=(), published=given))


@pytest.mark.parametrize(
    ("values", "code"),
    [
        (((8, 13), 48.2, 58.1, 59.1), "PER"),
        (((7, 25), 23.5, 53.3, 58.5), "PER"),
        (((12, 14), 113.5, 32.3, 33.8), "GEM"),
        (((8, 13), 48.2, 58.1, 45.0), None),
        (((7, 25), 48.2, 58.1, 59.1), None),
        (((10, 13), 48.2, 58.1, 59.1), None),
    ],
)
def test_radiant_speed_and_date_must_all_fit(values, code):
    result = meteor(*values).to_dict()
    assert (result["shower"] and result["shower"]["code"], result["shower_note"]) == (code, None)


def test_a_rough_radiant_is_neither_named_nor_called_sporadic():
    rough = meteor((8, 13), 48.2, 58.1, 59.1, geocentric_dec_deg=8.0)
    assert (rough.to_dict()["shower"], rough.to_dict()["shower_note"]) == (None, "Its radiant is uncertain by 8°.")
    assert "sporadic" not in summary(rough)


def test_a_catalogues_row_is_a_published_solution():
    solution = solve(read(U2)[0])
    assert solution.origin.geocentric.speed_km_s == pytest.approx(59.1)
    assert solution.trajectory.height_msl_km[[0, -1]] == pytest.approx((112, 90), abs=0.01)
    assert solution.analysis.shower.code == "PER"


def test_the_order_of_a_catalogues_columns_does_not_matter():
    header, row = (line.split(",") for line in U2.split())
    header, row = (
        [*header, "_Y_ut", "_M_ut", "_D_ut", "_h_ut", "_m_ut", "_s_ut"],
        [*row, "2012", "8", "12", "1", "9", "3.5"],
    )
    events = [read(f"{','.join(header[::way])}\n{','.join(row[::way])}\n")[0] for way in (1, -1)]
    assert {event.published.time_utc.isoformat() for event in events} == {"2012-08-12T01:09:03.500000+00:00"}


def test_a_catalogue_without_a_column_names_it():
    with pytest.raises(InputError, match="lacks _h2"):
        read(U2.replace("_H2", "_other"))


@pytest.mark.thorough
def test_the_perseids_of_a_real_catalogue_are_named_and_its_sporadics_are_not(shared_data):
    path = shared_data / "solved" / "ufo_orbit_u2.csv"
    with path.open() as file:
        rows = sorted(csv.DictReader(file), key=lambda row: float(row["_mjd"]))
    entries = gather([path]).entries
    solutions = [solve(entry.project().event) for entry in entries]
    named = np.array([solution.analysis.shower.code if solution.analysis.shower else "" for solution in solutions])
    perseid, sporadic = (np.array([row["_stream"] == name for row in rows]) for name in ("_J5_Per", "_spo"))
    early = np.array([float(row["_sol"]) < 130 for row in rows])
    assert np.mean(named[perseid] == "PER") >= 0.8
    assert np.mean(named[perseid & early] == "PER") >= 0.7
    assert np.mean(named[sporadic] != "") < 0.06
    inclinations = [s.origin.orbit.i_deg - float(row["_incl"]) for s, row in zip(solutions, rows, strict=True)]
    assert np.percentile(np.abs(inclinations), 99) < 0.05
