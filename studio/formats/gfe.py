"""The Global Fireball Exchange format: a YAML header behind '# ', then one camera's rows.

Real files misdeclare their columns' types and units, so the declarations are not read; the format fixes them.
Azimuth and altitude are preferred, because UFOAnalyzer converts a whole track to RA and Dec at one instant.
"""

import csv
import math
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

import numpy as np
import yaml

from studio.astro.earth import horizon_axes, to_azimuth_altitude
from studio.errors import InputError
from studio.formats.links import link_to
from studio.reduction.sightings import FootageLink, Sighting, Site

_AGAIN = "Copy or export the file again, or leave it out"
_BLANKS = {"", "nan", "none", "null", "--"}
_LONGEST_TRACK_S = 600.0
_YEARS = range(1800, 2200)


def recognises(head: str) -> bool:
    return head.lstrip().lstrip('"').upper().replace(" ", "").startswith("#%ECSV")


@dataclass(frozen=True)
class _Row:
    file: Path
    line: int
    cells: dict[str, str]

    def error(self, cause: str, remedy: str = "Correct or delete that row") -> InputError:
        return InputError(cause, remedy, file=self.file, line=self.line)

    def number(self, column: str, limit: float = math.inf) -> float | None:
        text = self.cells[column]
        if text.lower() in _BLANKS:
            return None
        value = _number(text)
        if value is None:
            raise self.error(f"The {column} {text[:40]!r} is not a number")
        if abs(value) > limit:
            raise self.error(f"The {column} {text[:40]} is beyond ±{limit:g}°")
        return value

    def time_utc(self) -> datetime:
        text = self.cells["datetime"]
        try:
            time = datetime.fromisoformat(text)
        except ValueError:
            time = None
        if time is None or time.year not in _YEARS or text.count(":") < 2:
            raise self.error(f"The time {text[:40]!r} cannot be read", "Write it as 2021-02-28T21:54:16.789, in UTC")
        return time.replace(tzinfo=UTC) if time.tzinfo is None else time.astimezone(UTC)


