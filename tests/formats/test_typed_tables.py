"""Tables as observers type them: each is read rightly, or stops at the line that is not understood."""

import io
import json
from datetime import timedelta

import pytest
from dialects import csv_text, read, xlsx
from openpyxl import load_workbook
from openpyxl.comments import Comment

from studio.errors import InputError
from studio.formats.statements import statements_in
from studio.formats.winds import read_winds

HEADER = "station,latitude,longitude,height (m),time,azimuth,altitude"
ROWS = [
    ["A", 51.5, -3.2, 305, "2021-02-28 21:54:16.5", 13.7, 62.0],
    ["A", 51.5, -3.2, 305, "2021-02-28 21:54:17.5", 26.8, 55.4],
    ["A", 51.5, -3.2, 305, "2021-02-28 21:54:18.5", 39.4, 44.4],
]
TABLE = f"{HEADER}\n{csv_text(ROWS)}"
(RIGHT,) = read(TABLE)
CASES = """blocks.xlsx blocks_c.csv blocks_h.csv blocks_k.csv dayfraction.xlsx de_col_zeitzone.csv de_full.csv
de_title_mez.csv de_zeit_mez.csv en_footer_cet.csv en_title_bare_cet.csv en_title_south.csv en_title_west.csv
es_col_zona.csv es_full.csv es_oeste.csv es_title_hora_local.csv es_title_zona.csv es_utc.csv fr_full.csv
fr_title_fuseau.csv nfd.csv serial.csv sheet_each_one_bad.xlsx sites_sheet2.xlsx"""


def figures(sightings):
    return [
        value
        for s in sightings
        for value in (*dict(s.site).values(), s.start_utc.timestamp() % 1e6, *s.time_s, *s.azimuth_deg, *s.altitude_deg)
    ]


def is_right(*sightings):
    return figures(sightings) == pytest.approx(figures([RIGHT]), abs=2e-3)


@pytest.mark.parametrize("name", CASES.split())
def test_each_shared_table_reads_as_the_right_one(shared_data, name):
    right, found = (read((shared_data / "cases" / "tables" / each).read_bytes(), each) for each in ("right.csv", name))
    assert figures(found) == pytest.approx(figures(right), abs=2e-3)
    assert [s.brightness for s in found] == [s.brightness for s in right]
    assert [s.id for s in found] == ["C\u00e1diz" if name == "nfd.csv" else "Cardiff", "Loughborough"]


@pytest.mark.parametrize("name", ["es_hora_local.csv", "fr_heure_locale.csv"])
def test_a_local_time_of_no_stated_zone_is_refused_until_the_user_gives_it(cli, shared_data, name):
    path = shared_data / "cases" / "tables" / name
    status, _, error = cli("reduce", path)
    assert status == 2 and "is ambiguous" in error and "--zone" in error
    assert json.loads(cli("reduce", path, "--zone", "CET", "--json")[1])["event"]["time_utc"].startswith(
        "2021-02-28T21:54:16"
    )


