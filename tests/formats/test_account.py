"""Every row is used, a copy, or left out with a reason; and one camera is one station, whatever its files."""

import json
import shutil
import zipfile
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from dialects import csv_text, ftp_detectinfo, gmn, platepar, r91, table_rows, ufo_xml, xlsx
from events import body, random_meteor, seen

import studio
from studio.errors import InputError
from studio.formats import gfe_writer, opening
from studio.formats.account import UNEXPLAINED
from studio.formats.collection import gather

FORMS = ("gfe", "rms", "ufo", "csv", "xlsx")


def write(sighting, form, folder, name):
    """The number of rows written."""
    folder.mkdir(parents=True, exist_ok=True)
    if form == "gfe":
        gfe_writer.write(sighting, folder / f"{name}.ecsv")
    elif form == "rms":
        (folder / f"FTPdetectinfo_{name}.txt").write_text(ftp_detectinfo(sighting))
        (folder / f"{sighting.id}.cal").write_text(platepar(sighting))
    elif form == "xlsx":
        (folder / f"{name}.xlsx").write_bytes(xlsx(Points=table_rows(sighting)))
    else:
        text = {"ufo": ufo_xml, "r91": r91, "csv": lambda own: csv_text(table_rows(own))}[form](sighting)
        (folder / f"{name}.{'xml' if form == 'ufo' else 'csv'}").write_text(text)
    return 1 if form == "r91" else len(sighting.time_s)


def part(sighting, rows):
    time_s = np.array(sighting.time_s)[rows]
    columns = {name: np.array(getattr(sighting, name))[rows].tolist() for name in ("azimuth_deg", "altitude_deg")}
    start_utc = sighting.start_utc + timedelta(seconds=time_s[0])
    return sighting.but(start_utc=start_utc, time_s=(time_s - time_s[0]).round(6).tolist(), **columns)


