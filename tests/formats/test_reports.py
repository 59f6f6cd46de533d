"""Eyewitness reports, from the societies' KML and from tables as strangers make them."""

import json
import zipfile
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from reports import ADDRESS, HEADER, NAME, PLANTED, REMARK, ROWS, figures, kml, table, written

import studio
from studio.errors import InputError
from studio.formats.account import UNEXPLAINED
from studio.formats.collection import gather
from studio.formats.corrections import from_options
from studio.formats.finds import read_finds
from studio.formats.opening import chosen_from
from studio.formats.readers import reader_for
from studio.formats.reports.stated import with_time
from studio.formats.sources import Source

WHEN = datetime(2021, 2, 28, 21, 54, tzinfo=UTC)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")

    def read_text(text, name="reports.csv", **options):
        corrections = from_options((key.replace("_", "-"), value) for key, value in options.items())
        project, account = chosen_from(gather([written(folder / name, text)], corrections=corrections))
        assert UNEXPLAINED not in account.files[0].left_out
        return project.event.testimony, account

    return read_text


def test_the_societys_download_for_sutters_mill(shared_data):
    testimony = studio.load(shared_data / "witnesses" / "ams_2012_588.kml").event.testimony
    assert len(testimony.reports) == 39
    assert testimony.source == "American Meteor Society"
    # Jenniskens et al. (2012) give 14:51:12.
    assert abs(testimony.time_utc - datetime(2012, 4, 22, 14, 51, 12, tzinfo=UTC)).total_seconds() < 120
    assert (36.48, -121.16, 21.5, 10, 9.9, 5, 225, 1.5, 5) in figures(testimony)
    assert sum(report.first_azimuth_deg is None for report in testimony.reports) == 5


@pytest.mark.thorough
def test_every_real_table_is_read_whole_and_is_an_event_of_its_own(shared_data):
    files = sorted((shared_data / "witnesses").glob("*.csv"))
    counts = {entry.project().event.name: entry.reports for entry in gather(files).entries}
    assert counts == {file.stem: len(file.read_text().splitlines()) - 2 for file in files}


@pytest.mark.parametrize(
    ("text", "source"),
    [
        (kml(), "American Meteor Society"),
        (kml(site="fireball.imo.net"), "International Meteor Organization"),
        (kml(site="example.org"), ""),
        (kml(time=("2021-02-28 22:54 CET", "")), "American Meteor Society"),
        ("\n " + kml().replace(f"<name>{NAME}", f"<name>A & \x0b&eacute;{NAME}"), "American Meteor Society"),
    ],
    ids=["AMS", "IMO", "another", "local time", "ill-formed"],
)
def test_a_kml_gives_its_witnesses_and_neither_its_lines_nor_its_trajectory(read, text, source):
    testimony, account = read(text, "event.kml")
    assert (figures(testimony), testimony.time_utc, testimony.source) == (list(ROWS), WHEN, source)
    assert account.totals == {"rows": 3, "used": 3, "copies": 0, "left_out": 0}


def test_a_kmz_is_read_and_a_trains_duration_is_not_the_fireballs(tmp_path):
    row = (51.48, -3.18, None, None, 45, 20, None, None, 2)
    with zipfile.ZipFile(tmp_path / "event.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", kml([row]))
    assert figures(studio.load(tmp_path / "event.kmz").event.testimony) == [row]


def test_a_kml_that_declares_entities_is_refused(read):
    with pytest.raises(InputError, match="entities"):
        read(kml().replace("<kml", '<!DOCTYPE kml [<!ENTITY a "b">]><kml'), "event.kml")