AHEAD, WEST_LONGITUDES, FROM_SOUTH = ("zone", "UTC+01:00"), ("longitudes", "west"), ("azimuth-from", "south")
UNDERSTOOD = {
    AHEAD: "All times are CET|Hora: TU+1|Fus horari: GMT + 1|Heure locale (UTC+1)|Zeiten in MEZ (UTC+1)|时区: UTC+1|"
    "UTC +1h|GMT+1h|"
    "Czas: UTC+01:00|Bólido del 28 de febrero (CET)|times in utc+1|Hores en CET|Europe/Madrid (UTC+1)",
    ("zone", "UTC"): "Times are UT|Heures en temps universel|Hora (TU)|Alle Zeiten in UTC|Times: GPS-disciplined UTC",
    FROM_SOUTH: "Azimuth from the south|Acimut medido desde el sur|Azimut comptat des del sud|Azimut ab Süden|"
    "Azimuts comptés à partir du sud|Azimuth: 0° = South, 90° = West|azimuth: S=0, W=90|Azimuth (north = 180)|"
    "Azimuth runs from south through west|"
    "Azimut von Süd über West|0° = South|Südazimut",
    ("azimuth-from", "north"): "Azimuth from north through east|Azimuth: 0 = north, 180 = south|Acimut desde el norte",
    WEST_LONGITUDES: "West longitudes are positive|Longitud oeste positiva|Longitudes positives vers l'ouest|"
    "Westliche Längen positiv|"
    "Longitude: east negative|longitudes: W positive, E negative|East is negative|Ouest positif",
    ("longitudes", "east"): "Longitude east positive, west negative|Longitudes are negative to the west",
    ("height", "ft"): "Heights in feet|Altitudes en pies|Alçades en peus|Hauteurs en pieds|Höhen in Fuß",
    ("height", "km"): "Site heights are in km",
    ("ra", "h"): "RA in hours|AR en horas",
    ("date-order", "dmy"): "Dates are dd/mm/yyyy|Datum: TT.MM.JJJJ|Fechas dd/mm/aaaa|Fechas: día/mes/año",
    ("wind", "kt"): "Wind in knots|Viento en nudos|Vent en nœuds|Wind in Knoten",
    (
        "wind-direction",
        "to",
    ): "Directions are downwind|Dirección hacia donde sopla|Direction is where the wind blows to",
    ("wind", "kmh"): "Wind speed in km/h",
}
UNCLEAR = """Uhrzeit: deutsche Zeit|Hores en horari català|Clock set to Madrid|Relojes sin corregir: +1 h
Times as on my watch|Times in GPS time|Altitudes are zenith distances|Rumbos de brújula|Azimut astronómico
Heights above ground|Camera azimuth: south|Hora española
Times are local|Hora peninsular|Heure d'hiver|Ortszeit|All times Madrid time|Times are ART|Time zone: Spain
Mitteleuropäische Zeit|Ora italiana|Czas lokalny|Время московское|時刻は日本時間
Times are not UTC|Subtract 1 h from the times for UTC
Fireball of 22:54 CET|Times: UTC+5.5|Hora de Madrid|Times are +1|Zomertijd|Azimuth from east
Azimuths are magnetic
Azimuth from south through east|Azimuth counter-clockwise from north|Azymut od południa|Азимут от юга
Azimuth in gon
Longitudes west|Longitudine ovest positiva|Altezze in piedi|Heights in fathoms|Высота в футах
Units: imperial|RA and Dec are B1950"""
HARMLESS = """Red de Bólidos - Zona Centro|Report compiled 6 March 2023 09:15 CET|Table of time, azimuth and altitude
Fireball of 5 March: time azimuth and altitude|Time resolution: 40 ms|Hora de inicio del vídeo desconocida
Observed by J. Smith|Fireball over Wales, 28 February 2021|Exposure time: 0.04 s|Times from a GPS clock
Page 2 of 3
Camera facing south-west|It ended at a height of 27 km|Bólido observado desde el sur de España
Measured with UFOAnalyzer
Cardiff, latitude 51.48 N, longitude 3.17 W|Exported on 2021-03-01 at 10:00 UTC|WEST MIDLANDS ASTRONOMY CLUB
Ce bolide est lent
Azimuth and altitude measured in Stellarium|Feuerkugel über Süddeutschland|Lens: 4 mm, f/1.0
Clear sky, light wind|流星の観測"""


def lines(text):
    return text.replace("\n", "|").split("|")


@pytest.mark.parametrize(("meaning", "texts"), UNDERSTOOD.items())
def test_lines_that_are_understood(meaning, texts):
    found = {text: {(s.topic, s.value) for s in statements_in(text)} for text in lines(texts)}
    assert {text: own for text, own in found.items() if own != {meaning}} == {}


@pytest.mark.parametrize("layout", ["{line}\n{table}", "{table}{line}\n", "{table}# {line}\n"])
def test_a_line_that_is_not_understood_stops_the_read_by_name(layout):
    table = TABLE.replace("altitude\n", "altitude,RA,Dec\n").replace(".0\n", ".0,30,40\n").replace(".4\n", ".4,30,40\n")
    passed = []
    for line in lines(UNCLEAR):
        try:
            read(layout.format(line=line, table=table.replace("height (m)", "height")))
            passed.append(line)
        except InputError as error:
            assert line[:8] in error.cause and error.line == (1 if layout.startswith("{line") else 5)
    assert passed == []


@pytest.mark.parametrize("layout", ["{line}\n{table}", "{table}{line}\n"])
def test_harmless_lines_change_nothing(layout):
    assert [line for line in lines(HARMLESS) if {s.value for s in statements_in(line)} - {"UTC"}] == []
    assert all(read(layout.format(line=line, table=TABLE)) == [RIGHT] for line in lines(HARMLESS))


@pytest.mark.parametrize(
    "header",
    [
        "Estació,Latitud,Longitud,Alçada (m),Data i hora (TU),Azimut (graus),Altura (graus)",
        "Standort,Geogr. Breite,Geogr. Länge,Höhe ü. NN,Zeitpunkt,Azimut (Grad),Höhenwinkel",
        "Lieu,Latitude du site,Longitude du site,Altitude du site,Date et heure,Azimut,Hauteur",
        "Cámara,Latitud,Longitud,Altitud (msnm),Fecha y hora,Acimut (desde el norte),Elevación",
    ],
)
def test_headers_in_the_films_languages(header):
    assert read(TABLE.replace(HEADER, header)) == [RIGHT]


