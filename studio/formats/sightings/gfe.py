"""The Global Fireball Exchange format: a YAML header behind '# ', then one camera's rows.

Real files misdeclare their columns' types and units, so the declarations are not read; the format fixes them.
Azimuth and altitude are preferred, because UFOAnalyzer converts a whole track to RA and Dec at one instant.
"""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Literal, get_args

import numpy as np
import yaml

from studio.errors import InputError
from studio.formats import typed
from studio.formats.links import link_to
from studio.formats.plate_header import shift_column, with_entries
from studio.formats.sighting_rows import sighting_of, site_of
from studio.formats.sources import Source
from studio.formats.table import TITLE_ROWS, Column, Row, Table, column_of, numbered_lines, split, table_from
from studio.formats.time_columns import Clock
from studio.reduction.sightings import MOST_PLACE_ERROR_M, MOST_PLATE_ERRORS, FootageLink, PlateBasis, Sighting, Site
from studio.reduction.site_height import terrain_height

_PAIRS = (("azimuth", "altitude"), ("ra", "dec"))
_SITE_KEYS = ("obs_latitude", "obs_longitude", "obs_elevation")
_LONGEST_HEADER = 200_000
_BY_THE_FORMAT = "Times are in UTC, angles in degrees, azimuths from the north and RA and Dec of J2000, as GFE requires"


def recognises(source: Source) -> bool:
    return bool(re.search(r'^[ "]*# *% *ECSV', source.head()[:1000], re.IGNORECASE | re.MULTILINE))


def is_another_table(source: Source) -> bool:
    """ECSV is Astropy’s format for any table. One with no word of a site or a time is not a camera’s."""
    head = source.head()
    is_whole = recognises(source) and re.search(r"^[^#\s].*\n.", head, re.MULTILINE)
    return bool(is_whole and not re.search("obs_|datetime", head, re.IGNORECASE))


def _is_comment(line: str) -> bool:
    return line.lstrip('" \t').startswith("#")


def read(source: Source) -> Iterator[Sighting]:
    """The main body, and each numbered fragment."""
    lines = numbered_lines(source.text())
    lines = lines[next((index for index, (_, line) in enumerate(lines) if _is_comment(line)), 0) :]
    body = [(number, line) for number, line in lines if not _is_comment(line)]
    body = body[next((index for index, (_, line) in enumerate(body[:TITLE_ROWS]) if "datetime" in line.lower()), 0) :]
    delimiter = next((mark for mark in ",;\t|" if body and mark in body[0][1]), " ")
    meta = _meta([line for _, line in lines if _is_comment(line)], delimiter, source)
    table = table_from(source, split(body, delimiter, source), [])
    rows, site = table.rows(), _site(meta, source)
    numbers = {int(m[1]) for column in table.columns if (m := re.fullmatch(r"(?:azimuth|ra)(\d\d?)v?", column.name))}
    bodies = [found for number in sorted({0, *numbers}) if (found := _body(table, rows, meta, site, number))]
    if not bodies:
        raise source.error("No row has an azimuth and altitude, or an ra and dec")
    source.ledger.assume(_BY_THE_FORMAT)
    yield from bodies


def _directions(table: Table, rows: list[Row], suffix: str) -> Iterator[tuple[str, list[Row], list[Any]]]:
    """For each pair of columns that is filled in: its first name, the rows that have both, and their angles."""
    for names in _PAIRS:
        around, up = (table.column(name + suffix) for name in names)
        if around and up:
            filled = [row for row in rows if row.text(around) and row.text(up)]
            angles = [_angles(row, around, up) for row in filled]
            # Zeros mean unknown: throughout, or while a fragment is not in view.
            seen = [(row, pair) for row, pair in zip(filled, angles, strict=True) if any(pair)]
            if seen:
                yield names[0], [row for row, _ in seen], [pair for _, pair in seen]


def _angles(row: Row, around: Column, up: Column) -> tuple[float | None, float | None]:
    is_ra = around.name.startswith("ra")
    first = row.read(around, typed.right_ascension_deg if is_ra else lambda text: typed.angle_deg(text, "azimuth"))
    return first, row.read(up, lambda text: typed.angle_deg(text, up.name, 90))


