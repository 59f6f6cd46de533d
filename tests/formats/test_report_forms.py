"""Reports from one's own form: its questions, its stamps, and the local times that people type into it."""

import re
from datetime import UTC, datetime
from pathlib import Path

import pytest
from reports import HEADER, PLANTED, REMARK, ROWS, crowd, figures, table, written

from studio.errors import InputError
from studio.formats.collection import gather
from studio.formats.corrections import from_options
from studio.formats.opening import chosen_from
from studio.formats.reports.labels import meaning_of

IN_CANTERBURY = [(-43.5 + number / 10, 172.4, *row[2:]) for number, row in enumerate(ROWS)]
AT_SEA = [(-45.0, -125.0 + number, *row[2:]) for number, row in enumerate(ROWS)]
WHEN, LOCAL, STAMP = datetime(2026, 12, 23, 9, 47, tzinfo=UTC), "2026-12-23 22:47", "2026/12/24 7:30:01 AM GMT+13"


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        path = written(tmp_path / "form.csv", text)
        project, account = chosen_from(gather([path], corrections=from_options(options.items())))
        return project.event.testimony, " ".join([*account.summary()[1:], *account.warnings])

    return read_text


def form(headings, *cells, rows=IN_CANTERBURY, title=""):
    return table([(*cells, *row) for row in rows], title, f"{headings},{HEADER}")


@pytest.mark.parametrize(
    "headings",
    [
        "Timestamp",
        "Marca temporal",
        "Marca de temps",
        "Horodateur",
        "Zeitstempel",
        "Submission Date",
        "_submission_time",
        "Submitted At",
        "Start time,Completion time",
        "Hora de inicio,Hora de finalización",
        "Heure de début,Heure de fin",
        "StartDate,EndDate",
    ],
)
def test_the_time_of_sending_is_not_the_fireballs(read, headings):
    stamps = [STAMP] * len(headings.split(","))
    testimony, told = read(form(headings, *stamps))
    assert (testimony.time_utc, "were sent" in told, "--time" in told) == (None, True, True)
    assert read(form(f"{headings},Time", *stamps, LOCAL))[0].time_utc == WHEN


def test_a_stamp_is_the_fireballs_time_if_its_heading_or_the_user_says_so(read):
    assert read(form("Timestamp", LOCAL), column="Timestamp=time")[0].time_utc == WHEN
    assert read(form("Sighting timestamp", LOCAL))[0].time_utc == WHEN
    assert read(form("Start time", LOCAL))[0].time_utc == WHEN


@pytest.mark.parametrize(
    "text",
    [
        form("Time", LOCAL),
        form("Date,Time", *LOCAL.split()),
        form("Date,Time", 46379, "22:47"),
        form("Submitted (UTC),Time", "2026-12-23 18:30 UTC", LOCAL),
        form('"Local time, not UTC"', LOCAL),
        form("À quelle heure est-il passé ?", LOCAL),
        form("Time", "22:47", title="Date: 2026-12-23"),
        table(IN_CANTERBURY, f"Time: {LOCAL}"),
    ],
)
def test_a_time_with_no_zone_is_by_the_witnesses_clocks_and_is_said_to_be(read, text):
    testimony, told = read(text)
    assert testimony.time_utc == WHEN
    assert re.search(r"local time \(Pacific/Auckland\).*--zone or --time", told)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (form("Time (UTC)", "2026-12-23 09:47"), {}),
        (form("Date (UT),Time", "2026-12-23", "09:47"), {}),
        (form("Time", "2026-12-23 09:47Z"), {}),
        (form("Time,Zone", "2026-12-23 09:47", "UTC"), {}),
        (form("Time", "2026-12-23 09:47", title="All times are in UTC"), {}),
        (form("Time", LOCAL, title="Time: 2026-12-23 09:47 UTC"), {}),
        (form("Time", "2026-12-23 09:47"), {"zone": "UTC"}),
    ],
)
def test_what_is_said_to_be_utc_stays_utc(read, text, options):
    testimony, told = read(text, **options)
    assert (testimony.time_utc, "local" in told) == (WHEN, False)


def test_witnesses_on_two_sides_of_a_border_each_keep_their_own_zone(read):
    rows = [("2021-02-28 21:54", 38.72, -9.14, 10)] * 6 + [("2021-02-28 22:54", 40.42, -3.7, 300)] * 5
    testimony, told = read(table(rows, "", "time,lat,lon,first azimuth"))
    assert (testimony.time_utc.hour, "(Europe/Lisbon, Europe/Madrid)" in told, "wrong" in told) == (21, True, False)