@pytest.mark.parametrize(("header", "lon_deg"), [("Longitud", -3.2), ("Länge", 3.2)])
def test_o_is_west_in_spanish_and_east_in_german(header, lon_deg):
    assert read(TABLE.replace("longitude", header).replace("-3.2", "3.2 O"))[0].site.lon_deg == lon_deg


def test_a_zone_is_found_in_a_column_of_any_name_and_in_a_remark():
    local = TABLE.replace(" 21:", " 22:").replace("altitude", "altitude,strefa")
    assert is_right(*read(local.replace(".0\n", ".0,CET\n").replace(".4\n", ".4,\n")))
    assert is_right(*read(local.replace(".0\n", ".0,\n").replace(".4\n", ".4,clock set to CET\n")))


def block(name, *titles, hour=21):
    rows = [[row[4].replace(" 21:", f" {hour}:"), *row[5:]] for row in ROWS]
    return [
        [f"Station: {name}"],
        ["Lat: 51.5, Lon: -3.2, Height: 305"],
        *([t] for t in titles),
        ["time", "az", "alt"],
        *rows,
    ]


def test_each_block_has_its_own_zone_and_one_above_them_all_is_shared():
    own = [*block("A", "Zone: CET", hour=22), *block("B", "Zone: UTC+2", hour=23)]
    shared = [["All times are CET"], *block("A", hour=22), *block("B", hour=22)]
    headerless = [*block("A"), *block("B")[:2], *block("B")[3:]]
    for rows in (own, shared, headerless):
        for data in (csv_text(rows), xlsx(Sheet=rows)):
            assert [(found.id, is_right(found)) for found in read(data)] == [("A", True), ("B", True)]
    with pytest.raises(InputError, match="holds for the other tables too"):
        read(csv_text([*block("A", "Zone: CET", hour=22), *block("B")]))


def test_notes_on_another_sheet_and_sites_in_another_file_are_read():
    assert is_right(*read(xlsx(Points=block("A", hour=22), Notes=[["Heures en UTC+1"]])))
    points = csv_text([["station", "time", "az", "alt"], *([row[0], *row[4:]] for row in ROWS)])
    assert read(points, beside={"sites.csv": "Station;Lat;Lon;Height\na;51,5;-3,2;305\n"}) == [RIGHT]


def test_a_serial_date_and_a_day_fraction_keep_the_stated_zone():
    seconds = [22 * 3600 + 54 * 60 + 16.5 + step for step in range(3)]
    rows = [[*row[:4], 44255, time / 86_400, *row[5:]] for row, time in zip(ROWS, seconds, strict=True)]
    assert is_right(*read(f"Zone: CET\n{HEADER.replace('time', 'date,time')}\n{csv_text(rows)}"))
    assert is_right(*read(f"Zone: CET\n{HEADER}\n{csv_text([[*r[:4], r[4] + r[5], *r[6:]] for r in rows])}"))


@pytest.mark.parametrize("title", ["Date: 2021-02-28 (CET)", "Fecha: 28/02/2021 UTC+1", "Datum: 28.02.2021 MEZ"])
def test_a_zone_beside_the_date_holds_for_the_times(title):
    assert is_right(*read(f"{title}\n{TABLE.replace('2021-02-28 21', '22')}"))


def test_one_date_for_a_whole_night_is_that_of_its_evening():
    rows = [[*row[:4], f"{hour}:54:{second}.5", *row[5:]] for hour in (21, "02") for second, row in enumerate(ROWS, 16)]
    evening, morning = read(f"Date: 2021-02-28\n{HEADER}\n{csv_text(rows)}")
    assert is_right(evening) and morning.start_utc - evening.start_utc == timedelta(hours=5)


def test_options_correct_one_file_and_say_when_they_fit_none(cli, shared_data, tmp_path):
    header, *rows = (shared_data / "cases" / "tables" / "right.csv").read_text().splitlines()
    (tmp_path / "a.csv").write_text("\n".join([header, *rows[:5]]))
    odd = [row.replace("21:54", "16:54").replace("-1.213,73", "1.213,239.5") for row in rows[5:]]
    (tmp_path / "b.csv").write_text("\n".join(["Heights in piedi", header.replace("azimuth", "Rumbo"), *odd]))
    assert "b.csv: It looks like a station’s table" in cli("reduce", tmp_path)[2]
    told = ["--column", "rumbo=azimuth", "--zone", "-5", "--longitudes", "west", "--unit", "height=ft"]
    found = json.loads(cli("reduce", tmp_path, "--json", "--in-file", "b.csv", *told, "--column", "x=flux")[1])
    right = json.loads(cli("reduce", shared_data / "cases" / "tables" / "right.csv", "--json")[1])
    assert found["trajectory"]["end"] == pytest.approx(right["trajectory"]["end"], abs=1e-3)
    assert found["event"]["time_utc"] == right["event"]["time_utc"]
    assert [warning.split(" changes")[0] for warning in found["input"]["warnings"]] == [
        "--in-file b.csv --column x=flux"
    ]


