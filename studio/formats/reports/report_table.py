"""A plain CSV or xlsx table with one eyewitness a row: a place, and where the fireball was first and last seen."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, tzinfo
from functools import partial

from studio.formats import times, typed
from studio.formats.conventions import Conventions
from studio.formats.ledger import Shown
from studio.formats.reports import values
from studio.formats.reports.credit import societies_in
from studio.formats.reports.labels import DIRECTIONS
from studio.formats.reports.layout import AZIMUTHS, layout, report_tables, without_false_units
from studio.formats.reports.tally import Tally, Timed
from studio.formats.reports.timing import When, agreed_time, by_fireball, has_a_year, read_time
from studio.formats.reports.title_lines import Line, notes_of, stated_time
from studio.formats.reports.zones import Clocks, zone_named, zone_of_heading
from studio.formats.sources import Source
from studio.formats.table import Table, is_rule
from studio.reduction.testimony import TIME_SLACK, Testimony

Texts = dict[str, str]
_SWALLOWED_ROW = re.compile(r"\n[^\n]*?\d[.,]\d+[,;\t|] ?-?\d+[.,]\d")
_GERMAN = re.compile(r"(?i)breite|richtung|dauer|anfang|ende\b|h(?:ö|oe)he")
_FIT_TO_SHOW = re.compile(r"[\d\W]{0,7}s?|[NSEWO]{1,3}")
_ROWS_SHOWN = 12
_ANSWERS = (*DIRECTIONS, "duration", "experience", "time")


def recognises(source: Source) -> bool:
    return any(report_tables(source, peeking=True))


class _Sheet:
    """One header's rows."""

    def __init__(self, source: Source, table: Table) -> None:
        self._source, self._table = source, table
        self._columns = layout(table.columns, source.corrections)
        if (vague := self._columns.pop("direction", None)) and not self._columns.keys() & {*DIRECTIONS, "experience"}:
            self._columns.setdefault("azimuth", vague)
        if "azimuth" in self._columns and not self._columns.keys() & {*AZIMUTHS}:
            bare = [angle for angle in ("azimuth", "altitude") if angle in self._columns]
            self._columns |= {f"last-{angle}": self._columns[angle] for angle in bare}
            source.ledger.assume("Each report’s one direction is taken as where it was last seen", is_notable=True)
        self._columns = {name: c for name, c in self._columns.items() if name not in ("azimuth", "altitude")}
        self._lines: list[Line] = [(number, " ".join(cells).strip()) for number, cells in table.titles]
        self._rows = list(self._texts())
        self._conventions = Conventions(source, notes_of(source, table.sheet, self._lines))
        order = self._conventions.settle("date-order")
        dates = (f"{row.get('date', '')} {row.get('time', '')}" for row in self._rows)
        self._day_first = order == "dmy" if order else times.day_comes_first(dates)
        self._show()

    def _texts(self) -> Iterator[Texts]:
        """A short row lacks its last fields. A long one is sound only if its extra cells follow all that is used."""
        ledger, titles = self._source.ledger, [column.title for column in self._table.columns]
        ends_in_remarks = self._table.columns[-1] not in self._columns.values()
        for number, cells in self._table.body:
            if is_rule(cells) or cells[: len(titles)] == titles:
                continue
            if swallowed := len(_SWALLOWED_ROW.findall("".join(cells))):
                ledger.rows += swallowed
                ledger.leave_out(swallowed, "They lie within a quotation that is not closed")
                ledger.warnings.append(f"A quotation mark on line {number} is not closed, and hides rows. Delete it")
            if cells[0].startswith("#") or (len(titles) > 2 and not any(cells[1:]) and re.match(r"[^\W\d]", cells[0])):
                self._lines.append((number, " ".join(cells).strip()))
            elif any(cells[len(titles) :]) and not ends_in_remarks:
                ledger.rows += 1
                ledger.leave_out(1, "They have more values than there are columns")
            else:
                yield {name: cells[c.index] for name, c in self._columns.items() if c.index < len(cells)}

    def _show(self) -> None:
        """Only the figures and a rough place are shown. Other cells may name a person or a home."""
        columns, meanings = self._table.columns, {c: name for name, c in self._columns.items() if name != "sent"}

        def shown(row: Texts, name: str | None) -> str:
            if name in ("latitude", "longitude"):
                place = values.place_deg(row.get("latitude", ""), row.get("longitude", ""))
                return f"≈ {place[name == 'longitude']:.1f}" if place else "…"
            text = row.get(name, "") if name in (*DIRECTIONS, "duration", "experience") else "…"
            return text if _FIT_TO_SHOW.fullmatch(text) else "…"

        rows = tuple(tuple(shown(row, meanings.get(c)) for c in columns) for row in self._rows[:_ROWS_SHOWN])
        titles = tuple(column.title for column in columns)
        self._source.ledger.tables.append(
            Shown(self._table.sheet, titles, tuple(meanings.get(column, "") for column in columns), rows)
        )

    def _tell_what_is_missing(self, *, has_time: bool) -> None:
        """No heading is quoted, since a row may have been taken for the header."""
        ledger, count = self._source.ledger, len(self._table.columns)
        if "sent" in self._columns and not has_time:
            sentence = "The times at which the reports were sent are not the fireball’s, and are not used"
            ledger.assume(f"{sentence}. Give --time, or name its column with --column 'HEADING=time'", is_notable=True)
        elif "time" in self._columns and "date" not in self._columns and not has_time:
            ledger.assume("Its times have no date that can be read. Give --time", is_notable=True)
        if not (unused := count - len(self._columns)):
            return
        sentence = f"{unused} of its {count} columns {'is' if unused == 1 else 'are'} not used"
        missing = [name for name in _ANSWERS if name not in self._columns and not (name == "time" and has_time)]
        if missing:
            sentence += f", and none was found for: {', '.join(missing)}"
            sentence += f". If one is there, name it, as in --column 'HEADING={missing[0]}'"
        ledger.assume(sentence, is_notable=bool({*missing} & {*DIRECTIONS[:4]}))

    def _tally(self) -> Tally:
        settle, corrected = self._conventions.settle, self._conventions.corrected
        title_of = {name: column.title for name, column in self._columns.items()}
        from_south = any(re.search(r"(?i)from s(?:outh)?\b", title_of.get(name, "")) for name in AZIMUTHS)
        to_west = re.search(r"(?i)\b(?:w|west)\b", title_of.get("longitude", ""))
        units = {name: corrected(name.rpartition("-")[2]) or c.units for name, c in self._columns.items()}
        cells = (row.get(name, "") for row in self._rows for name in AZIMUTHS)
        return Tally(
            self._source,
            unit_deg={name: math.degrees(1) for name, unit in units.items() if "rad" in unit},
            zero_azimuth_deg=180 * (settle("azimuth-from", "south" if from_south else None, "north") == "south"),
            east_sign=-1 if settle("longitudes", "west" if to_west else None, "east") == "west" else 1,
            o_means=values.meaning_of_o(cells, is_german=any(map(_GERMAN.search, title_of.values()))),
        )

    def _row_zone(self) -> tzinfo | None:
        """That of the rows' times which do not name their own, if the user, a heading or a line gives it."""
        zones = (zone_of_heading(self._columns[name].title) for name in ("time", "date") if name in self._columns)
        return zone_named(self._conventions.settle("zone", next((str(zone) for zone in zones if zone), None)))

    def _time_of(self, row: Texts, day: datetime | None, zone: tzinfo) -> When:
        date, clock = (row.get(name, "") for name in ("date", "time"))
        if (count := typed.plain_number(date)) and 20_000 < count < 80_000 and count % 1 == 0:
            date = f"{times.counted_utc(count, 'excel'):%Y-%m-%d}"
        if (count := typed.plain_number(clock or date)) and 20_000 < count < 80_000:
            return times.counted_utc(count, "excel").replace(tzinfo=zone).astimezone(UTC), False
        if has_a_year(clock):
            date = ""
        elif clock:
            date = date.removesuffix("T00:00:00") or (f"{day:%Y-%m-%d}" if day else "")
        text = f"{date.removesuffix('T00:00:00')} {'' if values.is_unknown(clock) else clock}"
        return read_time(text, zone_named(row.get("zone")) or zone, self._day_first)

    def _check_against_stamps(self, time_utc: datetime) -> None:
        """Nobody reports a fireball before it is seen. Only stamps that name their zone can show that."""
        texts = [text for row in self._rows if zone_named((text := row.get("sent", ""))[8:])]
        day_first = times.day_comes_first(texts)
        stamps = [read_time(text, day_first=day_first)[0] for text in texts]
        if sum(stamp < time_utc - TIME_SLACK for stamp in stamps if stamp) > len(self._rows) / 4:
            cause = "Many reports were sent before the time that is read for the fireball, so its zone or date is wrong"
            self._source.ledger.warnings.append(f"{cause}. Give --zone or --time")

    def testimonies(self) -> Iterator[Testimony]:
        source, tally = self._source, self._tally()
        rows = [(row, report) for row in self._rows if (report := tally.report(row))]
        crowd, sent = [report for _, report in rows], [row.get("sent", "") for row in self._rows]
        clocks = Clocks(zone := self._row_zone(), crowd, sent)
        line_clocks = Clocks(zone_named(self._conventions.settle("zone")) or zone, crowd, sent)
        stated = stated_time(source, self._table.sheet, self._lines, line_clocks, self._day_first)
        events = defaultdict[str, list[Timed]](list)
        for row, report in rows:
            timed = Timed(report, *clocks.read(partial(self._time_of, row, stated[0]), report))
            if not timed.time_utc and not values.is_unknown(row.get("time") or row.get("date", "")):
                tally.drop("time")
            events[row.get("event", "")].append(timed)
        self._tell_what_is_missing(has_time=any([stated[0], *(t.time_utc for own in events.values() for t in own)]))
        tally.close()
        credit = societies_in(*(text for _, text in self._lines), *(c.title for c in self._columns.values()))
        groups = self._fireballs(events)
        for group in groups:
            time_utc, is_date_only = agreed_time(group)
            is_finer = time_utc and stated[0] and stated[1] and abs(time_utc - stated[0]) < timedelta(days=1)
            if stated[0] and len(groups) == 1 and not is_finer:
                time_utc, is_date_only = stated
            else:
                clocks.tell(source.ledger)
            if time_utc and not is_date_only and len(groups) == 1:
                self._check_against_stamps(time_utc)
            reports = tuple(each.report for each in group)
            yield Testimony(reports=reports, time_utc=time_utc, is_date_only=is_date_only, source=credit)

    def _fireballs(self, events: dict[str, list[Timed]]) -> list[list[Timed]]:
        """A column of events parts the fireballs, unless it differs in most rows, as a description does."""
        every = [each for own in events.values() for each in own]
        if 1 < len(events) <= len(every) / 2:
            return list(events.values())
        groups, strays = by_fireball(every, self._source.ledger)
        self._source.ledger.leave_out(strays, "Their times fit none of the table’s fireballs")
        return groups


def read(source: Source) -> list[Testimony]:
    """The table is read aside, since its title lines and comments would otherwise be quoted in the ledger."""
    aside = source.aside()
    sheets = [*map(without_false_units, report_tables(aside))]
    source.ledger.sheets |= aside.ledger.sheets
    found = [testimony for table in sheets for testimony in _Sheet(source, table).testimonies()]
    if not found:
        cause = "No report in it has a place that can be read" if source.ledger.rows else "It holds no reports"
        raise source.error(cause, "Give each witness a row, with a latitude and a longitude in degrees")
    return found
