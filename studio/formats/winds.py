"""A wind profile: a table of height, wind speed and direction, and perhaps temperature and pressure."""

import csv
import re
from pathlib import Path

from pydantic import ValidationError

from studio.errors import InputError
from studio.formats.text import read_text
from studio.reduction.sightings import AirLevel

_NAMES = {"height": "height", "heightm": "height", "wind": "wind", "windms": "wind", "wdir": "from", "winddir": "from"}
_NAMES |= {"tempk": "kelvin", "press": "pascal", "presspa": "pascal"}
_LAYOUT = "Give columns Height (m), Wind (m/s) and WDir (degrees that it blows from); TempK and Press (Pa) are optional"
_DRY_AIR_J_KG_K = 287.05
_LOWEST_TOP_M = 1000


def read_winds(path: Path) -> tuple[AirLevel, ...]:
    lines = [(number, line) for number, line in enumerate(read_text(path).split("\n"), 1) if line.strip(' \t,;"')]
    start = next(
        (index for index, (_, line) in enumerate(lines) if re.search(r"w(ind)?[ _]?dir", line, re.IGNORECASE)), None
    )
    if start is None:
        raise InputError("There is no WDir column", _LAYOUT, file=path)
    delimiter = next((mark for mark in ";\t," if mark in lines[start][1]), " ")

    def cells(line: str) -> list[str]:
        return next(csv.reader([line.strip(" #\ufeff")], delimiter=delimiter, skipinitialspace=True), [])

    levels, number = {}, lines[start][0]
    try:
        names = [_NAMES.get(re.sub("[^a-z]", "", name.lower())) for name in cells(lines[start][1])]
        for number, line in lines[start + 1 :]:
            row = {name: float(cell.replace(",", ".")) for name, cell in zip(names, cells(line), strict=True) if name}
            density = row["pascal"] / (_DRY_AIR_J_KG_K * row["kelvin"]) if {"pascal", "kelvin"} <= row.keys() else None
            if density and row["height"] < 3000 and density < 0.5:
                raise InputError("The pressure is too low to be in pascals", _LAYOUT, file=path, line=number)
            level = AirLevel(
                height_msl_m=row["height"], wind_m_s=row["wind"], wind_from_deg=row["from"], density_kg_m3=density
            )
            levels[level.height_msl_m] = level
    except (ValueError, KeyError, ZeroDivisionError, ValidationError, csv.Error) as error:
        raise InputError("A value is missing, unreadable or out of range", _LAYOUT, file=path, line=number) from error
    if len(levels) < 2 or max(levels) < _LOWEST_TOP_M:
        raise InputError(f"The profile does not reach {_LOWEST_TOP_M} m", _LAYOUT, file=path)
    return tuple(levels[height] for height in sorted(levels))
