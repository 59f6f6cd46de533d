"""The commands, given eyewitness reports."""

import csv
import json
import zipfile

import pytest
from events import body, seen, write_event
from reports import PLANTED, crowd, kml, table, written

import studio
from studio.errors import InputError


@pytest.fixture
def reports(tmp_path):
    return written(tmp_path / "in" / "reports.csv", table(crowd(), "Time: 2021-02-28 12:00 UTC"))


@pytest.fixture
def cameras(tmp_path):
    event = seen(body(51.6, -3.0), frames_per_s=5)
    folder = write_event(event, tmp_path / "night")
    written(folder / "reports.csv", table(crowd(), f"Time: {event.rough_time_utc:%F %R} UTC"))
    return folder


def test_an_orbit_needs_both_a_stated_speed_and_a_time(cli, reports):
    def reduced(*options):
        status, out, _ = cli("reduce", reports, "--json", *options)
        assert status == 0
        document = json.loads(out)
        return document["trajectory"]["entry_speed_km_s"], (document["orbit"] or {}).get("a_au") is not None

    assert reduced("--time", "2021-02-28 21:54") == (None, False)
    assert reduced("--speed", "14,5") == (pytest.approx(14.5), False)
    assert reduced("--speed", "14.5+-1", "--time", "2021-02-28 21:54") == (pytest.approx(14.5), True)


def test_python_states_a_speed_with_its_error(reports):
    testimony = studio.configure(studio.load(reports), speed_km_s=(17, 2)).event.testimony
    assert (testimony.speed_km_s, testimony.speed_km_s_sigma) == (17, 2)
    assert studio.configure(studio.load(reports), speed_km_s=20).event.testimony.speed_km_s == 20
    with pytest.raises(InputError, match="nothing but eyewitness reports"):
        studio.configure(studio.load(reports), reports=False)


@pytest.mark.parametrize(
    ("options", "expected", "words"),
    [
        (["--speed", "17000"], 2, "from 5 to 75 km/s"),
        (["--speed", "fast"], 2, "17±2"),
        (["--exclude", "7"], 2, "this event has no cameras"),
        (["--no-reports"], 2, "nothing here but eyewitness reports"),
        (["--method", "paper"], 0, "needs two cameras"),
        (["--dark-flight"], 0, "no fall line"),
    ],
)
def test_options_that_do_not_fit_reports_get_clear_words(cli, reports, options, expected, words):
    status, _, err = cli("reduce", reports, *options)
    assert (status, words in err) == (expected, True), err


def test_reports_do_not_move_the_cameras_path_and_can_be_left_out(cli, cameras):
    both, alone = (json.loads(cli("reduce", cameras, "--json", *more)[1]) for more in ([], ["--no-reports"]))
    assert both["trajectory"] == alone["trajectory"]
    assert (both["input"]["left_out"], alone["input"]["left_out"]) == (0, 40)
    assert "only where the path comes from eyewitnesses" in cli("reduce", cameras, "--speed", "17")[2]


@pytest.mark.thorough
def test_a_batch_lists_each_fireball_with_no_more_than_is_known(cli, reports, tmp_path):
    written(reports.with_name("other.csv"), table(crowd(count=30), "Time: 2022-01-05 18:20"))
    assert cli("batch", reports.parent, "-o", tmp_path / "out", "--no-stills", "--jobs", "1")[0] == 0
    rows = csv.DictReader((tmp_path / "out" / "events.csv").read_text("utf-8-sig").splitlines())
    told = [(row["time_utc"][:16], row["reports"], row["entry_speed_km_s"], row["duration_s"]) for row in rows]
    assert told == [("2021-02-28", "40", "", ""), ("2022-01-05T18:20", "30", "", "")]
    assert "km/s" not in (tmp_path / "out" / "index.html").read_text("utf-8").partition("<details")[0]


def test_nothing_personal_is_printed_saved_or_collected(cli, tmp_path):
    path, out = written(tmp_path / "event.kml", kml(crowd())), tmp_path / "out"
    runs = [cli("reduce", path, "--json", "-o", out / "a.fireball"), cli("collect", path, "-o", out / "a.zip")]
    with zipfile.ZipFile(out / "a.zip") as archive:
        kept = [(out / "a.fireball").read_text("utf-8"), *(archive.read(name).decode() for name in archive.namelist())]
    assert [run[0] for run in runs] == [0, 0]
    assert not [word for word in PLANTED if word in "".join(kept)]
    assert PLANTED[0] not in repr(runs)
