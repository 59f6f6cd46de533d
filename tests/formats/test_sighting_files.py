"""Every reader of sightings: real files, round trips, damage, and files as people save them."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from dialects import csv_text, ftp_detectinfo, platepar, points, r91, read, table_rows, ufo_xml, xlsx
from events import body, gfe_text, seen
from hypothesis import given, settings
from hypothesis import strategies as st

import studio
from studio.astro.vectors import angle_deg, from_angles
from studio.errors import InputError
from studio.formats.collection import gather
from studio.reduction.reconcile import sky_gap_deg
from studio.reduction.sightings import Event, Site
from studio.reduction.solve import solve

EVENT = seen(body(), frames_per_s=2.5)
ONE = EVENT.sightings[0]
WRITERS = {
    "gfe": gfe_text,
    "rms": ftp_detectinfo,
    "ufo": ufo_xml,
    "r91": r91,
    "r91 in RA and Dec": lambda sighting: r91(sighting, horizon=False),
    "csv": lambda sighting: csv_text(table_rows(sighting)),
    "csv in RA and Dec": lambda sighting: csv_text(table_rows(sighting, sky=True), ";"),
    "xlsx": lambda sighting: xlsx(points=table_rows(sighting)),
}
sites = st.builds(Site, lat_deg=st.floats(-89, 89), lon_deg=st.floats(-179, 179), height_msl_m=st.integers(0, 4000))
starts = st.integers(0, 10**12).map(lambda ms: datetime(2000, 1, 1, tzinfo=UTC) + timedelta(milliseconds=ms))


def assert_same(found, sighting, arcsec=0.5):
    rows = [0, -1] if found.ends_only else slice(None)
    assert found.site.position_ecef_km == pytest.approx(sighting.site.position_ecef_km, abs=1e-3)
    assert abs((found.start_utc - sighting.start_utc).total_seconds()) < 1e-4
    assert found.time_s == pytest.approx(np.array(sighting.time_s)[rows], abs=1e-4)
    apart = angle_deg(
        *(from_angles(s.azimuth_deg, s.altitude_deg)[r] for s, r in ((found, slice(None)), (sighting, rows)))
    )
    assert apart.max() * 3600 < arcsec


@pytest.mark.parametrize("kind", WRITERS)
@settings(max_examples=12)
@given(
    sites,
    starts,
    st.floats(0, 360),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from("\n\r"),
)
def test_a_round_trip_keeps_the_values(kind, site, start_utc, turn, encoding, line_end):
    sighting = ONE.but(site=site, start_utc=start_utc, azimuth_deg=tuple((np.array(ONE.azimuth_deg) + turn) % 360))
    data = WRITERS[kind](sighting)
    data = data if kind == "xlsx" else data.replace("\n", line_end).encode(encoding)
    (found,) = read(data, beside={"p.cal": platepar(sighting)})
    assert found.id == sighting.id
    assert_same(found, sighting)
    assert (sky_gap_deg(found, site) or 0) < 1e-3


@pytest.mark.parametrize("kind", [*WRITERS, "platepar"])
@given(
    st.floats(0, 1),
    st.integers(0, 40),
    st.one_of(st.binary(max_size=6), st.sampled_from(b'9e99 nan - " 0 \n ,'.split(b" "))),
)
def test_damage_gives_our_own_error_or_a_sighting(kind, where, length, junk):
    files = {"file": WRITERS.get(kind, ftp_detectinfo)(ONE), "p.cal": platepar(ONE)}
    data = files[name := "p.cal" if kind == "platepar" else "file"]
    data, at = data if kind == "xlsx" else data.encode(), int(where * len(data))
    files[name] = data[:at] + junk + data[at + length :]
    try:
        found = read(files.pop("file"), beside=files)
    except InputError as error:
        assert str(error.file) in ("file", "p.cal")
    else:
        assert sum(len(sighting.time_s) for sighting in found) <= len(ONE.time_s)


def test_ufoanalyzer_as_it_really_writes(shared_data):
    tracks = gather(sorted((shared_data / "single_station").glob("*.XML"))).tracks
    first = tracks[0].sighting
    assert (first.id, len(first.time_s), first.time_s[-1]) == ("TACKLEY_NE", 65, pytest.approx(1.4))
    assert first.start_utc == datetime(2020, 5, 14, 1, 20, 42, 300002, UTC)
    assert all(sky_gap_deg(track.sighting, track.sighting.site) * 3600 < 40 for track in tracks)


def test_rms_gives_the_times_and_directions_in_wmpls_report(shared_data):
    tracks = gather([next((shared_data / "uk_night" / "UK003X").glob("FTP*"))]).tracks
    first = next(track.sighting for track in tracks if f"{track.sighting.start_utc:%H%M}" == "2328")
    assert abs((first.start_utc - datetime(2023, 2, 18, 23, 28, 55, 286155, UTC)).total_seconds()) < 1e-4
    assert (first.azimuth_deg[0], first.altitude_deg[0]) == pytest.approx((39.949, 39.723), abs=0.01)


def test_a_meteor_split_across_two_ff_files_is_joined_and_another_is_not():
    track = seen(body()).sightings[0]
    other = track.but(
        start_utc=track.start_utc + timedelta(seconds=track.time_s[-1] + 0.04), altitude_deg=track.altitude_deg[::-1]
    )
    text = ftp_detectinfo(track, other, first_frame=230)
    assert text.count("FF_CAM1") == 4
    whole, _ = read(text, beside={"p.cal": platepar(track)})
    assert_same(whole, track)


def test_rms_needs_its_own_platepar_which_may_be_the_old_text():
    with pytest.raises(InputError, match="No platepar gives the position of CAM1"):
        read(ftp_detectinfo(ONE), beside={"p.cal": platepar(EVENT.sightings[1])})
    (found,) = read(ftp_detectinfo(ONE), beside={"p.cal": "+011.5 +48.25 0100\n1 2 2016 3 4 5\n720 576 4\n"})
    assert found.site == Site(lat_deg=48.25, lon_deg=11.5, height_msl_m=100)


def test_a_missing_height_is_offered_from_the_terrain():
    offered = "does not give the camera’s height.*The terrain there is at"
    with pytest.raises(InputError, match=offered):
        read(ufo_xml(ONE).replace(f' alt="{ONE.site.height_msl_m}"', ""))
    with pytest.raises(InputError, match=offered):
        read(ftp_detectinfo(ONE), beside={"p.cal": platepar(ONE).replace('"elev"', '"other"')})


def test_r91_ends_give_the_radiant_and_say_that_the_slowing_is_unknown(tmp_path):
    meteoroid = body(speed=40, begin=105, end=88, alpha=9000)
    (tmp_path / "night.csv").write_text(r91(*seen(meteoroid).sightings))
    solution = studio.reduce(studio.load(tmp_path / "night.csv"))
    assert angle_deg(solution.trajectory.entry_velocity_ecef_km_s, meteoroid.velocity_ecef_km_s) < 0.5
    assert solution.trajectory.entry_speed_km_s == pytest.approx(40, abs=1.5)
    assert any("only the ends" in warning for warning in solution.warnings)


def test_r91_ends_of_a_fireball_that_slows_greatly_give_its_mean_speed(winchcombe):
    three = [s for s in winchcombe.event.sightings if s.id in ("AMS100", "GBWL01", "Loughborou_SW")]
    path = solve(Event(name="", sightings=tuple(read(r91(*three))))).trajectory
    assert 10 < path.entry_speed_km_s < 13.5 and path.azimuth_and_slope_deg[1] == pytest.approx(41.9, abs=2)


def test_a_stations_name_may_change_case_or_be_written_once():
    header, *rows = table_rows(*EVENT.sightings)
    names = [
        row[0] if row[4] == ONE.start_utc.replace(tzinfo=None) else ("", row[0].lower())[n % 2]
        for n, row in enumerate(rows)
    ]
    found = read(csv_text([header, *([name, *row[1:]] for name, row in zip(names, rows, strict=True))]))
    assert [(s.id, len(s.time_s)) for s in found] == [(s.id, len(s.time_s)) for s in EVENT.sightings]


def test_an_xml_entity_is_never_expanded():
    text = ufo_xml(ONE).replace("\n", '\n<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]>', 1).replace("CAM1", "&e;")
    with pytest.raises(InputError, match="document type"):
        read(text)


def sexagesimal(value, marks):
    minutes, seconds = divmod(round(abs(value) * 3600, 3), 60)
    return "-" * (value < 0) + f"{minutes // 60:.0f}{marks[0]}{minutes % 60:.0f}{marks[1]}{seconds:.3f}{marks[2]}"


LAT, LON = sexagesimal(ONE.site.lat_deg, "°'\""), f"{ONE.site.lon_deg:.6f}"
SITE = f"My meteor\n\nLatitude: {LAT}N\nLongitude: {LON} E\nHeight: 100 m\n"
HAND_MADE = {
    "hours and a zone in the header": (
        SITE + " TIME (CET) ; Right Ascension ; DEC \n",
        lambda t, az, alt, ra, dec: (
            f"{t + timedelta(hours=1):%d.%m.%Y %H:%M:%S,%f};"
            f"{sexagesimal(ra / 15, 'hms')};{sexagesimal(dec, '°′″')}\n;;\n"
        ),
    ),
    "the order of the date in the header": (
        SITE + "Date (mm/dd/yyyy),Time,Az,Alt\n",
        lambda t, az, alt, ra, dec: f"{t:%m/%d/%Y,%H:%M:%S.%f},{az},{alt}\n",
    ),
    "a zone in a title, and azimuth from the south": (
        SITE + "All times are CET\ntime,az (S=0),alt,notes\n",
        lambda t, az, alt, ra, dec: f"{t + timedelta(hours=1):%Y-%m-%d %H:%M:%S:%f}"[:-3] + f",{az - 180},{alt}\n",
    ),
    "a row of units": (
        SITE + "date\ttime\tRA\tDec\n\tUTC\thours\tdeg\n",
        lambda t, az, alt, ra, dec: f"{t:%d %b %Y}\t{t:%I:%M:%S.%f %p}\t{ra / 15}\t{dec}\n",
    ),
    "seconds from a start, and radians": (
        SITE + "Start: 11 January 2022 08:30:00 Asia/Tokyo\n# t az(rad) el(rad)\n",
        lambda t, az, alt, ra, dec: f"{(t - ONE.start_utc).total_seconds()}  {np.radians(az)}  {np.radians(alt)}\n",
    ),
    "Julian dates, with elevation as the angle": (
        "JD,Alt,Lat,Lon,Azimuth,Elevation\n",
        lambda t, az, alt, ra, dec: f"{t.timestamp() / 86400 + 2440587.5},100,{LAT},{LON},{az},{alt}\n",
    ),
    "quoted decimal commas": (
        SITE.replace(": ", ",") + "Time,Az,Alt\n",
        lambda t, az, alt, ra, dec: (
            f"{t:%Y/%m/%d %H:%M:%S.%f}Z," + f'"{az}"|"{alt}"\n'.replace(".", ",").replace("|", ",")
        ),
    ),
}


@pytest.mark.parametrize("kind", HAND_MADE)
def test_a_hand_made_table_gives_the_same_sighting(kind):
    head, line = HAND_MADE[kind]
    (found,) = read((head + "".join(line(*point) for point in list(points(ONE))[::-1])).encode("utf-16"))
    assert_same(found, ONE)


def test_a_workbook_has_a_station_on_each_sheet_and_legacy_names_are_kept():
    sheets = {s.id: [["Notes"], [], *(row[1:] for row in table_rows(s))] for s in EVENT.sightings}
    assert [found.id for found in read(xlsx(about=[["Nothing here"]], **sheets))] == ["CAM1", "CAM2", "CAM3"]
    for name, encoding in (("Sénia", "cp1252"), ("Челябинск", "cp1251")):
        assert read(csv_text(table_rows(ONE.but(id=name))).encode(encoding))[0].id == name


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("time,az,alt\n03/04/2021 21:54:16.1,10,20", "line 7: The date '03/04/2021' is ambiguous"),
        ("local time,az,alt\n2021-03-04 21:54:16.1,10,20", "line 6: The time zone 'local' is ambiguous"),
        ("time,ra,dec\n2021-03-04 21:54:16.1,12.5,70", "line 7: The RA 12.5 is ambiguous"),
        ("time,az,alt\n0.04,10,20", "line 7: The time 0.04 is a bare number"),
        ("time,az,alt\n2021-03-04 21:54:16.1,10,5,20,5", "line 7: The row has 5 values for 3 columns"),
        ("time,az,alt\n2021-03-04 21:54:16.1,10,", "line 7: The row has only one of its two angles"),
        ("time,az,alt\n2021-03-04 21:54,10,20", "line 7: The time .* has no seconds"),
        ("time,az,alt\n" + "2021-03-04 21:54:16,1,2\n2021-03-04 21:54:17,3,4\n" * 3, "steps of 1 s"),
        ("time (WIB),az,alt\n2021-03-04 21:54:16.1,10,20", "line 6: The header’s 'wib' may be a time zone"),
        ("time,RA (B1950),Dec\n2021-03-04 21:54:16.1,100,20", "line 6: It is not clear what 'b1950' means"),
        (
            "time,az,alt\n2021-03-04 21:54:16.1,10,20\nTimezone: CST",
            "line 8: 'Timezone: CST' seems to state the time zone",
        ),
        ("time,az,alt,el\n2021-03-04 21:54:16.1,10,20,30", "line 6: It is ambiguous which column is the altitude"),
        ('time,az,alt,height (m)\n2021-03-04 21:54:16.1,10,20,"1,250"', "line 7: The height '1,250' is ambiguous"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_row(table, message):
    with pytest.raises(InputError, match=message):
        read(SITE + table + "\n")


def test_a_fragment_is_left_out_unless_it_is_asked_for(cli, tmp_path):
    pieces = seen(body(azimuth=256), frames_per_s=2.5).sightings
    for main, piece in zip(EVENT.sightings, pieces, strict=True):
        rows = [
            f"{time:%Y-%m-%dT%H:%M:%S.%f},,,0,{azimuth},{altitude}\n" for time, azimuth, altitude, *_ in points(piece)
        ]
        text = gfe_text(main).replace("x_image", "x_image,azimuth1,altitude1").replace(",0.0\n", ",0.0,,\n")
        (tmp_path / f"{main.id}.ecsv").write_text(text + "".join(rows))
    assert_same(studio.load(tmp_path).event.sightings[0], ONE)
    assert_same(studio.load(tmp_path, fragment=1).event.sightings[0], pieces[0])
    assert "Its fragments (1) are left out" in cli("reduce", tmp_path)[2]
    assert "No file has a fragment 2" in cli("reduce", tmp_path, "--fragment", 2)[2]
