"""The times of a table's rows, however they are spread over its columns."""

import re
from datetime import UTC, datetime, timedelta, tzinfo

from studio.errors import InputError
from studio.formats import times, typed
from studio.formats.table import Column, Row, Table, named

_WHOLE = "datetime timestamp dateandtime isodate isotime"
_CLOCK = "time localtime timelocal t utc ut hora heure zeit uhrzeit tiempo"
_DATE = "date day fecha data datum"
_COUNTED = {"jd": "jd juliandate julianday", "mjd": "mjd", "unix": "unix unixtime epochtime"}
_LAYOUT_WORD = re.compile(r"[ymdhsft]+|iso|(iso)?8601|m?jd|unix|julian|date|time|days?|from|since|start|elapsed|24h?")
_JD_RANGE, _UNIX_RANGE, _LONGEST_ELAPSED_S = (2.3e6, 2.6e6), (1e8, 7e9), 3600


def time_column(columns: list[Column]) -> Column | None:
    names = f"{_WHOLE} {_CLOCK} {_DATE} {' '.join(_COUNTED.values())}"
    zoned = (column for column in columns if re.fullmatch(r"(date)?time([a-z]{1,3}t|mes?z|\d{1,4})", column.name))
    return named(columns, f"{_WHOLE} {_CLOCK}") or next(zoned, None) or named(columns, names)


def zone_of(text: str) -> tzinfo:
    """A cell or a title row that gives only a zone, perhaps as bare hours."""
    if (hours := typed.plain_number(text)) is not None:
        text = f"{'-' if hours < 0 else '+'}{int(abs(hours))}:{round(abs(hours) % 1 * 60):02}"
    zone, rest = times.zone_in(text)
    if zone is None or re.search(r"\d", rest):
        raise InputError(f"The time zone {text[:40]!r} cannot be read", "Write it as UTC, UTC+1 or Europe/Madrid")
    return zone


def _zone_in_title(column: Column) -> tzinfo | None:
    """Words in its brackets that are not understood may be a zone, so they are not passed over."""
    for text in (column.title.replace("_", " "), *re.findall(r"[(\[](.*?)[)\]]", column.title)):
        if zone := times.zone_in(text)[0]:
            return zone
    if unknown := sorted(word for word in column.qualifiers if not _LAYOUT_WORD.fullmatch(word)):
        raise InputError(
            f"The header’s {unknown[0]!r} may be a time zone, but is not a known one", "Give its offset, as UTC+1"
        )
    return None


def zone_mentioned(text: str) -> tzinfo | None:
    """In a title such as 'All times are CET'. Only capitals count, since 'west' and 'wet' are zones too."""
    if not re.search(r"\btimes?\b|zone", text, re.IGNORECASE):
        return None
    return times.zone_in(" ".join(re.findall(r"\b[A-Z]{2,4}\b(?: ?[-+][\d:]+)?|\w+/[\w/-]+|(?i:local)", text)))[0]


class Clock:
    """`date` and `zone` are what title rows gave. The date may have a time, from which bare seconds then count."""

    def __init__(
        self, table: Table, column: Column, rows: list[Row], date: str = "", zone: tzinfo | None = None
    ) -> None:
        self._column, self._date = column, date
        self._dates = dates if (dates := table.column(_DATE)) != column else None
        self._zones = table.column("timezone tz zone utcoffset") or next(
            (other for other in table.columns if other.name == "offset" and "utc" in other.units), None
        )
        stated = re.search(r"\b(dd?\W?mm?|mm?\W?dd?)\W?y", (self._dates or column).title.lower())
        shown = times.day_comes_first(row.text(self._dates or column) for row in rows)
        self._day_first = stated[1][0] == "d" if stated else shown
        self._counted = next((kind for kind, names in _COUNTED.items() if set(names.split()) & self._words), None)
        try:
            self._zone = _zone_in_title(column) or zone or UTC
        except InputError as error:
            if not (zone or self._zones):
                raise table.error(error.cause, error.remedy) from error
            self._zone = zone or UTC

    @property
    def columns(self) -> tuple[Column | None, ...]:
        return self._column, self._dates, self._zones

    @property
    def _words(self) -> set[str]:
        return {self._column.name, *re.findall("[a-z]+", self._column.title.lower())}

    def of(self, row: Row) -> datetime:
        zone, date = row.read(self._zones, zone_of) or self._zone, row.text(self._dates) or self._date
        if (found := row.read(self._column, lambda text: self._time(text, date, zone))) is None:
            raise row.error("The row has no time")
        return found

    def _time(self, text: str, date: str, zone: tzinfo) -> datetime:
        if (count := typed.plain_number(text)) is None or count > 1e13:
            has_date = re.search(r"(?<![\d.,+-])\d{4}|\d[-/.]\d\d?[-/.]\d", text)
            day = re.sub(r"[T ]00:00(:00)?$", "", date)  # a workbook's dates have a time
            return times.time_utc(text if has_date or not day else f"{day} {text}", zone, self._day_first, to_s=1)
        ranges = (("jd", _JD_RANGE), ("unix", _UNIX_RANGE))
        if kind := self._counted or next((kind for kind, (low, high) in ranges if low < count < high), None):
            return times.counted_utc(count, kind)
        if date and abs(count) < _LONGEST_ELAPSED_S:
            return times.time_utc(date, zone, self._day_first, to_s=1) + timedelta(seconds=count)
        remedy = "Write whole times, call the column JD or MJD, or put 'Start: 2021-02-28T21:54:16' above the table"
        raise InputError(f"The time {text[:40]} is a bare number, counted from no known moment", remedy)