def _body(table: Table, rows: list[Row], meta: dict[str, str], site: Site, fragment: int) -> Sighting | None:
    """Picks made for velocity, whose columns end in V, stand in where there are no others."""
    suffixes = ("", "0", "v", "0v") if fragment == 0 else (f"{fragment}", f"{fragment}v")
    found = next(((suffix, *pair) for suffix in suffixes for pair in _directions(table, rows, suffix)), None)
    if found is None:
        return None
    (suffix, kind, rows, angles), source = found, table.source
    if (when := table.column(f"datetime{suffix} datetime{suffix.rstrip('v')} datetime")) is None:
        raise source.error("There is no datetime column")

    def optional(name: str) -> list[float]:
        """If every row has a number in it."""
        column = table.column(name + suffix)
        values = [typed.plain_number(row.text(column)) for row in rows]
        return [] if None in values else [value or 0.0 for value in values]

    around, up = zip(*angles, strict=True)
    columns: dict[str, Any] = {"ra_j2000_deg": around, "dec_j2000_deg": up}
    if kind == "azimuth":
        columns = {"azimuth_deg": around, "altitude_deg": up, **_sky_columns(table, rows, suffix)}
    label = column_of(meta.get("mag_label", "mag")).name
    light = table.column(f"{label}{suffix} {label}data{suffix}")  # UKMON's label is 'mag' for a column 'mag_data'
    brightness_kind, columns["brightness"] = _brightness(label, [typed.plain_number(row.text(light)) for row in rows])
    columns["error_arcmin"] = _errors_arcmin([optional(f"err{side}altitude") for side in ("minus", "plus")])
    columns["plate_shifts_arcmin"] = _plate_shifts_arcmin(table, rows) if fragment == 0 else []
    if flags := table.column(f"saturatedpixels{suffix}"):  # a truth value, or a count of pixels
        cells = (row.text(flags) for row in rows)
        columns["saturated"] = [cell.lower() == "true" or (typed.plain_number(cell) or 0) > 0 for cell in cells]
    clock = Clock(table, when, rows)
    sighting = sighting_of(
        source,
        [row.line for row in rows],
        clock.of_all(rows),
        columns,
        id=meta.get("camera_id") or meta.get("telescope") or meta.get("location") or source.path.stem,
        location=meta.get("location", ""),
        network=meta.get("origin", ""),
        site=site,
        brightness_kind=brightness_kind,
        dummy_brightness=brightness_kind is None and "mag_label" in meta and bool(table.column(label + suffix)),
        footage=_footage(meta, optional("ximage"), optional("yimage")),
        fragment=fragment,
        place_error_m=_place_error_m(meta, source),
        plate_basis=basis if (basis := meta.get("plate_basis")) in get_args(PlateBasis) else None,
        colour=colour if re.fullmatch(r"#[0-9a-fA-F]{6}", colour := meta.get("meteor_colour", "")) else None,
    )
    return link_to(sighting, source.path)


def _errors_arcmin(sides: list[list[float]]) -> list[float]:
    """From the altitude's, which needs no cosine. Some programs write the lower error as negative."""
    given = [side for side in sides if side]
    errors = np.minimum(np.abs(given), 180).mean(axis=0) if given else np.zeros(0)
    return (60 * errors).round(3).tolist() if errors.any() else []


