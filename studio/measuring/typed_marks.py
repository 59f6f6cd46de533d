"""Marks as the user gives them, typed after an option or as the mappings of the Python interface."""

import re
from collections.abc import Mapping
from typing import Any, get_args

from pydantic import TypeAdapter, ValidationError

from studio.errors import InputError
from studio.formats import typed
from studio.reduction.references import BodyName, Reference

_FORMS = {
    "sun": "X,Y, as in 412,230",
    "moon": "X,Y, as in 412,230",
    "planet": "NAME=X,Y, as in Venus=412,230",
    "landmark": "LAT,LON=X,Y or LAT,LON,HEIGHT=X,Y, as in 51.7527,-1.2537,120=412,230",
    "direction": "AZ=X,Y or AZ,ALT=X,Y, as in 247.5,3.2=412,230",
    "horizon": "X,Y, as in 412,230",
    "upright": "X1,Y1,X2,Y2, as in 412,230,415,520",
}
_PARTS = re.compile(r"(?:(?P<known>.*)=)?(?P<pixels>[^=@]*)(?:@\s*(?P<frame>[0-9]{1,9})\s*)?", re.DOTALL)
_KNOWN = re.compile(r"(?:(?P<name>.*):)?(?P<values>[^:]*?)(?:(?:\+-|±)(?P<error>[^:]*))?", re.DOTALL)
_SEXAGESIMAL = re.compile(r"(?:^|[:,])\s*[-+]?[0-9]+$")
_PIXEL_FIELDS = ("x_px", "y_px", "to_x_px", "to_y_px")


def mark_from(fields: Mapping[str, Any], title: str) -> Reference:
    """`title` says in an error which mark is meant."""
    try:
        mark: Reference = TypeAdapter(Reference).validate_python(dict(fields))
    except ValidationError as error:
        first = error.errors()[0]
        field = f"`{first['loc'][-1]}`" if first["loc"] else "`kind`"
        raise InputError(f"In {title}, {field} cannot be used", first["msg"]) from error
    return mark


def _planet(name: str) -> dict[str, Any]:
    if (name := name.strip().capitalize()) not in get_args(BodyName):
        raise InputError(f"{name!r} is not a bright planet", "Give Mercury, Venus, Mars, Jupiter or Saturn")
    return {"kind": "body", "name": name}


def _known(option: str, text: str) -> dict[str, Any] | None:
    """The fields of a landmark or a direction, from `NAME:VALUES+-ERROR`, of which only the values are needed."""
    parts = _KNOWN.fullmatch(text)
    values = parts["values"].split(",") if parts else []
    if not parts or len(values) - (option == "landmark") not in (1, 2):
        return None
    if _SEXAGESIMAL.search(parts["name"] or ""):
        raise InputError("A colon ends the mark’s name", "Give angles in degrees, or as 51°45'10\"")
    fields: dict[str, Any] = {"kind": option, "name": (parts["name"] or "").strip()}
    if option == "landmark":
        fields |= {"lat_deg": typed.latitude_deg(values[0]), "lon_deg": typed.longitude_deg(values[1])}
        fields["height_msl_m"] = typed.site_height_m(values[2]) if values[2:] else None
    else:
        fields |= {"azimuth_deg": typed.angle_deg(values[0], "azimuth", 360) % 360}
        fields["altitude_deg"] = typed.angle_deg(values[1], "altitude", 90) if values[1:] else None
    if parts["error"] is not None:
        fields["error_m" if option == "landmark" else "error_deg"] = typed.number(parts["error"], "error")
    return fields


def _what(option: str, known: str | None) -> dict[str, Any] | None:
    if option in ("planet", "landmark", "direction"):
        return None if not known else _planet(known) if option == "planet" else _known(option, known)
    if known is not None:
        return None
    return {"kind": "body", "name": option.capitalize()} if option in ("sun", "moon") else {"kind": option}


def typed_mark(option: str, text: str) -> Reference:
    """The mark that an option such as `--landmark` describes. `option` is its name without the dashes."""
    title = f"--{option} {text}"
    parts = _PARTS.fullmatch(text)
    pixels = [typed.plain_number(part) for part in parts["pixels"].split(",")] if parts else []
    try:
        what = parts and _what(option, parts["known"])
    except InputError as error:
        raise InputError(f"{error.cause}, in {title}", error.remedy) from error
    if not (parts and what) or None in pixels or len(pixels) != (4 if option == "upright" else 2):
        raise InputError(f"{title} cannot be read", f"Write {_FORMS[option]}, and add @FRAME for a later frame")
    return mark_from(what | dict(zip(_PIXEL_FIELDS, pixels, strict=False)) | {"frame": int(parts["frame"] or 0)}, title)