def on_frames(sighting):
    """At 25 frames a second and to four decimals, which every format can hold."""
    time_s, count = np.array(sighting.time_s), int(sighting.time_s[-1] * 25) + 1
    angles = (np.unwrap(sighting.azimuth_deg, period=360), sighting.altitude_deg)
    azimuth, altitude = (np.interp(np.arange(count) / 25, time_s, own).round(4) for own in angles)
    start_utc = sighting.start_utc.replace(microsecond=sighting.start_utc.microsecond // 1000 * 1000)
    columns = {"time_s": np.arange(count) / 25, "azimuth_deg": azimuth % 360, "altitude_deg": altitude}
    return type(sighting)(
        id=sighting.id, site=sighting.site, start_utc=start_utc, **{k: v.tolist() for k, v in columns.items()}
    )


def points_of(event):
    return {
        s.id: np.c_[np.array(s.time_s) + s.start_utc.timestamp(), s.azimuth_deg, s.altitude_deg]
        for s in event.sightings
    }


def opened(path, time=None):
    return opening.chosen_from(gather([path]), time)


@pytest.mark.parametrize("seed", range(40))
def test_pieces_second_forms_and_midnight_change_nothing_and_every_row_is_counted(tmp_path, seed):
    random, rows_in = np.random.default_rng([12, seed]), 0
    tracks = []
    while min((len(track.time_s) for track in tracks), default=0) < 16:
        tracks = [on_frames(sighting) for sighting in random_meteor(random)[0].sightings]
    if seed % 2:
        late = datetime(2023, 12, 31, 23, 59, 59, 700_000, UTC) - tracks[0].start_utc
        tracks = [track.but(start_utc=track.start_utc + late) for track in tracks]
    for number, track in enumerate(tracks):
        count, folder = len(track.time_s), tmp_path / "in" / (track.id if seed % 3 else "")
        first, second = sorted(random.choice(np.arange(4, count - 4), 2, replace=False))
        pieces = [slice(0, first + random.integers(3)), slice(first, second), slice(second, None)]
        pieces = [slice(None)] if random.random() < 0.3 or second - first < 3 else pieces
        for index, rows in enumerate(pieces):
            rows_in += write(part(track, rows), random.choice(FORMS), folder, f"{number}-{index}")
        if random.random() < 0.6:
            rows_in += write(track, random.choice([*FORMS, "r91"]), folder, f"{number}-again")
    stray = part(tracks[0].but(start_utc=tracks[0].start_utc + timedelta(minutes=20)), slice(5))
    rows_in += write(stray, "rms", tmp_path / "in" / "later", "stray")

    project, account = opened(tmp_path / "in", f"{tracks[0].start_utc:%Y-%m-%dT%H:%M:%S}")
    right, found = points_of(project.event.but(sightings=tracks)), points_of(project.event)
    assert found.keys() == right.keys()
    assert all(found[name].shape == right[name].shape for name in right)
    assert all(np.abs(found[name] - right[name]).max() < 2e-3 for name in right)
    used = sum(len(track.time_s) for track in tracks)
    assert account.totals == {"rows": rows_in, "used": used, "copies": rows_in - used - 5, "left_out": 5}
    assert account.warnings == []


def test_a_track_over_midnight_with_one_date_solves_as_with_whole_times(tmp_path):
    event = seen(body())
    late = datetime(2023, 12, 31, 23, 59, 58, tzinfo=UTC) - event.sightings[0].start_utc
    text = csv_text(table_rows(*(s.but(start_utc=s.start_utc + late) for s in event.sightings)))
    (tmp_path / "whole.csv").write_text(text)
    (tmp_path / "bare.csv").write_text(
        "Date: 2023-12-31\n" + text.replace("2023-12-31 ", "").replace("2024-01-01 ", "")
    )
    assert studio.load(tmp_path / "bare.csv").event == studio.load(tmp_path / "whole.csv").event


@pytest.mark.parametrize("form", FORMS)
def test_another_track_of_the_same_camera_and_moment_is_never_passed_in_silence(cli, tmp_path, form):
    first, *others = map(on_frames, seen(body()).sightings)
    aside = part(first, slice(10, 30))
    aside = aside.but(altitude_deg=[altitude + 9 for altitude in aside.altitude_deg])
    for number, sighting in enumerate((first, aside, *others)):
        write(sighting, form, tmp_path, str(number))
    assert "WARN  input" in cli("check", tmp_path)[1]
    assert any(
        "CAM1 has a second track" in text for text in json.loads(cli("reduce", tmp_path, "--json")[1])["warnings"]
    )


def test_two_meteors_of_one_camera_are_not_joined(tmp_path):
    track = on_frames(seen(body()).sightings[0])
    first, second = part(track, slice(20)), part(track, slice(40, 60))
    for name, other in {
        "late": second.but(start_utc=second.start_utc + timedelta(seconds=2)),
        "aside": second.but(altitude_deg=[altitude + 4 for altitude in second.altitude_deg]),
        "backward": second.but(azimuth_deg=second.azimuth_deg[::-1], altitude_deg=second.altitude_deg[::-1]),
        "joined": second,
    }.items():
        write(first, "gfe", tmp_path / name, "a"), write(other, "gfe", tmp_path / name, "b")
        assert len(gather([tmp_path / name]).tracks) == (1 if name == "joined" else 2)


def test_a_table_copied_under_another_name_counts_once(tmp_path):
    for sighting in seen(body()).sightings:
        text = csv_text([row[1:] for row in table_rows(sighting)])
        (tmp_path / f"{sighting.id}.csv").write_text(text)
    shutil.copy(tmp_path / "CAM1.csv", tmp_path / "Copy of CAM1.csv")
    write(part(seen(body()).sightings[1], slice(None, None, 3)).but(id="Thinned"), "gfe", tmp_path, "thinned")
    project, account = opened(tmp_path)
    assert len(project.event.sightings) == 3 and [file.status for file in account.files] == ["used"] * 3 + ["copy"] * 2


def test_every_file_sheet_and_line_is_in_the_json_and_the_report(cli, shared_data, tmp_path):
    shutil.copy(shared_data / "cases" / "tables" / "sheet_each_one_bad.xlsx", tmp_path / "<b>.xlsx")
    (tmp_path / ".DS_Store").write_bytes(b"\0")
    (tmp_path / "paper.pdf").write_bytes(b"%PDF-1.4")
    _, text, told = cli("reduce", tmp_path, "--json")
    files = {file["path"].rpartition("/")[2]: file for file in json.loads(text)["input"]["files"]}
    assert [files[name]["reason"] for name in (".DS_Store", "paper.pdf")] == ["It is hidden", "It is a PDF document"]
    book = files["<b>.xlsx"]
    assert [sheet["status"] for sheet in book["sheets"]] == ["used", "used", "left out"]
    assert [line["status"] for line in book["lines"]] == ["used"] * 8
    assert "Times are in UTC, since nothing says otherwise" in book["assumptions"]
    assert "3 files (1 used, 2 left out) and 15 rows (10 used, 5 left out)" in told and "sheet 'C'" in told
    cli("check", tmp_path, "-o", report := tmp_path / "report.html")
    assert "<strong>&lt;b&gt;.xlsx</strong>" in report.read_text() and "5 left out. Their sheet" in report.read_text()


@pytest.mark.parametrize(
    ("name", "time"),
    [
        ("winchcombe", None),
        ("dfn_2014", None),
        ("uk_night", "2023-02-18T23:28:55"),
        ("solved/cneos.csv", "2013-02-15T03:20"),
        ("solved/wmpl_report.txt", None),
        ("cases/murrili.toml", None),
    ],
)
def test_real_files_are_wholly_accounted_for(shared_data, name, time):
    account = opened(shared_data / name, time)[1]
    assert account.totals["used"] and not any(UNEXPLAINED in file.left_out for file in account.files)


def reduced(cli, shared_data, name, *options):
    status, text, _ = cli("reduce", shared_data / "cases" / name, *options, "--json")
    assert status == 0
    return json.loads(text)


@pytest.mark.parametrize(
    ("name", "speed", "end_km", "points"),
    [
        ("split-detection", 17.0, 28.7, [131] * 3),
        ("midnight-one-table", 17.0, 28.7, [65, 30]),
        ("midnight-time-only", 17.0, 28.7, [65, 65]),
        ("leap-second", 18.0, 55.38, [76] * 3),
        ("two-point-gfe", 35.0, 77.55, [2, 26]),
        ("two-platepars", 35.0, 77.55, [26, 26]),
    ],
)
def test_each_shared_case_gives_its_right_path(cli, shared_data, name, speed, end_km, points):
    result = reduced(cli, shared_data, name)
    path = result["trajectory"]
    assert (path["entry_speed_km_s"], path["end"]["height_km"]) == pytest.approx((speed, end_km), abs=0.1)
    assert [station["points"] for station in result["stations"]] == points
    assert ("XX0001 are 5.6 km apart" in str(result["warnings"])) == (name == "two-platepars")
    if name == "split-detection":
        assert (path["duration_s"], result["flight"]["fate"]) == (pytest.approx(6.4, abs=0.05), "likely dropper")
    if name.startswith("midnight"):
        assert result["event"]["time_utc"].startswith(("2023-12-31T23:59:58.0", "2023-12-31T23:59:57.99"))


def test_an_rms_folder_is_two_cameras_with_or_without_its_r91_files_or_a_skipped_row(cli, shared_data, tmp_path):
    cases, time = shared_data / "cases", ("--time", "2023-02-18T23:16:18")
    whole = reduced(cli, shared_data, "rms-with-r91", *time)
    assert [station["id"] for station in whole["stations"]] == ["UK0002", "UK0084"]
    assert whole["trajectory"]["entry_speed_km_s"] == pytest.approx(11.09, abs=0.11)
    folder = shutil.copytree(
        cases / "rms-with-r91", tmp_path / "in", ignore=shutil.ignore_patterns("*.csv"), copy_function=shutil.copyfile
    )
    assert reduced(cli, shared_data, folder, *time)["trajectory"] == whole["trajectory"]
    (folder / "UK0084").chmod(0o755)
    shutil.copytree(cases / "rms-skipped-row", folder / "UK0084", dirs_exist_ok=True, copy_function=shutil.copyfile)
    skipped = reduced(cli, shared_data, folder, *time)
    assert skipped["input"]["rows"] == whole["input"]["rows"] - 1 - sum(
        f["rows"] for f in whole["input"]["files"] if "R91" in f["kind"]
    )
    assert skipped["trajectory"]["entry_speed_km_s"] == pytest.approx(11.09, abs=0.11)


def geocentric(result):
    return np.array([result["radiant"]["geocentric"][key] for key in ("ra_deg", "dec_deg", "speed_km_s")])


@pytest.mark.parametrize("without", ["nothing", "*report.txt"])
def test_a_report_beside_its_cameras_is_one_event_from_every_point(cli, shared_data, tmp_path, without):
    folder = shutil.copytree(
        shared_data / "cases" / "report-beside-cameras", tmp_path / "in", ignore=shutil.ignore_patterns(without)
    )
    result = reduced(cli, shared_data, folder, "--time", "2022-02-17T03:22:06")
    assert [station["points"] for station in result["stations"]] == [12, 9]
    ours = np.array([result["radiant"]["geocentric"][f"{key}_sigma"] for key in ("ra_deg", "dec_deg", "speed_km_s")])
    assert (np.abs(geocentric(result) - (246.25, 40.19, 44.05)) < 2 * np.hypot(ours, (0.09, 0.27, 0.40))).all()


def test_a_report_is_as_published_until_its_points_are_solved_again(cli, shared_data):
    published, again = (
        reduced(cli, shared_data, "../solved/wmpl_report_orionid.txt", *more) for more in ((), ["--solve-again"])
    )
    assert (published["method"], again["method"], len(again["stations"])) == ("published", "joint", 4)
    assert geocentric(again) == pytest.approx((96.62, 15.95, 66.44), abs=0.2)
    assert "no points to solve again" in cli("reduce", shared_data / "cases" / "murrili.toml", "--solve-again")[2]


def test_a_report_with_a_remark_after_its_speed_is_read(shared_data):
    assert studio.load(shared_data / "cases" / "wmpl-vinitht.txt") == studio.load(
        shared_data / "solved" / "wmpl_report.txt"
    )


@pytest.mark.parametrize(
    ("name", "data", "kind"),
    [
        (
            "stars.ecsv",
            b"# %ECSV 1.0\n# ---\n# datatype:\n# - {name: flux, datatype: int64}\nflux\n1\n2\n",
            "ECSV table",
        ),
        ("night.tar.gz", b"\x1f\x8b\x08\0\0\0", "archive"),
        ("table.fits", b"SIMPLE  =  T / time az alt\n\n1 2", "footage"),
        ("trajectory.pickle", b"\x80\x04\x95", "pickle"),
        ("CALSTARS.txt", b"====\nRMS star extractor\n====\n", "list of stars"),
        ("points.csv", b"<!DOCTYPE html><html>", "web page"),
        (
            "points.ods",
            {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": "<a/>"},
            "OpenDocument",
        ),
        ("points.xlsb", {"[Content_Types].xml": "<a/>", "xl/workbook.bin": "\0"}, "workbook of a kind"),
        ("path.kmz", {"doc.kml": "<kml >"}, "KML"),
    ],
)
def test_a_sound_file_of_another_kind_is_named_as_such(tmp_path, name, data, kind):
    if isinstance(data, dict):
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            for member, text in data.items():
                archive.writestr(member, text)
    else:
        (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=f"This is .*{kind}"):
        studio.load(tmp_path / name)


def test_a_zip_that_would_unpack_too_far_is_refused_before_any_of_it_is(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "in.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(6):
            archive.writestr(f"{number}.ecsv", "# %ECSV\n" + " " * 200_000)
    monkeypatch.setattr("studio.formats.limits.LARGEST_EXPANSION_BYTES", 1_000_000)
    opened_members, original = [], zipfile.ZipFile.open
    monkeypatch.setattr(zipfile.ZipFile, "open", lambda *given: opened_members.append(1) or original(*given))
    with pytest.raises(InputError, match="zips unpack to over"):
        studio.load(tmp_path / "in.zip")
    assert len(opened_members) < 6


def test_errors_that_are_known_only_by_their_place_are_dropped_when_columns_move(shared_data, tmp_path):
    text = gmn(studio.load(shared_data / "solved" / "wmpl_report.txt").event.published)
    (tmp_path / "moved.txt").write_text(text.replace("LonBeg", "?").replace("LonEnd", "LonBeg").replace("?", "LonEnd"))
    project, account = opened(tmp_path / "moved.txt")
    assert project.event.published.sigmas == () and "not in their published order" in account.warnings[0]


@pytest.mark.parametrize("late_s", [0.1, 0.6, 4.0, -3.0])
def test_a_copy_whose_clock_was_moved_adds_no_points(tmp_path, late_s):
    track = on_frames(seen(body(speed=40, begin=105, end=85)).sightings[0])
    write(track, "rms", tmp_path, "own")
    write(
        part(track.but(start_utc=track.start_utc + timedelta(seconds=late_s)), slice(1, -1)), "csv", tmp_path, "moved"
    )
    assert [len(found.sighting.time_s) for found in gather([tmp_path]).tracks] == [len(track.time_s)]