def _plate_shifts_arcmin(table: Table, rows: list[Row]) -> list[tuple[float, ...]]:
    """A damaged shift is refused, because without it a rough plate would pass for a fine one."""
    named = (table.column(column_of(shift_column(index)).name) for index in range(2 * MOST_PLATE_ERRORS))
    columns = {index: column for index, column in enumerate(named) if column}
    if not columns:
        return []
    if lost := [index for index in range(max(columns) // 2 * 2 + 2) if index not in columns]:
        raise table.error(f"There is no {shift_column(lost[0])} column", "Restore it, or measure the footage again")

    def shift_arcmin(row: Row, column: Column) -> float:
        if (shift_deg := typed.plain_number(row.text(column))) is None:
            raise row.error(f"Its {column.title} is not a number")
        return round(60 * shift_deg, 3)

    return [tuple(shift_arcmin(row, column) for column in columns.values()) for row in rows]


def _place_error_m(meta: dict[str, str], source: Source) -> float:
    error_m = typed.plain_number(meta.get("obs_place_error") or "0")
    if error_m is None or not 0 <= error_m <= MOST_PLACE_ERROR_M:
        raise source.error(
            "The header’s obs_place_error cannot be used", f"Give it in metres, up to {MOST_PLACE_ERROR_M:,}"
        )
    return error_m


def _footage(meta: dict[str, str], x: list[float], y: list[float]) -> FootageLink | None:
    """Only `measure` writes this link. The sighting is whole without it."""
    link = {"path": meta.get("footage_path"), "size": (meta.get("cx"), meta.get("cy")), "x_px": x, "y_px": y}
    link |= {"first_point_s": meta.get("footage_first_point_s"), "fps": meta.get("footage_fps")}
    try:
        return with_entries(FootageLink.model_validate(link), meta) if x and y else None
    except ValueError:
        return None


def _sky_columns(table: Table, rows: list[Row], suffix: str) -> dict[str, Any]:
    """RA and Dec, which serve only as a check, if every row has them."""
    ra, dec = (table.column(name + suffix) for name in _PAIRS[1])
    with suppress(InputError):
        pairs = [_angles(row, ra, dec) for row in rows] if ra and dec else []
        if any(map(any, pairs)) and not any(None in pair for pair in pairs):
            return dict(zip(("ra_j2000_deg", "dec_j2000_deg"), zip(*pairs, strict=True), strict=True))
    return {}


def _header_line(line: str, delimiter: str) -> str:
    """A spreadsheet pads each line of the header with empty cells, and splits or quotes it at its commas."""
    line = line.strip().rstrip(f"{delimiter},; \t")
    if line.startswith('"') or (delimiter != " " and f'{delimiter}"' in line and '""' in line):
        with suppress(csv.Error):
            line = ",".join(next(csv.reader([line], delimiter=delimiter)))
    return line.lstrip()[1:].removeprefix(" ")


def _meta(comments: list[str], delimiter: str, source: Source) -> dict[str, str]:
    """Every value stays text, so that a camera called 007 or NO keeps its name."""
    header = (_header_line(line, delimiter) for line in comments)
    text = "\n".join(line for line in header if not line.lstrip().startswith(("%", "#", "---")))
    if start := re.search("^meta:", text, re.MULTILINE) if not re.search(r": [&*]\w", text) else None:
        text = text[start.start() :]
    if len(text) > _LONGEST_HEADER:
        raise source.error(f"The header is over {_LONGEST_HEADER:,} characters long")
    text = re.sub(r"(\{\s*obs_\w+:\s*[-+]?\d+),(\d+\s*\})", r"\1.\2", text)  # in YAML a comma would end the value
    try:
        document: Any = yaml.load(text.replace("\t", " "), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        problem = getattr(error, "problem", None) or "it is not YAML"
        raise source.error(f"The header is damaged or cut off ({problem})") from error
    items = document.get("meta", []) if isinstance(document, dict) else []
    entries = [item for item in (items if isinstance(items, list) else [items]) if isinstance(item, dict)]
    for entry in entries:
        if any(key.lower() in _SITE_KEYS for key in entry) and any(key[:1].isdigit() for key in entry):
            raise source.error("A comma splits a coordinate in the header", "Write it with a decimal point")
    return {key.strip().lower(): value.strip() for e in entries for key, value in e.items() if isinstance(value, str)}


def _site(meta: dict[str, str], source: Source) -> Site:
    if missing := next((key for key in _SITE_KEYS if not meta.get(key)), None):
        remedy = "Add it, in degrees or in metres above sea level"
        if missing == "obs_elevation":
            with suppress(InputError):
                place = site_of(meta["obs_latitude"], meta["obs_longitude"], "0")
                remedy += f". {terrain_height(place.lat_deg, place.lon_deg).offer}"
        raise source.error(f"The header has no {missing}", remedy)
    try:
        return site_of(*(meta[key] for key in _SITE_KEYS))
    except InputError as error:
        raise source.error(f"In the header: {error.cause[0].lower()}{error.cause[1:]}", error.remedy) from error


def _brightness(label: str, values: list[float | None]) -> tuple[Literal["magnitude", "flux"] | None, list[Any]]:
    """Zeros throughout are a dummy."""
    if not any(values) or label.startswith(("nomag", "abs")):
        return None, []
    return "magnitude" if "mag" in label else "flux", values
