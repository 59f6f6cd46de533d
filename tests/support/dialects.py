"""Sightings and solutions as other programs write them, and a way to read bytes as a file."""

import io
import json
from datetime import timedelta
from pathlib import Path

from openpyxl import Workbook

from studio.astro.earth import from_azimuth_altitude, horizon_axes
from studio.astro.frames import ecef_from_j2000, j2000_from_date
from studio.astro.vectors import to_angles
from studio.errors import InputError
from studio.formats.entry import Entry
from studio.formats.readers import reader_for
from studio.formats.sources import Source


def read(data, name="file", beside=None):
    """All that the right reader finds. Any error of a part is raised."""
    sources = []
    for key, content in {name: data, **(beside or {})}.items():
        content = content.encode() if isinstance(content, str) else content
        sources.append(Source(Path(key), len(content), lambda limit, content=content: content[:limit], 1, sources))
    if (reader := reader_for(sources[0])) is None:
        raise InputError("It is not recognised", "Give another", file=name)
    found = list(reader.read(sources[0]))
    for error in (item for item in found if isinstance(item, InputError)):
        raise error
    return [item.project().event if isinstance(item, Entry) else item for item in found]


def points(sighting, *, of_date=False):
    """Time, azimuth, altitude, RA and Dec."""
    axes = horizon_axes(sighting.site.lat_deg, sighting.site.lon_deg)
    for seconds, azimuth, altitude in zip(sighting.time_s, sighting.azimuth_deg, sighting.altitude_deg, strict=True):
        time = sighting.start_utc + timedelta(seconds=seconds)
        sky = from_azimuth_altitude(azimuth, altitude, axes) @ ecef_from_j2000(time)
        yield time, azimuth, altitude, *map(float, to_angles(sky @ j2000_from_date(time) if of_date else sky))


def platepar(sighting):
    site = sighting.site
    values = {"lat": site.lat_deg, "lon": site.lon_deg, "elev": site.height_msl_m, "station_code": sighting.id}
    return json.dumps({"F_scale": 15.7, **values})


def ftp_detectinfo(*sightings, first_frame=30):
    """A track that runs past frame 256 goes on in the next FF file."""
    blocks = {}
    for number, sighting in enumerate(sightings):
        zero = sighting.start_utc - timedelta(seconds=first_frame / 25)
        zero -= timedelta(microseconds=zero.microsecond % 1000)
        for time, azimuth, altitude, ra, dec in points(sighting):
            files, frame = divmod((time - zero).total_seconds() * 25, 256)
            start = zero + timedelta(seconds=files * 10.24)
            name = f"FF_{sighting.id}_{start:%Y%m%d_%H%M%S}_{start.microsecond // 1000:03}_0000000.fits"
            row = f"{frame:08.4f} 0100.00 0200.00 {ra:08.4f} {dec:+08.4f} {azimuth:08.4f} {altitude:+08.4f} 000432 -2.5"
            blocks.setdefault((name, sighting.id, number), []).append(row)
    lines = [f"Meteor Count = {len(blocks):06}", "-" * 53, "FF  file processed"]
    for (name, camera, _), rows in blocks.items():
        lines += [
            "-" * 55,
            name,
            "Recalibrated",
            f"{camera} 0001 {len(rows):04} 0025.00 000.0 000.0 00.0 9 35 306",
            *rows,
        ]
    return "\n".join(lines) + "\n"


def write_rms(sightings, folder, **more):
    for camera in {sighting.id for sighting in sightings}:
        own = [sighting for sighting in sightings if sighting.id == camera]
        (folder / camera).mkdir(parents=True, exist_ok=True)
        (folder / camera / "FTPdetectinfo.txt").write_text(ftp_detectinfo(*own, **more))
        (folder / camera / "platepar_cmn2010.cal").write_text(platepar(own[0]))
    return folder


def ufo_xml(sighting, hours_ahead=9):
    """Interlaced at 25 frames a second, triggered a second after the first point."""
    site, stamp = sighting.site, sighting.start_utc + timedelta(hours=hours_ahead, seconds=1)
    rows = [
        f'<ua2_fdata2 fno=" {11 + round(50 * (time - sighting.start_utc).total_seconds())}" mag="+1.5" '
        f'az=" {azimuth}" ev=" {altitude}" ra="{ra}" dec="{dec:+}"></ua2_fdata2>'
        for time, azimuth, altitude, ra, dec in points(sighting)
    ]
    return (
        f'<?xml version="1.0" encoding="UTF-8" ?>\n<ufoanalyzer_record y="{stamp.year}" mo="{stamp.month}" '
        f'd="{stamp.day}" h="{stamp.hour}" m="{stamp.minute}" s="{stamp:%S.%f}" tz="{hours_ahead}" lid="{sighting.id}" '
        f'lng="{site.lon_deg}" lat="{site.lat_deg}" alt="{site.height_msl_m}" fps="25" interlaced="1" head="30">\n'
        f"<ua2_objects><ua2_object><ua2_objpath>\n{chr(10).join(rows)}\n</ua2_objpath></ua2_object></ua2_objects>"
        "</ufoanalyzer_record>\n"
    )


