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
from studio.formats.ledger import Ledger
from studio.formats.reports.tally import Timed
from studio.reduction.crowds import point_apart
from studio.reduction.testimony import TIME_SLACK, Report, noon_of

When = tuple[datetime | None, bool]
"""A time, and whether it is only a date."""
_FEWEST_EXACT, _FEWEST_APART, _SMALLEST_SHARE = 3, 5, 0.2
_WRONG_DAY = timedelta(days=2)
_WRONG_HOURS = (*range(1, 15), 24)
_NEARLY = timedelta(minutes=10)


def has_a_year(text: str) -> bool:
    """Neither a zone's offset nor a fraction of a second passes for one."""
    return bool(re.search(r"(?<![\d.,:+-])\d{4}|\b\d\d?([.-])\w{1,9}\1\d{4}", text))


def read_time(text: str, zone: tzinfo = UTC, day_first: bool | None = None) -> When:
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


def agreed_time(reports: Sequence[Timed]) -> When:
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


def _telling_times(reports: Sequence[Timed]) -> list[datetime]:
    """A bare date tells of no fireball of its own if others give a time about then."""
    stamps = [each.time_utc for each in reports if each.time_utc and not each.is_date_only]
    days = [each.time_utc for each in reports if each.time_utc and each.is_date_only]
    apart = {day for day in {*days} if all(abs(day - stamp) > _WRONG_DAY for stamp in stamps)}
    return stamps + [day for day in days if day in apart]


def _middles(reports: Sequence[Timed], ledger: Ledger) -> list[datetime]:
    """The time of each fireball.

    People mistake the zone and the day. So a bunch of times is another fireball only if it is days away, if its
    witnesses point to another place, or if it is large and is not a whole number of hours from a larger one.
    """
    crowds = dict[datetime, list[Report]]()
    bunches = _bunches(_telling_times(reports))
    for bunch in (bunch for bunch in bunches if bunch is bunches[0] or len(bunch) >= _FEWEST_APART):
        own = [each for each in reports if each.time_utc and bunch[0] <= each.time_utc <= bunch[-1]]
        middle, crowd = median_low(bunch), [each.report for each in own]
        near = [other for other in crowds if abs(middle - other) <= _WRONG_DAY]
        is_large = len(bunch) >= _SMALLEST_SHARE * len(bunches[0])
        slips = [other for other in near if _is_a_slip(middle - other)]
        alike = (other for other in (slips if is_large else near) if not point_apart(crowds[other], crowd))
        if (same := next(alike, None)) is None:
            crowds[middle] = crowd
        elif is_large:
            ledger.warnings.append(
                f"{len(bunch):,} reports give a time {abs(middle - same) / timedelta(hours=1):.0f} h from that of "
                f"{len(crowds[same]):,} others, but do not clearly point elsewhere, so their clocks are taken to be "
                "wrong. If they saw another fireball, label each row’s fireball in a column named event"
            )
    return list(crowds)


def by_fireball(reports: Sequence[Timed], ledger: Ledger) -> tuple[list[list[Timed]], int]:
    """The reports of each fireball, and the number that are of none."""
    if not any(each.time_utc for each in reports):
        return [list(reports)] if reports else [], 0
    middles = _middles(reports, ledger)
    groups = {middle: list[Timed]() for middle in middles}
    for each in reports:
        stamp = each.time_utc or (middles[0] if len(middles) == 1 else None)
        gap, nearest = min((abs(stamp - middle), middle) for middle in middles) if stamp else (timedelta.max, None)
        if nearest and gap <= _WRONG_DAY:
            groups[nearest].append(each)
    return list(groups.values()), len(reports) - sum(map(len, groups.values()))
