"""The time, the exposure and the place in EXIF's tags. A tag that makes no sense is passed over."""

import math
import re
import struct
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

from PIL import Image
from PIL.ExifTags import GPS, IFD, Base

from studio.formats.footage.clocks import NO_ZONE, ZONE_SLACK, Stamp, clock_text, nearest_zone
from studio.formats.footage.details import Details, place_at
from studio.reduction.footage.recording import Place

Tags = Mapping[int, Any]
NONSENSE = (KeyError, ValueError, TypeError, ArithmeticError, IndexError, OSError, SyntaxError, struct.error)


def tags_of(exif: Image.Exif) -> tuple[Tags, Tags]:
    """The tags of the shot, and those of the GPS. Some RAW files keep the first among the picture's own."""
    shot: Tags = {}
    gps: Tags = {}
    with suppress(*NONSENSE):
        shot = {tag: exif[tag] for tag in (Base.DateTime, Base.DateTimeOriginal, Base.ExposureTime) if tag in exif}
        shot = {**shot, **exif.get_ifd(IFD.Exif)}
    with suppress(*NONSENSE):
        gps = exif.get_ifd(IFD.GPSInfo)
    return shot, gps


def _text(tags: Tags, tag: int) -> str:
    value = tags.get(tag, "")
    return (value.decode("latin-1") if isinstance(value, bytes) else str(value)).strip("\0 ")


def _number(value: Any) -> float | None:
    """None for 0/0, by which EXIF means that it is not known."""
    with suppress(*NONSENSE):
        return number if math.isfinite(number := float(value)) else None
    return None


def _sexagesimal(parts: Any) -> float | None:
    with suppress(TypeError, IndexError):
        if (whole := _number(parts[0])) is not None:
            return whole + sum((_number(part) or 0) / 60**power for power, part in enumerate(parts[1:3], 1))
    return None


def _date(text: str) -> datetime | None:
    with suppress(ValueError, TypeError):
        year, month, day, hour, minute, second = map(int, [*re.findall(r"\d{1,4}", text), 0, 0, 0][:6])
        return datetime(year, month, day, hour, minute, second, tzinfo=UTC) if 1900 < year < 3000 else None
    return None


def _clock_time(shot: Tags) -> datetime | None:
    """What the camera's clock showed, held as if it were UTC."""
    clock, digits = _date(_text(shot, Base.DateTimeOriginal)), _text(shot, Base.SubsecTimeOriginal)
    return clock + timedelta(seconds=float(f"0.{digits}")) if clock and re.fullmatch("[0-9]+", digits) else clock


def _zone(shot: Tags) -> timedelta | None:
    """The zone of the last change serves only if that change was the shot itself."""
    is_unchanged = _text(shot, Base.DateTimeOriginal) == _text(shot, Base.DateTime)
    text = _text(shot, Base.OffsetTimeOriginal) or (_text(shot, Base.OffsetTime) if is_unchanged else "")
    if match := re.fullmatch(r"([-+])(0\d|1[0-4]):?([0-5]\d)", "+00:00" if text == "Z" else text):
        return timedelta(hours=int(match[2]), minutes=int(match[3])) * (-1 if match[1] == "-" else 1)
    return None


def _fix_utc(gps: Tags) -> datetime | None:
    day, hours = _date(_text(gps, GPS.GPSDateStamp)), _sexagesimal(gps.get(GPS.GPSTimeStamp))
    return day + timedelta(hours=hours) if day and day.year > 1980 and hours is not None and 0 <= hours <= 24 else None


def _stamp(shot: Tags, gps: Tags) -> tuple[Stamp | None, tuple[str, ...]]:
    """With warnings. A GPS fix may be some seconds old, so where it can, it gives only the clock's zone."""
    clock, zone, fix = _clock_time(shot), _zone(shot), _fix_utc(gps)
    if clock and zone is not None:
        return Stamp(clock - zone, "the camera’s own clock"), ()
    if fix is None:
        return (Stamp(clock, f"the camera’s own clock, {NO_ZONE}", "local") if clock else None), ()
    if clock and abs(clock - (ahead := nearest_zone(clock - fix)) - fix) < ZONE_SLACK:
        return Stamp(clock - ahead, "the camera’s own clock, in the time zone that its GPS time shows"), ()
    apart = (f"The camera’s clock says {clock_text(clock)}, which fits its GPS time in no zone.",) if clock else ()
    return Stamp(fix, "the camera’s last GPS fix, which may be older than the picture"), apart


def _angle_deg(gps: Tags, tag: int, ways: str) -> float | None:
    """The tag before it says which way it is counted."""
    degrees, sign = _sexagesimal(gps.get(tag)), {ways[0]: 1, ways[1]: -1}.get(_text(gps, tag - 1)[:1].upper())
    return sign * degrees if sign and degrees is not None else None


def _place(gps: Tags) -> Place | None:
    """An altitude of exactly 0 is what many phones write when they have none."""
    height_m = _number(gps.get(GPS.GPSAltitude)) or None
    if height_m and gps.get(GPS.GPSAltitudeRef) in (1, 3, b"\1", b"\3"):
        height_m = -abs(height_m)
    return place_at(_angle_deg(gps, GPS.GPSLatitude, "NS"), _angle_deg(gps, GPS.GPSLongitude, "EW"), height_m)


def details(shot: Tags, gps: Tags) -> Details:
    stamp, warnings = _stamp(shot, gps)
    return Details(stamp, _number(shot.get(Base.ExposureTime)), _place(gps), warnings)
