"""Folders, zips, limits, and choosing one event among many."""

import io
import zipfile
from datetime import timedelta

import pytest
from dialects import csv_text, table_rows, ufo_xml, write_rms, xlsx
from events import NIGHT, body, gfe_text, seen, write_event
from hypothesis import given
from hypothesis import strategies as st

import studio
from studio.errors import InputError
from studio.formats import limits, project_file
from studio.formats.collection import gather
from studio.scene.project import Project

EVENT = seen(body(), frames_per_s=2.5)
GFE = {f"{sighting.id}.ecsv": gfe_text(sighting) for sighting in EVENT.sightings}
LATER = seen(body(azimuth=100, time=NIGHT + timedelta(minutes=5)), frames_per_s=2.5)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return data.getvalue()


def ids(project):
    return sorted(sighting.id for sighting in project.event.sightings)


def test_one_meteor_in_three_formats_through_folders_and_zips_with_the_rest_listed(cli, tmp_path):
    first, second, third = EVENT.sightings
    write_rms([first], tmp_path / "a" / "b")
    inner = zipped({"deep/table.xlsx": xlsx(points=table_rows(third)), "__MACOSX/._table.xlsx": "junk"})
    (tmp_path / "mail.zip").write_bytes(
        zipped({"A.XML": ufo_xml(second), "more.zip": inner, "\x1b[2Jread me.txt": "Hi"})
    )
    (tmp_path / "a" / "loop").symlink_to(tmp_path)
    status, output, errors = cli("reduce", tmp_path)
    assert status == 0 and all(name in output for name in ("CAM1", "CAM2", "CAM3"))
    assert errors.count("Skipped") == 1 and "mail.zip/�[2Jread me.txt" in errors


def test_gfe_files_in_a_folder_stay_one_event_whatever_else_is_there(tmp_path):
    write_event(EVENT, tmp_path)
    write_event(LATER.but(sightings=tuple(s.but(id=f"X{s.id}") for s in LATER.sightings)), tmp_path / "later")
    (tmp_path / "later" / "broken.ecsv").write_text("# %ECSV")
    (tmp_path / "notes.csv").write_text("time,az,alt\nsoon,1,2\n")
    assert ids(studio.load(tmp_path)) == ["CAM1", "CAM2", "CAM3"]
    assert ids(studio.load(tmp_path, time="2022-01-10 23:35")) == ["XCAM1", "XCAM2", "XCAM3"]


def test_a_folder_with_one_project_opens_as_that_project_whatever_is_below(tmp_path):
    project_file.save(Project(event=LATER, title="Mine"), tmp_path / "mine.fireball")
    write_event(EVENT, tmp_path / "cameras")
    assert studio.load(tmp_path).title == "Mine"
    assert studio.load(tmp_path, time=NIGHT).title is studio.load(write_event(EVENT, tmp_path)).title is None


def test_a_table_of_two_meteors_asks_which(tmp_path):
    cameras = [
        seen(body(azimuth=a, time=t), frames_per_s=2.5) for a, t in ((250, NIGHT), (100, LATER.sightings[0].start_utc))
    ]
    (path := tmp_path / "night.csv").write_text(csv_text(table_rows(*cameras[0].sightings, *cameras[1].sightings)))
    with pytest.raises(InputError, match=r"2 events.*--time"):
        studio.load(path)
    assert (
        studio.load(path, time=NIGHT + timedelta(minutes=5)).event.sightings[0].start_utc
        == LATER.sightings[0].start_utc
    )


def test_a_strangers_zip_writes_nothing_outside_the_output(cli, tmp_path):
    hostile = {f"../../{name}": text.replace('"CAM', '"../../=CAM') for name, text in GFE.items()}
    (work := tmp_path / "a" / "b").mkdir(parents=True)
    (work / "in.zip").write_bytes(zipped(hostile | {f"{tmp_path}/absolute.txt": "x"}))
    assert cli("reduce", work / "in.zip", "-o", work / "out" / "p.fireball")[0] == 0
    assert {path.name for path in tmp_path.rglob("*") if path.is_file()} == {"in.zip", "p.fireball"}


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("LARGEST_FILE_BYTES", 500, "larger than"),
        ("LARGEST_EXPANSION_BYTES", 2000, "unpack to over"),
        ("MOST_FILES", 3, "over 3 files"),
        ("MOST_ROWS", 12, "over 12 rows"),
        ("MOST_COLUMNS", 3, "over 3 columns"),
        ("DEEPEST_FOLDERS", 1, "over 1 deep"),
        ("DEEPEST_ZIPS", 0, "over 0 deep"),
    ],
)
def test_each_limit_refuses(monkeypatch, tmp_path, limit, value, message):
    (deep := tmp_path / "a" / "b").mkdir(parents=True)
    (deep / "in.zip").write_bytes(zipped(GFE))
    assert len(ids(studio.load(tmp_path))) == 3
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match=message):
        studio.load(tmp_path)


def test_too_many_stations_and_unbounded_packing_are_refused(tmp_path):
    crowd = EVENT.but(sightings=tuple(EVENT.sightings[0].but(id=str(number)) for number in range(201)))
    with pytest.raises(studio.StudioError, match="over 200 stations"):
        studio.reduce(studio.load(write_event(crowd, tmp_path / "crowd")))
    (tmp_path / "in.zip").write_bytes(zipped(GFE, zipfile.ZIP_BZIP2))
    with pytest.raises(InputError, match="other than Deflate"):
        studio.load(tmp_path / "in.zip")


@given(st.floats(0, 1), st.integers(0, 8), st.binary(max_size=8))
def test_a_damaged_zip_gives_our_own_error_or_only_whole_files(tmp_path, where, length, junk):
    data = zipped(GFE)
    at = int(where * len(data))
    (path := tmp_path / "in.zip").write_bytes(data[:at] + junk + data[at + length :])
    try:
        tracks = gather([path]).tracks
    except InputError as error:
        assert "in.zip" in str(error)
    else:
        assert {track.sighting.azimuth_deg for track in tracks} <= {s.azimuth_deg for s in EVENT.sightings}
