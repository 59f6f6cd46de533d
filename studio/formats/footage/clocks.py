"""When a recording began, from the times in the file and in its name. An hour's error turns sight-lines by 15°."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Literal

from studio.astro.earth import to_ecef_km
from studio.astro.gazetteer import towns
from studio.reduction.footage.recording import Recording

_IN_NAME = re.compile(
    r"(?<!\d)((?:19|20)\d\d)[-_]?(\d\d)[-_]?(\d\d)[-_T ]?(\d\d)[-_.:]?(\d\d)[-_.:]?(\d\d)(?:[._]?(\d{3})(?!\d))?"
)
_SAYS_UTC = re.compile(r"\dZ(?![A-Za-z])|(?<![A-Za-z])(UTC?|GMT)(?![A-Za-z]| ?[-+]\d)")
_ODD_ZONES_H = (-9.5, -3.5, -2.5, 3.5, 4.5, 5.5, 5.75, 6.5, 8.75, 9.5, 10.5, 12.75, 13.75)
_ZONES = tuple(timedelta(hours=hours) for hours in (*range(-12, 15), *_ODD_ZONES_H))
_SAME = timedelta(seconds=3)
"""A camera names a file and stamps it within this time."""
ZONE_SLACK = timedelta(minutes=3)
"""Two times that differ by a time zone to within this are taken to be of one moment."""
NO_ZONE = "which gives no time zone: it may well be local time, but is taken as UTC"
_NAME_IN_ZONE = "the file’s name, in the time zone that its creation time shows"
_NAME_AND_FILE = "the file’s name and its creation time, both of which some cameras write in local time"


@dataclass(frozen=True)
class Stamp:
    """A time that a file holds."""

    utc: datetime
    doubt: str | None = None
    """Where it came from, if it may be wrong, in words that follow "The time is from"."""
    kind: Literal["zoned", "local", "written"] = "zoned"
    """A local time has no zone, and is held as if it were UTC. 'written' is the UTC at which a video file was made."""


def time_in_name(name: str) -> datetime | None:
    if match := _IN_NAME.search(name):
        year, month, day, hour, minute, second, milliseconds = (int(part or 0) for part in match.groups())
        try:
            return datetime(year, month, day, hour, minute, second, 1000 * milliseconds, UTC)
        except ValueError:
            return None
    return None


def nearest_zone(ahead: timedelta) -> timedelta:
    """The offset in use on Earth that best explains a clock so far ahead of UTC."""
    return min(_ZONES, key=lambda zone: abs(zone - ahead))


def clock_text(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M:%S}"


def _zone_text(zone: timedelta) -> str:
    hours, minutes = divmod(round(abs(zone.total_seconds()) / 60), 60)
    return f"UTC{'−' if zone < timedelta(0) else '+'}{hours}" + (f":{minutes:02}" if minutes else "")


def _stamp_in_name(name: str) -> Stamp | None:
    if (time := time_in_name(name)) is None:
        return None
    return (
        Stamp(time, "the file’s name")
        if _SAYS_UTC.search(name)
        else Stamp(time, f"the file’s name, {NO_ZONE}", "local")
    )


def _zone_of_name(own: Stamp, named: Stamp, length: timedelta) -> timedelta:
    """The zone that best brings the two times together, given that either may mark the end of the recording."""
    gaps = [named.utc - own.utc + shift for shift in (timedelta(0), length, -length)]
    fits = ((max(abs(gap - (zone := nearest_zone(gap))), _SAME), abs(zone), zone) for gap in gaps)
    return min(fits)[2]


def _weigh(own: Stamp, named: Stamp, length: timedelta) -> tuple[Stamp, str | None]:
    """The time to use, and what to say of the other."""
    zone, name = _zone_of_name(own, named, length), clock_text(named.utc)
    left_over = abs(named.utc - zone - own.utc)
    agrees = left_over <= length + _SAME
    if agrees and own.kind == "written":  # a camera names a video as it starts, but may stamp it as it ends
        own = Stamp(named.utc - zone, _NAME_IN_ZONE if zone else _NAME_AND_FILE)
    if agrees and not zone:
        return own, None
    if own.kind == "local":
        return named, f"The name says {name}, but the file says {clock_text(own.utc)}, in no zone. The name’s is used."
    if own.kind == "written" and own.utc > named.utc and left_over > length + ZONE_SLACK:
        made = clock_text(own.utc)
        return (
            named,
            f"The name says {name}, but the file was made at {made} UTC, as a copy may be. The name’s is used.",
        )
    why = f", as a clock at {_zone_text(zone)} would" if agrees else ""
    return own, f"The name says {name}{why}, but the file says {clock_text(own.utc)} UTC. The file’s is used."


def _tell_local_zone(recording: Recording, clock: datetime) -> None:
    """It is only offered, because a camera's clock need not keep the time of the place."""
    place = recording.place
    zone = towns().zone(to_ecef_km(place.lat_deg, place.lon_deg)) if place else None
    if zone and (ahead := clock.replace(tzinfo=zone).utcoffset()):
        recording.warn(
            f"Clocks at that place were at {_zone_text(ahead)}. "
            f"If the camera’s was too, the time is {clock_text(clock - ahead)} UTC."
        )


def set_start(recording: Recording, own: Stamp | None) -> None:
    """Give the recording the better of its own time and its name's, and a warning where the two disagree."""
    named = _stamp_in_name(recording.path.name)
    stamp, remark = (
        _weigh(own, named, timedelta(seconds=recording.duration_s)) if own and named else (own or named, None)
    )
    if remark:
        recording.warn(remark)
    if stamp:
        recording.start_utc, recording.time_doubt = stamp.utc, stamp.doubt
        if stamp.kind == "local":
            _tell_local_zone(recording, stamp.utc)