def r91(*sightings, hours_ahead=1, horizon=True):
    lines = ["Ver,Y,M,D,h,m,s,Mag,Dur,Az1,Alt1,Az2,Alt2, Ra1, Dec1, Ra2, Dec2,ID,Long,Lat,Alt,Tz"]
    for sighting in sightings:
        first, *_, last = points(sighting, of_date=True)
        angles = [(first[1] - 180) % 360, first[2], (last[1] - 180) % 360, last[2]] if horizon else [999.9] * 4
        site, local = sighting.site, first[0] + timedelta(hours=hours_ahead)
        cells = ["R91", f"{local:%Y,%m,%d,%H,%M,%S.%f}", 1.5, sighting.time_s[-1], *angles, *first[3:], *last[3:]]
        lines.append(
            ",".join(map(str, [*cells, sighting.id, site.lon_deg, site.lat_deg, site.height_msl_m, hours_ahead, ""]))
        )
    return "\n".join(lines) + "\n"


def table_rows(*sightings, sky=False):
    rows = [["station", "latitude", "longitude", "elevation", "time", *(("RA (deg)", "Dec") if sky else ("az", "alt"))]]
    for sighting in sightings:
        for time, *angles in points(sighting):
            rows.append([sighting.id, *dict(sighting.site).values(), time.replace(tzinfo=None), *angles[2 * sky :][:2]])
    return rows


def csv_text(rows, delimiter=","):
    def cell(value):
        return str(value).replace(".", ",") if delimiter == ";" and isinstance(value, float) else str(value)

    return "".join(delimiter.join(map(cell, row)) + "\n" for row in rows)


def xlsx(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


_GMN = {"Azim +E": "azimuth_deg", "Elev": "slope_deg", "Vinit": "speed_km_s", "Duration": "duration_s"}
_GMN |= {
    f"{part}{end[:3].title()}": f"{end}_{field}"
    for end in ("begin", "end")
    for part, field in (("Lat", "lat_deg"), ("Lon", "lon_deg"), ("Ht", "height_km"))
}


def gmn(given):
    names = "; ".join(f"{name}; +/-" for name in _GMN)
    values = "; ".join(f"{getattr(given, field)}; 0.01" for field in _GMN.values())
    lines = [
        "# Summary",
        f"# Unique trajectory; Beginning; {names}",
        f"# identifier; UTC Time{'; deg; sigma' * len(_GMN)}",
    ]
    return "\n\r".join([*lines, "# ---; ---", f"abc; {given.time_utc:%Y-%m-%d %H:%M:%S.%f}; {values}", ""])


def gmn_csv(given):
    names = "azim_e_of_n_deg elev_deg vinit_km_s duration_sec latbeg_n_deg lonbeg_e_deg htbeg_km latend_n_deg"
    header = ["unique_trajectory_identifier", "beginning_utc_time", *names.split(), "lonend_e_deg", "htend_km"]
    return csv_text([header, ["abc", given.time_utc, *(getattr(given, field) for field in _GMN.values())]])


def cneos(given, *, api=False):
    """The given begin stands for the peak."""
    lat, lon = given.begin_lat_deg, given.begin_lon_deg
    vector = -given.speed_km_s * from_azimuth_altitude(given.azimuth_deg, given.slope_deg, horizon_axes(lat, lon))
    place = [f"{abs(lat):.6f}", "NS"[lat < 0], f"{abs(lon):.6f}", "EW"[lon < 0]]
    time, rest = (
        f"{given.time_utc:%Y-%m-%d %H:%M:%S}",
        [f"{value:+}" for value in (given.begin_height_km, *vector, 0.5)],
    )
    if api:
        fields = ["date", "lat", "lat-dir", "lon", "lon-dir", "alt", "vx", "vy", "vz", "impact-e"]
        return json.dumps({"count": "1", "fields": fields, "data": [[time, *place, *rest]]})
    header = [
        "Peak Brightness Date/Time (UT)",
        "Latitude (deg.)",
        "Longitude (deg.)",
        "Altitude (km)",
        "vx",
        "vy",
        "vz",
    ]
    rows = [[*header, "Calculated Total Impact Energy (kt)"], [time, "".join(place[:2]), "".join(place[2:]), *rest]]
    return csv_text([[f'"{cell}"' for cell in row] for row in rows])


def wmpl(given):
    lines = ["Reference JD: 0", f"Time: {given.time_utc:%Y-%m-%d %H:%M:%S.%f} UTC", "Plane intersections"]
    lines += ["Radiant (apparent ground-fixed, epoch of date):", f"  Azimuth = {given.azimuth_deg} +/- 0.1 deg"]
    lines += [f"  Elevation = {given.slope_deg:+} +/- 0.1, 95% CI [1, 2] deg", f"  Vinit = {given.speed_km_s} km/s"]
    for end in ("begin", "end"):
        lat, lon, height = (getattr(given, f"{end}_{field}") for field in ("lat_deg", "lon_deg", "height_km"))
        lines += [f"{end.title()} point on the trajectory:", f"  Lat (+N) = {lat} deg", f"  Lon (+E) = {lon} deg"]
        lines += [f"  Ht WGS84 = {1000 * height + 50} m", f"  Ht MSL = {1000 * height} m"]
    return "\n".join(lines) + "\n"


def toml(given):
    values = given.model_dump(exclude_defaults=True)
    return "".join(f"{key} = {value}\n" for key, value in values.items())
