"""UTC as the two-part Julian dates that ERFA takes.

UT1 is taken as UTC, which needs no tables and turns the sky by at most 14″. ERFA's raw functions are used
because its wrappers warn about every date past their table of leap seconds.
"""

from datetime import UTC, datetime

import erfa

J2000_JD = 2451545.0
DAY_S = 86400.0
YEARS = range(1800, 2200)
"""In which an event may lie."""
_J2000 = datetime(2000, 1, 1, 12, tzinfo=UTC)
_TT_MINUS_TAI_S = 32.184


def ut_days(time_utc: datetime) -> float:
    """Days since J2000.0, in universal time."""
    return (time_utc - _J2000).total_seconds() / DAY_S


def tt_days(time_utc: datetime) -> float:
    """Days since J2000.0, in terrestrial time."""
    leap_s, _ = erfa.ufunc.dat(time_utc.year, time_utc.month, time_utc.day, 0.0)
    return ut_days(time_utc) + (float(leap_s) + _TT_MINUS_TAI_S) / DAY_S


def iso_utc(time_utc: datetime) -> str:
    return time_utc.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