@pytest.mark.parametrize(
    "header",
    [
        "Lat,Lng,initialAzimuth,initialAltitude,finalAzimuth,finalAltitude,descentAngle,Duration,exp_level",
        "lat,lon,az1,el1,az2,el2,da,dur,exp",
        "Lat,Long,Azimuth (start),Elevation (start),Azimuth (end),Elevation (end),Descent,How long?,Experience (1-5)",
        "Latitud,Longitud,Acimut inicial,Altura inicial,Acimut final,Altura final,Descenso,Duración,Experiencia",
        "Latitude,Longitude,Azimut début,Hauteur début,Azimut fin,Hauteur fin,Angle de descente,Durée,Expérience",
        "Breite,Länge,Anfangsazimut,Anfangshöhe,Endazimut,Endhöhe,Abstiegswinkel,Dauer,Erfahrung",
        "lat,lon,Direction first seen,Height first seen (0-90),Direction last seen,Height last seen,da,dur,exp",
        "lat,lon,azimuth,altitude,azimuth,altitude,descent,duration,experience",
    ],
)
def test_columns_are_known_by_other_names(read, header):
    assert figures(read(table(header=header))[0]) == list(ROWS)


@settings(max_examples=25)
@given(st.permutations(range(11)), st.sampled_from(";\t|"), st.permutations(ROWS), st.sets(st.integers(3, 8)))
def test_the_order_the_separator_and_missing_fields_change_nothing_else(read, order, mark, rows, missing):
    def line(cells):
        return mark.join(cells[index] for index in order if index not in missing)

    cells = ([*(str(value).replace(".", ",") for value in row), NAME, f'"{REMARK}{mark} too"'] for row in rows)
    testimony, _ = read("\r\n".join(map(line, [[*HEADER.split(","), "Name", "Remarks"], *cells])))
    assert figures(testimony) == [tuple(None if i in missing else v for i, v in enumerate(row)) for row in ROWS]


@pytest.mark.parametrize(
    ("column", "cells", "values"),
    [
        ("first azimuth", "NNE|south-west|wnw|Nord-Est|noroeste|NE (50°)", (22.5, 225, 292.5, 45, 315, 50)),
        ("first azimuth", "-90|360.8|350-20|~15°|12°30'|-1|999|400|?", (270, 0.8, 5, 15, 12.5, None, None, None, None)),
        ("first azimuth", "NO|SE|O", (315, 135, 270)),
        ("first azimuth", "NO|SW|O", (45, 225, 90)),
        ("first azimuth (rad)", "3.14159", (180,)),
        ("first azimuth (from south)", "10|N", (190, 0)),
        ("first altitude", "30-40|overhead|0|-1|120|n/a", (35, 90, 0, None, None, None)),
        ("duration", "3-5 s|≈3.5s|<1|2 sec|500 ms|1 min|0:04|0|-1s|ages", (4, 3.5, 1, 2, 0.5, 60, 4, None, None, None)),
        ("experience", "3/5|2.0|9|-1", (3, 2, None, None)),
    ],
)
def test_values_as_people_write_them(read, column, cells, values):
    rows = [(40 + number, 2, 90, cell) for number, cell in enumerate(cells.split("|"))]
    testimony, _ = read(table(rows, header=f"lat,lon,last azimuth,{column}"))
    index = [title.split(" (")[0] for title in HEADER.split(",")].index(column.split(" (")[0])
    assert tuple(row[index] for row in figures(testimony)) == values


def test_what_is_dropped_is_counted(read):
    rows = [*ROWS, (None, None, 5), (0, 0, 5), (95, 3, 5), (51, "(3.18)", 5), (50, 1, 777, 120), (*ROWS[0], 1, 2)]
    testimony, account = read(table(rows))
    assert len(testimony.reports) == 4
    assert sorted(account.files[0].left_out.values()) == [1, 4]
    assert "4 of its 9 reports have no place" in account.warnings[0]
    assert "first azimuth: 1, first altitude: 1" in account.summary()[1]


def test_a_first_row_of_words_alone_is_counted_and_is_no_row_of_units(read):
    _, account = read(table([("", "", "NNE", "overhead"), *ROWS]))
    assert account.totals == {"rows": 4, "used": 3, "copies": 0, "left_out": 1}