def _number(text: str) -> float | None:
    try:
        value = float(text.replace("−", "-"))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def read(text: str, file: Path) -> Sighting:
    lines = [(number, line.strip("\ufeff")) for number, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;")]
    header = [line.lstrip()[1:].removeprefix(" ") for _, line in lines if line.lstrip().startswith("#")]
    meta = _meta(header, file)
    rows = _rows([(number, line) for number, line in lines if not line.lstrip().startswith("#")], file)
    site = _site(meta, file)
    columns, timed = _measured(rows, file)
    start_utc = timed[0][0]
    time_s = np.array([(time - start_utc).total_seconds() for time, _ in timed])
    rows = [row for _, row in timed]
    if time_s[-1] > _LONGEST_TRACK_S:
        odd = rows[0 if np.median(time_s) > time_s[-1] / 2 else -1]
        raise odd.error(f"The rows span {time_s[-1]:.0f} s, far longer than a meteor lasts")
    around, up = np.array([(row.number(columns[0], 720), row.number(columns[1], 90)) for row in rows]).T
    kind, brightness = _brightness(meta, rows)
    ra, dec = (around, up) if columns[0] == "ra" else _sky_columns(rows)
    sighting = Sighting(
        id=meta.get("camera_id") or meta.get("telescope") or meta.get("location") or file.stem,
        location=meta.get("location", ""),
        network=meta.get("origin", ""),
        site=site,
        start_utc=start_utc,
        time_s=tuple(time_s),
        azimuth_deg=tuple(around),
        altitude_deg=tuple(up),
        brightness_kind=kind,
        brightness=brightness,
        dummy_brightness=kind is None and meta.get("mag_label", "").lower() in rows[0].cells,
        ra_j2000_deg=tuple(ra),
        dec_j2000_deg=tuple(dec),
        sky_only=columns[0] == "ra",
        error_arcmin=_errors_arcmin(rows),
        saturated=_saturated(rows),
        footage=_footage(meta, rows),
    )
    if sighting.sky_only:
        around, up = to_azimuth_altitude(sighting.sky_directions_ecef(), horizon_axes(site.lat_deg, site.lon_deg))
    return link_to(sighting.but(azimuth_deg=tuple(around), altitude_deg=tuple(up)), file)


def _column(rows: list[_Row], name: str) -> tuple[float, ...]:
    """An optional column, if every row has a number in it."""
    values = [_number(row.cells.get(name, "")) for row in rows]
    return () if None in values else tuple(value or 0.0 for value in values)


def _errors_arcmin(rows: list[_Row]) -> tuple[float, ...]:
    """From the altitude's, which needs no cosine. Some programs write the lower error as negative."""
    sides = [side for name in ("err_minus_altitude", "err_plus_altitude") if (side := _column(rows, name))]
    errors = np.minimum(np.abs(sides), 180).mean(axis=0) if sides else np.zeros(0)
    return tuple((60 * errors).round(3)) if errors.any() else ()


def _saturated(rows: list[_Row]) -> tuple[bool, ...]:
    """A truth value, or a count of pixels."""
    cells = [row.cells["saturated_pixels"] for row in rows if "saturated_pixels" in row.cells]
    return tuple(cell.lower() == "true" or (_number(cell) or 0) > 0 for cell in cells)


def _footage(meta: dict[str, str], rows: list[_Row]) -> FootageLink | None:
    """Only `measure` writes this link. The sighting is whole without it."""
    x, y = _column(rows, "x_image"), _column(rows, "y_image")
    link = {"path": meta.get("footage_path"), "size": (meta.get("cx"), meta.get("cy")), "x_px": x, "y_px": y}
    link |= {"first_point_s": meta.get("footage_first_point_s"), "fps": meta.get("footage_fps")}
    try:
        return FootageLink.model_validate(link) if x and y else None
    except ValueError:
        return None


def _sky_columns(rows: list[_Row]) -> tuple[list[float], list[float]]:
    """RA and Dec, which serve only as a check, if every row has them."""
    pairs = [(_number(row.cells.get("ra", "")), _number(row.cells.get("dec", ""))) for row in rows]
    whole = [(ra, dec) for ra, dec in pairs if ra is not None and dec is not None and abs(dec) <= 90]
    if len(whole) < len(rows) or not any(ra or dec for ra, dec in whole):
        return [], []
    return [ra for ra, _ in whole], [dec for _, dec in whole]


def _meta(header: list[str], file: Path) -> dict[str, str]:
    """Every value stays text, so that a camera called 007 or NO keeps its name."""
    body = "\n".join(line for line in header if not line.lstrip().startswith(("%", "#", "---")))
    try:
        document: Any = yaml.load(body.replace("\t", " "), yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        problem = getattr(error, "problem", None) or "it is not YAML"
        raise InputError(f"The header is damaged or cut off ({problem})", _AGAIN, file=file) from error
    items = document.get("meta", []) if isinstance(document, dict) else []
    entries = [item for item in (items if isinstance(items, list) else [items]) if isinstance(item, dict)]
    return {key.strip().lower(): value.strip() for e in entries for key, value in e.items() if isinstance(value, str)}


def _rows(lines: list[tuple[int, str]], file: Path) -> list[_Row]:
    if len(lines) < 2:
        raise InputError("The file ends before its first row of measurements", _AGAIN, file=file)
    delimiter = next((mark for mark in ",;\t" if mark in lines[0][1]), " ")

    def cells(number: int, line: str) -> list[str]:
        try:
            found = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"The row cannot be read ({error})", _AGAIN, file=file, line=number) from error
        return [cell.strip() if delimiter == "," else cell.strip().replace(",", ".") for cell in found]

    names = [name.lower() for name in cells(*lines[0])]
    while names and not names[-1]:
        names.pop()
    rows = []
    for number, line in lines[1:]:
        values = cells(number, line)
        if len(values) < len(names) or any(values[len(names) :]):
            cut = (
                "The file is cut off: its last row"
                if number == lines[-1][0] and len(values) < len(names)
                else "The row"
            )
            raise InputError(f"{cut} has {len(values)} values for {len(names)} columns", _AGAIN, file=file, line=number)
        rows.append(_Row(file, number, dict(zip(names, values, strict=False))))
    return rows


def _site(meta: dict[str, str], file: Path) -> Site:
    def value(key: str, low: float, high: float) -> float:
        number = _number(meta.get(key, ""))
        if number is None or not low <= number <= high:
            cause = f"The header's {key} is {meta[key][:40]!r}" if key in meta else f"The header has no {key}"
            swapped = "; latitude and longitude may be swapped" if key == "obs_latitude" and number else ""
            raise InputError(cause + swapped, f"Give it as a number from {low:g} to {high:g}", file=file)
        return number

    lat_deg, lon_deg = value("obs_latitude", -90, 90), value("obs_longitude", -180, 360)
    lon_deg -= 360 if lon_deg > 180 else 0
    return Site(lat_deg=lat_deg, lon_deg=lon_deg, height_msl_m=value("obs_elevation", -500, 50_000))


def _measured(rows: list[_Row], file: Path) -> tuple[tuple[str, str], list[tuple[datetime, _Row]]]:
    """The pair of columns that holds the main body's directions, and the rows that have both, in order of time."""
    names = rows[0].cells.keys()
    if "datetime" not in names:
        raise InputError("There is no datetime column", _AGAIN, file=file)
    for around, up in (("azimuth", "altitude"), ("azimuth0", "altitude0"), ("ra", "dec")):
        if {around, up} <= names:
            filled = [row for row in rows if None not in (row.number(around), row.number(up))]
            if any(row.number(around) or row.number(up) for row in filled):  # a column of zeros means unknown
                return (around, up), sorted(((row.time_utc(), row) for row in filled), key=lambda pair: pair[0])
    raise InputError("No row has an azimuth and altitude, or an ra and dec", _AGAIN, file=file)


def _brightness(
    meta: dict[str, str], rows: list[_Row]
) -> tuple[Literal["magnitude", "flux"] | None, tuple[float | None, ...]]:
    """UKMON's label says 'mag' where its column is 'mag_data'. Zeros throughout are a dummy."""
    label = meta.get("mag_label", "mag").lower()
    column = next((name for name in (label, f"{label}_data") if name in rows[0].cells), None)
    values = tuple(_number(row.cells[column]) for row in rows) if column else ()
    if not any(values) or label.startswith(("no_", "abs")):
        return None, ()
    return "magnitude" if "mag" in label else "flux", values
