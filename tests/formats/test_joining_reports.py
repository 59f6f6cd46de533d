"""Which event eyewitness reports are of."""

from datetime import UTC, datetime, timedelta

import pytest
from events import body, seen, write_event
from reports import HEADER, ROWS, crowd, figures, kml, table, written

import studio
from studio.errors import ChoiceError
from studio.formats import project_file
from studio.formats.collection import gather
from studio.formats.opening import chosen_from

FAR_AWAY = [(lat - 8, lon - 77, *rest) for lat, lon, *rest in ROWS]
TOML = "time_utc = 2021-02-28T21:54:16\nbegin_lat_deg = 51.9\nbegin_lon_deg = -3.1\nbegin_height_km = 90\n"
TOML += "speed_km_s = 13.5\nazimuth_deg = 264\nslope_deg = 42\n"


@pytest.fixture(scope="module")
def cameras(tmp_path_factory):
    event = seen(body(51.6, -3.0), frames_per_s=5)
    return write_event(event, tmp_path_factory.mktemp("joining") / "night"), event.rough_time_utc


def opened(*paths, time=None):
    project, account = chosen_from(gather(paths), time)
    return project.event, account


def test_files_of_one_fireball_merge_without_doubles_and_keep_the_best_time(tmp_path):
    written(tmp_path / "a.csv", table([*ROWS[1:], (50, 1, 5), (50, 1, 5)], "Time: 2021-02-28 12:00 UTC"))
    written(tmp_path / "b.kml", kml())
    event, account = opened(tmp_path)
    assert (len(event.testimony.reports), event.testimony.time_utc.hour) == (5, 21)
    assert account.totals == {"rows": 7, "used": 5, "copies": 2, "left_out": 0}


def test_fireballs_of_one_date_are_parted_by_place_and_of_one_place_by_time(tmp_path):
    written(tmp_path / "wales.csv", table(title="Date: 2022-04-18"))
    written(tmp_path / "ontario.csv", table(FAR_AWAY, "Date: 2022-04-18"))
    written(tmp_path / "earlier.csv", table(ROWS[:2]))
    assert [entry.reports for entry in gather([tmp_path]).entries] == [2, 3, 3]
    event, account = opened(tmp_path, time="2021-02-28")
    assert (event.name, event.testimony.time_utc.minute, account.totals["left_out"]) == ("earlier", 54, 6)
    for time in (None, "2022-04-18", "2022-04-18 03:37"):
        with pytest.raises(ChoiceError, match=r"2022-04-18(?!T)"):
            opened(tmp_path, time=time)


def test_one_table_may_hold_several_fireballs(tmp_path):
    clocks = ["2021-02-28 21:54"] * 6 + ["2021-02-28 22:54"] * 5 + ["2021-03-01 03:20"] * 5 + ["2020-01-01 01:00"]
    path = written(tmp_path / "all.csv", table([(*ROWS[0], clock) for clock in clocks], "", f"{HEADER},time"))
    assert [entry.reports for entry in gather([path]).entries] == [11, 5]
    assert opened(path, time="2021-03-01 03:20")[1].totals == {"rows": 17, "used": 5, "copies": 0, "left_out": 12}


@pytest.mark.parametrize(
    "title", ["", "Time: 2021-02-28 12:00 UTC", "Time: 2021-02-28 21:50 UTC", "Time: 2021-03-02 07:30"]
)
def test_the_time_that_is_given_becomes_the_reports_own(tmp_path, title):
    path = written(tmp_path / "reports.csv", table(title=title))
    project_file.save(studio.load(path), tmp_path / "kept.fireball")
    for source in (path, tmp_path / "kept.fireball"):
        event, account = opened(source, time="2021-02-28 22:54:16 CET")
        assert event.testimony.time_utc == datetime(2021, 2, 28, 21, 54, 16, tzinfo=UTC)
        assert (event.testimony.is_date_only, account.files[0].status) == (False, "used")
        assert any("2021-03-02 07:30 UTC, but" in warning for warning in account.warnings) == ("03-02" in title)


def test_among_several_fireballs_a_date_may_be_the_witnesses_own_but_no_other(tmp_path):
    written(tmp_path / "other.csv", table())
    written(tmp_path / "reports.csv", table(FAR_AWAY, "Date: 2022-04-17"))
    assert opened(tmp_path, time="2022-04-18 03:37")[0].testimony.time_utc.day == 18
    with pytest.raises(ChoiceError, match=r"the nearest is at 2022-04-17\."):
        opened(tmp_path, time="2022-04-18 23:00")