def test_rows_that_an_open_quotation_hides_are_told(read):
    rows = [(*ROWS[0], f'"{REMARK}'), (*ROWS[1], "a"), (*ROWS[2], "b")]
    _, account = read(table(rows, header=f"{HEADER},remarks"))
    assert account.totals == {"rows": 3, "used": 1, "copies": 0, "left_out": 2}
    assert "not closed" in account.warnings[0]


def test_a_workbook_with_dates_and_times_in_their_own_cells(tmp_path):
    book = Workbook()
    book.active.append(["Name", "Date", "Time (CET)", *HEADER.split(",")])
    for row in ROWS:
        book.active.append([NAME, WHEN.date(), WHEN.time().replace(hour=22), *row])
    book.save(tmp_path / "reports.xlsx")
    testimony = studio.load(tmp_path / "reports.xlsx").event.testimony
    assert (figures(testimony), testimony.time_utc) == (list(ROWS), WHEN)


@pytest.mark.parametrize(
    ("title", "time_utc", "is_date_only"),
    [
        ("Time: 2021-02-28 22:54 CET,,,", WHEN, False),
        ("Time:,2021-02-28T21:54:00Z", WHEN, False),
        ("# Fecha: 28/02/2021\n# Hora: 22:54 (UTC+1)", WHEN, False),
        ("Fireball of 28 February 2021 at 21:54 UT", WHEN, False),
        ("Time: 2021-02-28 12:00 UTC", WHEN.replace(hour=12, minute=0), True),
        ("Time: 2021-02-28 12:01 UTC", WHEN.replace(hour=12, minute=1), False),
        ("Date: 2021-02-28", WHEN.replace(hour=12, minute=0), True),
        ("Downloaded 2024-01-01 10:00", None, False),
        ("", None, False),
    ],
)
def test_the_line_that_gives_the_time(read, title, time_utc, is_date_only):
    testimony, account = read(table(title=title))
    assert (testimony.time_utc, testimony.is_date_only, account.warnings) == (time_utc, is_date_only, [])


def test_an_ambiguous_time_is_not_guessed(read):
    testimony, account = read(text := table(title="Time: 03/04/2021 21:54 UTC"))
    assert testimony.time_utc is None
    assert "--time" in account.warnings[0]
    assert read(text, date_order="dmy")[0].time_utc == WHEN.replace(month=4, day=3)


def test_a_time_in_each_row_gives_the_middle_one_whatever_a_few_get_wrong(read):
    clocks = ["2021-02-28 21:50", "2021-02-28 22:54 CET", "2021-02-28 22:00", "2021-02-27 21:55", "", "dusk"]
    testimony, _ = read(table([(*ROWS[0], clock) for clock in clocks], "", f"{HEADER},time"))
    assert (len(testimony.reports), testimony.time_utc) == (6, WHEN)


@pytest.mark.parametrize("cell", ["28.02.2021 21:54", "28-02-2021 21:54", "22:54 +0100"])
def test_a_rows_time_refines_the_date_above_whether_or_not_it_has_its_own(read, cell):
    text = table([(*row, cell) for row in ROWS], "Date: 2021-02-28", f"{HEADER},time")
    assert read(text)[0].time_utc == WHEN


def test_a_typed_time_with_an_offset_is_on_the_known_date(read):
    assert with_time(read(table(title="Date: 2021-02-28"))[0], "22:54 +0100").time_utc == WHEN


def test_a_time_with_no_zone_is_said_to_be_taken_as_local(read):
    assert "local time (Europe/London)" in read(table(title="Time: 2021-02-28 21:54"))[1].summary()[1]
    assert read(table())[1].summary()[1:] == []
    assert read(table(title="Time: 2021-02-28 22:54"), zone="Europe/Paris")[0].time_utc == WHEN


def test_a_place_may_be_in_one_column_but_an_address_is_no_place(read):
    rows = [('"51.48, -3.18"', 10, 40, 3), (ADDRESS, 10, 40, 3)]
    testimony, _ = read(table(rows, header="Location,first azimuth,last azimuth,experience"))
    assert [row[:2] for row in figures(testimony)] == [(51.48, -3.18)]
    with pytest.raises(InputError, match="a latitude and a longitude"):
        read(table(rows[1:], header="Address,first azimuth,last azimuth,experience"))


