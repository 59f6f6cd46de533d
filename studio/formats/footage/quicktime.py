"""The time and the place among a video's tags, as Apple's and Android's cameras write them."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from studio.formats.footage.clocks import NO_ZONE, Stamp
from studio.formats.footage.details import place_at
from studio.reduction.footage.recording import Place

_PLACE_KEYS = ("com.apple.quicktime.location.iso6709", "location", "location-eng")
_ISO_6709 = re.compile(r"([-+]\d{1,6}(?:\.\d+)?)([-+]\d{1,7}(?:\.\d+)?)([-+]\d+(?:\.\d+)?)?(?:CRS[^/]*)?/?", re.ASCII)
_ANDROID = "the video’s creation time less its length, since Android stamps the end"
_ANY_MAKER = "the video’s creation time, which some cameras write in local time, or at the end"


def _time(text: str) -> datetime | None:
    """None for a date alone, and for the 1904 or 1970 of a clock that was never set."""
    with suppress(ValueError):
        time = datetime.fromisoformat(text.strip())
        return time if ":" in text and 1990 < time.year < 3000 else None
    return None


def stamp(tags: Mapping[str, str], length_s: float) -> Stamp | None:
    """The keys are in lower case. Apple's date is of the first frame, and outlasts an export; the other does not."""
    taken, made = _time(tags.get("com.apple.quicktime.creationdate", "")), _time(tags.get("creation_time", ""))
    if taken and taken.tzinfo:
        return Stamp(taken.astimezone(UTC), "the camera’s own clock")
    if made:
        made = made.replace(tzinfo=made.tzinfo or UTC).astimezone(UTC)
        if any(key.startswith("com.android.") for key in tags):
            return Stamp(made - timedelta(seconds=length_s), _ANDROID, "written")
        return Stamp(made, _ANY_MAKER, "written")
    return Stamp(taken.replace(tzinfo=UTC), f"the camera’s own clock, {NO_ZONE}", "local") if taken else None


def _angle_deg(text: str, degree_digits: int) -> float:
    """In ISO 6709, further pairs of digits before the point are minutes and seconds."""
    pairs = max(len(text[1:].partition(".")[0]) - degree_digits, 0) // 2
    rest, parts = abs(float(text)), []
    for _ in range(pairs):
        rest, part = divmod(rest, 100)
        parts.append(part)
    degrees = rest + sum(part / 60**power for power, part in enumerate(reversed(parts), 1))
    return -degrees if text[0] == "-" else degrees


def place(tags: Mapping[str, str]) -> Place | None:
    """An altitude of exactly 0 is what many phones write when they have none."""
    for key in _PLACE_KEYS:
        if match := _ISO_6709.fullmatch(tags.get(key, "").strip("\0 ")):
            return place_at(_angle_deg(match[1], 2), _angle_deg(match[2], 3), float(match[3] or 0) or None)
    return None


def capture_fps(tags: Mapping[str, str]) -> float | None:
    """The rate at which Android took the frames. In slow motion or a time-lapse, they are played at another."""
    with suppress(KeyError, ValueError):
        return fps if 0 < (fps := float(tags["com.android.capture.fps"])) < 100_000 else None
    return None