def test_far_from_any_town_the_stamps_show_the_zone_or_else_the_hour_is_not_known(read):
    assert read(form("Timestamp,Time", STAMP, LOCAL, rows=AT_SEA))[0].time_utc == WHEN
    testimony, told = read(form("Time", LOCAL, rows=AT_SEA))
    assert (testimony.time_utc.day, testimony.is_date_only, "--zone or --time" in told) == (23, True, True)


def test_reports_that_were_sent_before_their_time_show_a_wrong_zone(read):
    assert "sent before" in read(text := form("Timestamp,Time", STAMP, LOCAL), zone="UTC")[1]
    assert "sent before" not in read(text)[1]


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [
        ("How high was it when you first saw it? (degrees)", "first-altitude"),
        ("2. How far above the horizon was it when it disappeared? (0 = horizon, 90 = overhead)", "last-altitude"),
        ("Which way were you facing when you first saw it?", "first-azimuth"),
        ("Where did you last see it? (compass direction)", "last-azimuth"),
        ("Where were you when you first saw it?", "location"),
        ("Where were you? (latitude)", "latitude"),
        ("When did you first see it?", "time"),
        ("For how many seconds did you see it?", "duration"),
        ("¿En qué dirección apareció el bólido?", "first-azimuth"),
        ("¿A qué altura estaba cuando lo vio por última vez?", "last-altitude"),
        ("¿Cuánto tiempo duró?", "duration"),
        ("En quina direcció el vas veure per primer cop?", "first-azimuth"),
        ("À quelle hauteur a-t-il disparu ?", "last-altitude"),
        ("Wie hoch stand sie, als Sie sie zuerst sahen?", "first-altitude"),
        ("Wie lange war sie zu sehen?", "duration"),
        ("In which direction was it moving when you first saw it?", None),
        ("How long after it did you hear a boom?", None),
        ("How long have you watched the sky?", None),
    ],
)
def test_questions_are_understood(heading, meaning):
    assert meaning_of(heading) == meaning


def test_a_form_with_the_manuals_questions_is_read_whole(read):
    manual = (Path(__file__).parents[2] / "docs" / "morning-after.md").read_text("utf-8")
    questions = re.findall(r"^\d\. (.*)", manual.partition("## Your own form")[2].partition("\n## ")[0], re.MULTILINE)
    rows = [(STAMP, f'"{lat}, {lon}"', *LOCAL.split(), *rest[:4], rest[5]) for lat, lon, *rest in IN_CANTERBURY]
    testimony, told = read(table(rows, "", ",".join(f'"{heading}"' for heading in ("Timestamp", *questions))))
    assert figures(testimony) == [(*row[:6], None, row[7], None) for row in IN_CANTERBURY]
    assert (testimony.time_utc, "not used" in told) == (WHEN, False)


def test_the_answers_that_are_not_found_are_named_with_the_remedy_and_no_cell(read):
    text = table([(*row, REMARK) for row in ROWS], header=f"{HEADER.replace('last altitude', 'And then?')},More")
    _, told = read(text)
    assert re.search(r"2 of its 10 columns.*found for: last-altitude\. .*--column 'HEADING=last-altitude'", told)
    assert PLANTED[0] not in told
    testimony, told = read(text, column="And then?=last-altitude")
    assert (figures(testimony), told) == (list(ROWS), "")


def test_a_place_under_an_unknown_heading_gets_advice_for_reports_and_can_be_named(read):
    text = table([('"51.48, -3.18"', 10, 40)], header="Pin,first azimuth,last azimuth")
    with pytest.raises(InputError, match="looks like eyewitness reports"):
        read(text)
    assert figures(read(text, column="Pin=coordinates")[0])[0][:3] == (51.48, -3.18, 10)


def test_a_bare_direction_from_many_places_is_where_it_was_last_seen(read):
    rows = [(lat, lon, "South-west") for lat, lon, *_ in crowd(count=6)]
    testimony, told = read(table(rows, header="latitude,longitude,direction"))
    assert ({report.last_azimuth_deg for report in testimony.reports}, "last seen" in told) == ({225}, True)
    with pytest.raises(InputError, match="looks like eyewitness reports") as refusal:
        read(table(rows[:2], header="latitude,longitude,direction"))
    assert "RA" not in str(refusal.value)


@pytest.mark.parametrize(
    ("header", "cell"), [("lat,lon,Dirección", "Calle Mayor 3"), ("lat,lon,direction,camera", "N")]
)
def test_an_address_or_a_cameras_aim_is_no_report(read, header, cell):
    with pytest.raises(InputError):
        read(table([(lat, lon, cell, "A")[: header.count(",") + 1] for lat, lon, *_ in crowd(count=6)], header=header))