def test_the_user_can_say_what_a_column_is(read):
    testimony, _ = read(table([(51.48, -3.18, 10)], header="lat,lon,Rumbo"), column="Rumbo=first-azimuth")
    assert testimony.reports[0].first_azimuth_deg == 10


@pytest.mark.parametrize(
    ("header", "kind"),
    [
        ("station,latitude,longitude,height (m),time,azimuth,altitude,mag", "table of sight-lines"),
        ("observer,lat,lon,time,azimuth,altitude,azimuth error,duration", "table of sight-lines"),
        ("name,lat,lon,elevation", "table of sites"),
        ("name,lat,lon,time,first azimuth,first altitude", "table of eyewitness reports"),
        ("name,lat,lon,time,azimuth,altitude,descent angle", "table of eyewitness reports"),
        ("time,begin lat,begin lon,begin height (km),end height (km),azimuth start", None),
    ],
)
def test_reports_and_sight_lines_are_told_apart(tmp_path, header, kind):
    reader = reader_for(Source.of(written(tmp_path / "table.csv", table([range(8)], "", header))))
    assert (reader and reader.name) == kind


def test_one_direction_from_each_of_many_places_is_a_crowd_and_no_camera(read):
    rows = [(NAME, 50 + number / 4, 1, "2021-02-28 21:54", 100 + number, 30) for number in range(6)]
    testimony, account = read(table(rows, "", "name,latitude,longitude,time,azimuth,altitude"))
    assert [report.last_azimuth_deg for report in testimony.reports] == [100, 101, 102, 103, 104, 105]
    assert "last seen" in account.summary()[1]


def test_the_societies_are_credited_only_where_a_table_names_them(read):
    assert read(table())[0].source == ""
    assert read(table(title=f"From the IMO, by {NAME}"))[0].source == "International Meteor Organization"


def personal_table():
    rows = [(NAME, f"{row[0]:.3f}987654", *row[1:], ADDRESS, REMARK) for row in ROWS]
    rows += [(NAME,) * 12, (f"# {NAME} withdrew",), (f"{NAME} rang back",), (NAME, 51, 1, *[REMARK] * 9)]
    title = f"Compiled by {NAME}, local time\nTime: 2021-02-28 21:54 {ADDRESS}"
    return table(rows, title, f"name,{HEADER},address,time")


@settings(max_examples=40)
@given(st.sampled_from([personal_table(), kml()]), st.floats(0, 1), st.floats(0, 1), st.text('",;\n#<>&\t', max_size=2))
def test_nothing_personal_comes_out_however_the_file_is_damaged(read, text, start, length, insert):
    header_end = text.find("address,time") + 13
    at = header_end + int(start * (len(text) - header_end))
    try:
        testimony, account = read(text[:at] + insert + text[at + int(length**4 * len(text)) :])
        told = [testimony.model_dump_json(), account.summary(), account.files[0].ledger.tables, account.to_dict()]
    except InputError as error:
        told = [str(error)]
    assert not [word for word in PLANTED if word in json.dumps(told, default=repr)]


def test_reports_cannot_be_pinned_on_the_map_as_finds(tmp_path):
    with pytest.raises(InputError, match="eyewitness reports"):
        read_finds(written(tmp_path / "reports.csv", personal_table()))


@settings(max_examples=60)
@given(st.lists(st.text("0123456789.,-+:/°'eENSWOs (T²٣", max_size=12), min_size=10, max_size=10))
def test_no_cell_is_fatal(read, cells):
    rows = [(*ROWS[0], ""), [f'"{cell}"' for cell in ("52.5", "1.5", *cells[2:])], [f'"{cell}"' for cell in cells]]
    assert len(read(table(rows, header=f"{HEADER},time"))[0].reports) >= 2
