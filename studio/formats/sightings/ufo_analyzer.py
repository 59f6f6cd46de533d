"""UFOAnalyzer's A.XML: one clip, with a track for each object.

The stamp is the trigger's, in local time. With k fields to a frame, field `fno` comes (fno - k·head - 1) / (k·fps)
seconds after it; that is the rule of the UK Fireball Alliance's converter.
"""

from collections.abc import Iterator
from datetime import timedelta
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from studio.errors import InputError
from studio.formats import times, typed
from studio.formats.sighting_rows import sighting_of, site_of
from studio.formats.sources import Source
from studio.reduction.sightings import Sighting

_COLUMNS = {"azimuth_deg": "az", "altitude_deg": "ev", "ra_j2000_deg": "ra", "dec_j2000_deg": "dec"}


def recognises(source: Source) -> bool:
    return "<ufoanalyzer_record" in source.head()


def _text(element: Element, name: str) -> str:
    if not (text := element.get(name, "").strip()):
        raise InputError(f"Its {element.tag} has no {name}", "Analyse the clip again")
    return text


def _number(element: Element, name: str) -> float:
    return typed.number(_text(element, name), name)


def _sightings(record: Element, source: Source) -> Iterator[Sighting]:
    stamp = times.from_parts((_number(record, name) for name in ("y", "mo", "d", "h", "m", "s")), _number(record, "tz"))
    fields, fps, head = 2 if _number(record, "interlaced") else 1, _number(record, "fps"), _number(record, "head")
    site, place = (
        site_of(_text(record, "lat"), _text(record, "lng"), record.get("alt", "")),
        record.get("lid", "").strip(),
    )
    source.ledger.assume(f"Times are in UTC{_number(record, 'tz'):+g}, as its tz says; azimuths are from the north")
    for path in record.iter("ua2_objpath"):
        rows = path.findall("ua2_fdata2")
        counts = [_number(row, "fno") - fields * head - 1 for row in rows]
        if not 0.01 <= fps <= 100_000 or any(abs(count) > 1e6 for count in counts):
            raise InputError("Its frame rate or a frame’s number is out of range", "Analyse the clip again")
        columns = {field: [_number(row, name) for row in rows] for field, name in _COLUMNS.items()}
        source.ledger.rows += len(rows)
        if rows:
            yield sighting_of(
                source,
                [None] * len(rows),
                [stamp + timedelta(seconds=count / (fields * fps)) for count in counts],
                {**columns, "brightness": [typed.plain_number(row.get("mag", "")) for row in rows]},
                id="_".join(filter(None, (place, record.get("sid", "").strip()))) or source.path.stem,
                location=place.title() if place.isupper() else place,
                network="UFOAnalyzer",
                site=site,
                brightness_kind="magnitude",
            )


def read(source: Source) -> list[Sighting]:
    try:
        sightings = list(_sightings(fromstring(source.text().lstrip(), forbid_dtd=True), source))
    except DefusedXmlException as error:
        raise source.error("It declares a document type, which UFOAnalyzer never does") from error
    except ParseError as error:
        raise source.error("The XML is damaged or cut off", line=error.position[0]) from error
    except InputError as error:
        raise source.error(error.cause, error.remedy) from error
    if not sightings:
        source.remarks.append("It holds no track")
    return sightings