def test_a_zone_is_found_wherever_a_workbook_keeps_it():
    points = [["station", "time", "az", "alt"], *([row[0], row[4].replace(" 21:", " 22:"), *row[5:]] for row in ROWS)]
    sites = [["station", "lat", "lon", "height"], ["A", 51.5, -3.2, 305]]
    book = load_workbook(io.BytesIO(xlsx(Points=points, Sites=sites)))
    book["Points"]["B1"].comment = Comment("Times are CET", "")
    book.save(commented := io.BytesIO())
    for data in (
        commented.getvalue(),
        xlsx(Points=points, Sites=[[*sites[0], "UTC offset"], [*sites[1], 1]]),
        xlsx(**{"Times in CET": points}, Sites=sites),
        xlsx(Points=[*points[:2], [*points[2], None, "All times are CET"], points[3]], Sites=sites),
        xlsx(Points=[[*points[0], "All times are CET"], *points[1:]], Sites=sites),
    ):
        assert is_right(*read(data))


def test_what_a_column_says_of_one_station_is_not_taken_for_all():
    rows = [[*row, "CET time"] for row in ROWS] + [["B", *row[1:], ""] for row in ROWS]
    with pytest.raises(InputError, match="'CET time' seems to state"):
        read(f"{HEADER},notes\n{csv_text(rows)}")
    south = [[*row[:5], row[5] + 180, row[6], "S"] for row in ROWS]
    assert is_right(*read(f"{HEADER},Az origin\n{csv_text(south)}"))


@pytest.mark.parametrize(
    "text",
    [
        "Viento en nudos\nAltura;Velocidad del viento;Dirección\n0;19,438;270\n9000;38,877;250\n",
        "Höhe (km);Windgeschwindigkeit;Windrichtung\n0;36;270\n9;72;250\nWind in km/h\n",
        "Wind speed and direction by height\nHeight,Wind,WDir\n0,10,90\n9000,20,70\n# Directions are downwind\n",
    ],
)
def test_winds_are_read_as_the_other_tables_are(tmp_path, text):
    (tmp_path / "winds.csv").write_text(text, encoding="utf-8")
    levels = [(level.height_msl_m, level.wind_m_s, level.wind_from_deg) for level in read_winds(tmp_path / "winds.csv")]
    assert levels == [pytest.approx(level, abs=0.01) for level in ((0, 10, 270), (9000, 20, 250))]
    (tmp_path / "winds.csv").write_text(f"Vento in nodi\n{text}", encoding="utf-8")
    with pytest.raises(InputError, match="'Vento in nodi' seems to state"):
        read_winds(tmp_path / "winds.csv")


def test_conventions_on_any_sheet_hold_for_the_sheet_of_sites():
    points = [["station", "time", "az", "alt"], *([row[0], *row[4:]] for row in ROWS)]
    sites = [["station", "lat", "lon", "height"], ["A", 51.5, 3.2, 1000.66]]
    assert is_right(*read(xlsx(Points=[["Heights in feet"], *points], Sites=sites, Notes=[["Ouest positif"]])))


@pytest.mark.parametrize("spelling", ["A.", "a", "\uff21"])
def test_a_stations_name_may_be_spelled_loosely(spelling):
    assert read(TABLE.replace("\nA,", f"\n{spelling},", 1)) == [RIGHT]


def test_a_block_whose_header_is_not_known_is_not_read_by_the_one_before():
    other = block("B")
    other[2] = ["time", "alt", "bearing"]
    with pytest.raises(InputError, match="line 9: 'time, alt, bearing' seems to be another header"):
        read(csv_text([*block("A"), *other]))


def test_a_zone_beside_a_stations_name_holds():
    assert is_right(*read(csv_text(block("Cardiff (times in CET)", hour=22))))


def test_a_workbook_is_loaded_once_however_many_readers_look_at_it(monkeypatch):
    loads = []
    monkeypatch.setattr("openpyxl.load_workbook", lambda *given, **how: loads.append(1) or load_workbook(*given, **how))
    assert is_right(*read(xlsx(Points=[HEADER.split(","), *ROWS])))
    assert len(loads) == 1
