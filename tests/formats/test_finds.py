from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

import studio
from studio.errors import InputError
from studio.formats.finds import holds_finds, read_finds

TABLE = """Finds of March 2021
Stone,Latitude,Longitude,Mass (g),Found by
W1,51.9451,-1.9765,319.5,Ada Example
W2,51°56'24"N,2°03'00"W,0.152 kg,Ada Example
W3,51.95,-2.06,,Bo Example
W4,,,12,Bo Example
Total,155.8,-6.1,483.5,
"""


def written(folder, text, name="finds.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def test_every_row_is_accounted_for_and_no_finder_is_kept(tmp_path):
    finds, account = read_finds(written(tmp_path, TABLE))
    assert [(find.name, find.lat_deg, find.lon_deg, find.mass_kg) for find in finds] == [
        ("W1", 51.9451, -1.9765, pytest.approx(0.3195)),
        ("W2", pytest.approx(51.94), pytest.approx(-2.05), 0.152),
        ("W3", 51.95, -2.06, None),
    ]
    assert (account.ledger.rows, account.used) == (5, 3)
    assert account.left_out == {"They give no position": 1, "They are totals": 1}
    assert "These columns are not kept: Found by" in account.sentences()


@pytest.mark.parametrize(
    "text",
    [
        "Breite;Länge;Gewicht in g;Finder\n51,5;-2,25;1.250,0;Ada Example\n",
        "lat\tlon\tmass_kg\n51.5\t-2.25\t1.250\n",
        "Name (finder),Lat (N),Long (W),Weight\ntext,deg,deg,g\nAda Example,51.5,2.25,1 250\n",
        "Finder name,GPS,Grams\nAda Example,\"51°30'N, 2°15'W\",1250\n",
        "Latitud;Longitud;Masa\nN 51 30;W 2 15;~1,25 kg\n",
    ],
)
def test_tables_as_people_write_them(tmp_path, text):
    (find,), _ = read_finds(written(tmp_path, text))
    assert (find.lat_deg, find.lon_deg, find.mass_kg, find.name) == (51.5, -2.25, pytest.approx(1.25), "")


@pytest.mark.parametrize(
    "heading, cells",
    [
        ("Latitude (N/S),Longitude (E/W)", "-33.5,-2.25"),
        ("Latitude (N-S),Longitude (W-E)", "-33.5,-2.25"),
        ("Latitude (south is negative),Longitude (west is negative)", "-33.5,-2.25"),
        ("Latitude (+N -S),Longitude (E+ W-)", "-33.5,-2.25"),
        ("Latitude (d m s),Longitude (d m s)", "-33 30 00,-2 15 00"),
        ("Latitude (S),Longitude (W)", "33.5,2.25"),
        ("Latitude (°S),LongW", "33.5,2.25"),
        ("Latitude (south positive),Longitude (E- W+)", "33.5,2.25"),
        ("Latitude (S),Longitude (W)", "33.5 S,2.25 W"),
    ],
)
def test_a_heading_turns_numbers_only_if_it_counts_south_or_west(tmp_path, heading, cells):
    (find,), _ = read_finds(written(tmp_path, f"{heading}\n{cells}\n"))
    assert (find.lat_deg, find.lon_deg) == (-33.5, -2.25)


def test_a_minus_under_a_westward_heading_is_not_guessed_at(tmp_path):
    with pytest.raises(InputError, match="ambiguous under the heading"):
        read_finds(written(tmp_path, "Latitude (N),Longitude (W)\n51.9,-1.9\n"))


def test_every_sheet_of_a_workbook_is_read(tmp_path):
    book = Workbook()
    for sheet, lat_deg in ((book.active, 51.5), (book.create_sheet("Later"), 51.6)):
        sheet.append(["Lat", "Lon", "Mass (oz)"])
        sheet.append([lat_deg, -2, 16])
    book.save(tmp_path / "finds.xlsx")
    assert holds_finds(tmp_path / "finds.xlsx")
    finds, _ = read_finds(tmp_path / "finds.xlsx")
    assert [(find.lat_deg, find.mass_kg) for find in finds] == [
        (lat, pytest.approx(0.45359237)) for lat in (51.5, 51.6)
    ]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Lat,Lon,Mass\n51,-2,12\n", "line 2: The mass '12' has no unit"),
        ('Lat,Lon,Mass (g)\n51.5,-2,"1,250"\n', "line 2: The mass '1,250' is ambiguous"),
        ("Lat,Lon,Mass (g)\n51,-2,-3\n", "No meteorite has a mass"),
        ("Lat,Lon\n51,-2\n95,-2\n", "line 3: The latitude '95' is beyond"),
        ("Lat,Lon,Name\n51,,A\n", "only one of its latitude and longitude"),
        ("Easting,Northing\n402500,228300\n", "no columns of latitude and longitude"),
        ("Lat,Lon\n" + "51,-2\n" * 2001, "It has 2,001 finds"),
    ],
    ids=range(7),
)
def test_what_is_unclear_is_refused_with_its_line(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        read_finds(written(tmp_path, text))


@given(st.lists(st.lists(st.sampled_from(["", "51.5", "-2", "3 g", "W 1", "#", "Total", "1,5", "?"]), max_size=5)))
def test_any_rows_are_all_accounted_for_or_refused(tmp_path, rows):
    try:
        finds, account = read_finds(
            written(tmp_path, "\n".join(map(";".join, [["Lat", "Lon", "Mass", "Name"], *rows])))
        )
    except InputError as error:
        assert error.remedy
    else:
        assert len(finds) + account.left_out.total() == account.ledger.rows


def test_camera_files_are_not_taken_for_finds_and_open_beside_them(tmp_path, shared_data):
    cameras = sorted((shared_data / "winchcombe").glob("*.ecsv"))
    sites = written(tmp_path, "Station,Lat,Lon,Height\nA,51,-2,100\n", "sites.csv")
    lines = written(tmp_path, "Name,Lat,Lon,Time,Azimuth,Altitude\nA,51,-2,2021-02-28 21:54:16,10,20\n", "lines.csv")
    assert not any(map(holds_finds, [cameras[0], sites, lines, tmp_path]))
    assert holds_finds(finds := written(tmp_path, TABLE.replace("Stone", "Name")))
    assert studio.load(*cameras, finds).event.sightings == studio.load(*cameras).event.sightings


def test_the_manuals_table_is_read(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "marks.md").read_text(encoding="utf-8")
    finds, _ = read_finds(written(tmp_path, page.split("```csv\n")[1].split("```")[0]))
    assert [find.mass_kg for find in finds] == [0.32, 0.15, None]
