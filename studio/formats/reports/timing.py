"""The time of a fireball, from the times that its witnesses gave, and the parting of a table's fireballs."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo
from itertools import pairwise
from statistics import median_low

from studio.astro.time import DAY_S
from studio.errors import InputError
from studio.formats import times
from studio.formats.reports.tally import Timed
from studio.reduction.testimony import TIME_SLACK, noon_of

_FEWEST_EXACT, _FEWEST_APART, _SMALLEST_SHARE = 3, 5, 0.2
_WRONG_DAY = timedelta(days=2)
_WRONG_HOURS = (*range(1, 15), 24)
_NEARLY = timedelta(minutes=10)


def has_a_year(text: str) -> bool:
    """Neither a zone's offset nor a fraction of a second passes for one."""
    return bool(re.search(r"(?<![\d.,:+-])\d{4}|\b\d\d?([.-])\w{1,9}\1\d{4}", text))


def read_time(text: str, zone: tzinfo = UTC, day_first: bool | None = None) -> tuple[datetime | None, bool]:
    """The time, and whether it is only a date. A time that cannot be read is None, since its error would quote it."""
    with suppress(InputError):
        if (moment := times.moment(text, zone, day_first)).width_s < DAY_S:
            return moment.utc, False
        return noon_of(moment.utc.astimezone(times.zone_in(text)[0] or zone).date()), True
    return None, False


def _bunches(stamps: Sequence[datetime]) -> list[list[datetime]]:
    """Runs of times with no long gap, the largest first."""
    ordered = sorted(stamps)
    gaps = [index for index, (before, after) in enumerate(pairwise(ordered), 1) if after - before > TIME_SLACK]
    return sorted((ordered[start:end] for start, end in pairwise([0, *gaps, len(ordered)])), key=len, reverse=True)


def agreed_time(reports: Sequence[Timed]) -> tuple[datetime | None, bool]:
    """The median of the largest bunch, and whether it is only a date.

    Most people round to five minutes. Those who do not have looked at a clock, so a few of them outweigh the rest.
    """
    if stamps := [each.time_utc for each in reports if each.time_utc and not each.is_date_only]:
        bunch = _bunches(stamps)[0]
        exact = [stamp for stamp in bunch if stamp.minute % 5 or stamp.second]
        return median_low(exact if len(exact) >= max(_FEWEST_EXACT, len(bunch) / 10) else bunch), False
    dates = [each.time_utc for each in reports if each.time_utc]
    return (_bunches(dates)[0][0], True) if dates else (None, False)


def _is_a_slip(gap: timedelta) -> bool:
    return any(abs(abs(gap) - timedelta(hours=hours)) <= _NEARLY for hours in _WRONG_HOURS)


def by_fireball(reports: Sequence[Timed]) -> tuple[list[list[Timed]], int]:
    """The reports of each fireball, and the number that are of none.

    People mistake the zone and the day. So a bunch of times is another fireball only if it is large, and is not a whole
    number of hours from a larger one, or if it is days away.
    """
    stamps = [each.time_utc for each in reports if each.time_utc]
    if not stamps:
        return [list(reports)] if reports else [], 0
    largest, *others = _bunches(stamps)
    middles = [median_low(largest)]
    for bunch in (bunch for bunch in others if len(bunch) >= _FEWEST_APART):
        gaps = [median_low(bunch) - middle for middle in middles]
        is_large = len(bunch) >= _SMALLEST_SHARE * len(largest) and not any(map(_is_a_slip, gaps))
        middles += [median_low(bunch)] * (is_large or min(map(abs, gaps)) > _WRONG_DAY)
    groups = {middle: list[Timed]() for middle in middles}
    for each in reports:
        stamp = each.time_utc or (middles[0] if len(middles) == 1 else None)
        gap, nearest = min((abs(stamp - middle), middle) for middle in middles) if stamp else (timedelta.max, None)
        if nearest and gap <= _WRONG_DAY:
            groups[nearest].append(each)
    return list(groups.values()), len(reports) - sum(map(len, groups.values()))
