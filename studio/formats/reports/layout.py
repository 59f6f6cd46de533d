"""Whether a table is of eyewitness reports, and which of its columns is which."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

from studio.formats.corrections import Correction
from studio.formats.reports import values
from studio.formats.reports.labels import DIRECTIONS, is_when_begun, meaning_of
from studio.formats.sources import Source
from studio.formats.table import Column, Table, column_of, columns_of, tables

AZIMUTHS = ("first-azimuth", "last-azimuth")
_OF_A_CAMERA = re.compile(r"(?:ra|dec)\d?|fps|cam(?:era)?(?:id|name)?")
_OF_A_SITE = re.compile(r"station\w*|site\w*|estacion?|[ck]amera\w*|camara|fov")
_FEWEST_PLACES, _ROWS_TRIED = 5, 40


def _by_meaning(columns: list[Column], corrections: Sequence[Correction]) -> defaultdict[str | None, list[Column]]:
    """The user's word comes first, and then a time in UT."""
    told = {c: each.value for each in corrections for c in columns if each.column and each.names(c.title)}
    found = defaultdict[str | None, list[Column]](list)
    for column in sorted(columns, key=lambda column: (column not in told, "utc" not in column.units)):
        found[told.get(column) or meaning_of(column.title)].append(column)
    for kind in ("time", "date") if found["sent"] else ():
        found[kind] = [column for column in found[kind] if column in told or not is_when_begun(column.title)]
    return found


def layout(columns: list[Column], corrections: Sequence[Correction]) -> dict[str, Column]:
    """The column of each meaning. Two bare azimuths are the first and the last."""
    found = _by_meaning(columns, corrections)
    if len(found["azimuth"]) == 2 and not any(found[name] for name in DIRECTIONS[:4]):
        for angle in ("azimuth", "altitude"):
            found[f"first-{angle}"], found[f"last-{angle}"] = found[angle][-2:-1], found.pop(angle)[-1:]
    found["coordinates"] += found.pop("location", [])
    return {meaning: own[0] for meaning, own in found.items() if own and meaning and meaning != "ignore"}


def is_header(columns: list[Column], corrections: Sequence[Correction] = ()) -> bool:
    """Sight-lines have a time and one direction a row. Reports have two ends, or say what only people are asked."""
    found = _by_meaning(columns, corrections)
    has = {meaning for meaning, own in found.items() if own}
    if not (has >= {"latitude", "longitude"} or has & {"coordinates", "location"}):
        return has >= {*AZIMUTHS} and bool(has & {"descent", "experience"})  # to be refused for its lack of places
    if any(_OF_A_CAMERA.fullmatch(column.name) for column in columns):
        return bool(has & {"descent", "experience"})
    has_two_ends = (
        len(found["azimuth"]) == 2 and "latitude" in has and ("duration" in has or not has & {"time", "sent"})
    )
    has_only_heights = has >= {"first-altitude", "last-altitude", "duration"}
    return bool(has & {*AZIMUTHS, "descent", "experience"}) or has_two_ends or has_only_heights


def _has_a_place_a_row(table: Table, corrections: Sequence[Correction]) -> bool:
    """A camera gives many rows from one place, and a crowd gives one from each. A 'direction' must hold bearings."""
    own = layout(table.columns, corrections)
    body = islice(table.body, _ROWS_TRIED)
    rows = [{name: cells[c.index] for name, c in own.items() if c.index < len(cells)} for _, cells in body]
    rows = [row for row in rows if "longitude" in row or "coordinates" in row]
    if "azimuth" not in own:
        cells = [row.get("direction", "") for row in rows]
        if sum((values.bearing_deg(cell), values.compass_deg(cell)) != (None, None) for cell in cells) < len(rows) / 2:
            return False
    apart = {(round(place[0], 2), round(place[1], 2)) for place in map(values.place_in, rows) if place}
    return len(apart) >= max(_FEWEST_PLACES, 0.8 * len(rows))


def report_tables(source: Source, *, peeking: bool = False) -> Iterator[Table]:
    """Those whose headers show them to be of reports, or else those with one direction from each of many places."""
    corrections = source.corrections

    def is_plain(columns: list[Column]) -> bool:
        return is_header(columns, corrections)

    def has_one_direction(columns: list[Column]) -> bool:
        is_of_a_path = any("km" in column.units for column in columns)
        has = layout(columns, corrections).keys()
        is_vague = "direction" in has and not any(_OF_A_SITE.fullmatch(column.name) for column in columns)
        has_places = has >= {"latitude", "longitude"} or "coordinates" in has
        return not is_of_a_path and has_places and ("azimuth" in has or is_vague)

    if any(tables(source, is_plain, peeking=True)):
        yield from tables(source, is_plain, peeking=peeking)
    elif (own := list(tables(source, has_one_direction, peeking=True))) and all(
        _has_a_place_a_row(table, corrections) for table in own
    ):
        yield from tables(source, has_one_direction, peeking=peeking)


def is_meant_as_reports(source: Source) -> bool:
    """Whether a table that no reader takes has a path's end, a form's questions, or untimed directions from places."""

    def is_like_reports(columns: list[Column]) -> bool:
        has = layout(columns, source.corrections).keys()
        is_untimed = has & {"latitude", "coordinates"} and has & {"azimuth", "direction"} and "time" not in has
        is_asked = sum("?" in column.title for column in columns) > 1 and len(has) > 1
        return bool(has & {*DIRECTIONS} or is_asked or (is_untimed and "sent" not in has))

    return any(tables(source.aside(), is_like_reports, peeking=True))


def without_false_units(table: Table) -> Table:
    """A first report with no figures in it passes for a row of units, and would carry its words into the header."""
    if table.unjoined is None:
        return table
    header, row = table.unjoined
    if sum(bool(column_of(cell).units) and not re.search(r"\w \w", cell) for cell in row[1]) > 1:
        kept = [cell * bool(column_of(cell).units) for cell in row[1]] + [""] * len(header)
        titles = [f"{title} ({unit})" if unit else title for title, unit in zip(header, kept, strict=False)]
        return replace(table, columns=columns_of(titles))
    return replace(table, columns=columns_of(header), body=chain([row], table.body))
