"""A wind profile: a table of height, wind speed and direction, and perhaps temperature and pressure."""

import csv
import re
from pathlib import Path

from studio.errors import InputError
from studio.formats.sources import Source
from studio.reduction.sightings import AirLevel

_NAMES = {"height": "height", "heightm": "height", "wind": "wind", "windms": "wind", "wdir": "from", "winddir": "from"}
_NAMES |= {"tempk": "kelvin", "press": "pascal", "presspa": "pascal"}
_LAYOUT = "Give columns Height (m), Wind (m/s) and WDir (degrees that it blows from); TempK and Press (Pa) are optional"
_RANGES = {"height": (-500, 2e5), "wind": (0, 300), "from": (-360, 360), "kelvin": (100, 1500), "pascal": (1e-6, 1.1e5)}
_DRY_AIR_J_KG_K = 287.05
_LOWEST_TOP_M = 1000


def _level(header: list[str], cells: list[str]) -> AirLevel:
    if len(cells) != len(header):
        raise ValueError(f"The row has {len(cells)} values for {len(header)} columns")
    row = {}
    for title, cell in zip(header, cells, strict=True):
        if name := _NAMES.get(re.sub("[^a-z]", "", title.lower())):
            low, high = _RANGES[name]
            if not re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", cell.strip()):
                raise ValueError(f"{title.strip()} is {cell.strip()[:30]!r}, which is not a plain number")
            row[name] = float(cell.replace(",", "."))
            if not low <= row[name] <= high:
                raise ValueError(f"{title.strip()} is {cell.strip()}, outside {low:g} to {high:g}")
    if not {"height", "wind", "from"} <= row.keys():
        raise ValueError("The Height, Wind or WDir column is missing")
    density = row["pascal"] / (_DRY_AIR_J_KG_K * row["kelvin"]) if {"pascal", "kelvin"} <= row.keys() else None
    if density and (density > 2 or (row["height"] < 3000 and density < 0.5)):
        raise ValueError("The pressure and temperature do not fit the height; they may not be in Pa and K")
    return AirLevel(height_msl_m=row["height"], wind_m_s=row["wind"], wind_from_deg=row["from"], density_kg_m3=density)


def read_winds(path: Path) -> tuple[AirLevel, ...]:
    lines = [
        (number, line) for number, line in enumerate(Source.of(path).text().split("\n"), 1) if line.strip(' \t,;"')
    ]
    start = next(
        (index for index, (_, line) in enumerate(lines) if re.search(r"w(ind)?[ _]?dir", line, re.IGNORECASE)), None
    )
    if start is None:
        raise InputError("There is no WDir column", _LAYOUT, file=path)
    delimiter = next((mark for mark in ";\t," if mark in lines[start][1]), " ")

    def cells(line: str) -> list[str]:
        return next(csv.reader([line.strip(" #\ufeff")], delimiter=delimiter, skipinitialspace=True), [])

    levels = {}
    for number, line in lines[start + 1 :]:
        try:
            level = _level(cells(lines[start][1]), cells(line))
        except (ValueError, csv.Error) as error:
            raise InputError(str(error), _LAYOUT, file=path, line=number) from error
        levels[level.height_msl_m] = level
    if len(levels) < 2 or max(levels) < _LOWEST_TOP_M:
        raise InputError(f"The profile does not reach {_LOWEST_TOP_M} m", _LAYOUT, file=path)
    return tuple(levels[height] for height in sorted(levels))