@pytest.mark.parametrize("count", [1, 3])
def test_reports_join_cameras_whose_time_agrees(cameras, tmp_path, count):
    folder, time_utc = cameras
    files = [*sorted(folder.iterdir())[:count], written(tmp_path / "r.csv", table(title=f"Time: {time_utc:%F %R} UTC"))]
    event, account = opened(*files)
    assert (len(event.sightings), figures(event.testimony), account.warnings) == (count, list(ROWS), [])
    assert [(len(entry.stations), entry.reports) for entry in gather(files).entries] == [(count, 3)]


@pytest.mark.parametrize(("rows", "hours", "why"), [(ROWS, 1, "but the event is of"), (FAR_AWAY, 0, "too far")])
def test_reports_of_another_fireball_are_left_out_with_a_warning(cameras, tmp_path, rows, hours, why):
    folder, time_utc = cameras
    path = written(tmp_path / "r.csv", table(rows, f"Time: {time_utc + timedelta(hours=hours):%F %R} UTC"))
    event, account = opened(folder, path)
    assert (len(event.sightings), event.testimony, account.totals["left_out"]) == (3, None, 3)
    assert why in account.warnings[0]


def test_reports_join_a_published_solution_and_a_project(tmp_path):
    published, reports = written(tmp_path / "paper.toml", TOML), written(tmp_path / "r.csv", table())
    for source in (published, studio.save(studio.load(published), tmp_path / "paper.fireball")):
        event, account = opened(source, reports)
        assert (event.published.speed_km_s, len(event.testimony.reports)) == (13.5, 3)
        assert [file.status for file in account.files] == ["used", "used"]


def an_hour_apart(tmp_path, earlier, later):
    rows = [(*row, "2021-02-28 21:54") for row in earlier] + [(*row, "2021-02-28 22:57") for row in later]
    return written(tmp_path / "all.csv", table(rows, "", f"{HEADER},time (UTC)"))


@pytest.mark.parametrize("count", [7, 30])
def test_reports_an_hour_apart_that_point_to_another_place_are_of_another_fireball(tmp_path, count):
    path = an_hour_apart(tmp_path, crowd(), crowd((53.4, -1.0, 85), (52.9, -2.2, 30), count, seed=2))
    assert [(entry.time_utc.hour, entry.reports) for entry in gather([path]).entries] == [(21, 40), (22, count)]


def test_a_slip_of_an_hour_on_one_side_of_the_path_is_one_fireball_with_a_warning(tmp_path):
    from_west_to_east = sorted(crowd(count=60), key=lambda row: row[1])
    event, account = opened(an_hour_apart(tmp_path, from_west_to_east[:40], from_west_to_east[40:]))
    assert (len(event.testimony.reports), event.testimony.time_utc.hour) == (60, 21)
    assert "20 reports give a time 1 h from that of 40 others" in account.warnings[0]


def test_those_who_give_only_the_date_saw_the_same_fireball(tmp_path):
    rows = [(*ROWS[0], clock) for clock in ["2021-02-28"] * 8 + ["2021-02-28 21:30"] * 6]
    event, _ = opened(written(tmp_path / "all.csv", table(rows, "", f"{HEADER},time")))
    assert (len(event.testimony.reports), event.testimony.time_utc.hour) == (14, 21)


@pytest.mark.parametrize("name", ["a.csv", "z.csv"])
@pytest.mark.parametrize(("rows", "more"), [([*ROWS, (50, 1, 5)], " and others"), (ROWS[:2], "")])
def test_a_society_is_not_credited_with_reports_from_elsewhere(tmp_path, name, rows, more):
    event, _ = opened(*sorted([written(tmp_path / name, table(rows)), written(tmp_path / "m.kml", kml())]))
    assert event.testimony.source == f"American Meteor Society{more}"


def test_merging_keeps_a_stated_speed_with_its_own_error(tmp_path):
    plain = opened(written(tmp_path / "r.csv", table()))[0].testimony
    paced = plain.but(speed_km_s=17, speed_km_s_sigma=2)
    assert plain.merged(paced) == paced.merged(plain) == paced
    assert plain.but(speed_km_s=20).merged(paced) == plain.but(speed_km_s=20)
