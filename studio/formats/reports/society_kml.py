"""The KML or KMZ of the American Meteor Society and the International Meteor Organization: one placemark a witness.

Their lines of sight repeat the reports, and their own trajectory is not evidence, so neither is used.
"""

import html
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from studio.errors import InputError
from studio.formats import limits, times
from studio.formats.reports.credit import societies_in
from studio.formats.reports.labels import DIRECTIONS, meaning_of
from studio.formats.reports.tally import Tally, Timed
from studio.formats.reports.timing import agreed_time, read_time
from studio.formats.sources import ZIP_ERRORS, Source, require_plain
from studio.formats.text import decode
from studio.reduction.testimony import Testimony

_A_REPORT = re.compile(r"(?i)(?:first|last|initial|final)[ _](?:azimuth|elevation)|descent[ _]angle|/img/kml/witness/")
_LATER_SECTIONS = re.compile(r"(?i)train|sound|flash|fragment")
_NOT_XML = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)|[\x00-\x08\x0b\x0c\x0e-\x1f]")
_AGAIN = "Download it again from the event’s page"


def _unzipped(source: Source) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data())) as archive:
            member = next((each for each in archive.filelist if each.filename.lower().endswith(".kml")), None)
            if member is None:
                return ""
            require_plain(member, source.path)
            if member.file_size > limits.LARGEST_FILE_BYTES:
                raise source.error(f"It unpacks to over {limits.LARGEST_FILE_BYTES >> 20} MB", _AGAIN)
            with archive.open(member) as file:
                return decode(file.read(member.file_size))[0]
    except ZIP_ERRORS as error:
        raise source.error("The KMZ is damaged or cut off", _AGAIN) from error


def _kml(source: Source) -> str:
    if source.is_zipped:
        return _unzipped(source)
    return decode(source.data())[0] if re.search(r"<(?:\w+:)?kml[\s>]", source.head()) else ""


def recognises(source: Source) -> bool:
    return bool(_A_REPORT.search(_kml(source)))


def _tree(source: Source, text: str) -> Element:
    """A witness's own words may hold a bare ampersand or a control character, which are mended."""
    text = text.lstrip()
    try:
        with suppress(ParseError):
            return fromstring(text)
        return fromstring(_NOT_XML.sub(lambda bad: "&amp;" * (bad[0] == "&"), text))
    except DefusedXmlException:
        raise source.error("It declares XML entities, which no society’s KML does", _AGAIN) from None
    except ParseError as error:
        raise source.error("The KML is damaged or cut off", _AGAIN, error.position[0]) from None


def _cells(row: str) -> list[str]:
    """The societies' HTML is not well formed, and a tolerant parser would take seconds over a thousand reports."""
    bare = (re.sub(r"<[^<>]*>|^[^<>]*>", " ", cell) for cell in re.split(r"(?i)<t[dh]\b", row)[1:])
    return [" ".join(html.unescape(html.unescape(cell)).split()) for cell in bare]


def _labelled(placemark: Element) -> Iterator[tuple[str, str]]:
    """Each label with its value. A train has a duration too, so the sections about other things are passed over."""
    is_of_the_fireball = True
    for row in re.split(r"(?i)<tr\b", placemark.findtext("{*}description", ""))[1:]:
        cells = _cells(row)
        if len(cells) == 1 and cells[0]:
            is_of_the_fireball = not _LATER_SECTIONS.search(cells[0])
        elif len(cells) > 1 and is_of_the_fireball:
            yield cells[0], cells[1]
    for row in placemark.iterfind("{*}description//{*}tr"):
        if len(row) > 1:
            yield "".join(row[0].itertext()).strip(), "".join(row[1].itertext()).strip()
    for data in (*placemark.iterfind(".//{*}Data"), *placemark.iterfind(".//{*}SimpleData")):
        yield data.get("name", ""), (data.findtext("{*}value") or data.text or "").strip()


def _texts(placemark: Element) -> dict[str, str]:
    """By meaning. The time in UT is preferred, and a local one is of use only if it names its zone."""
    texts: dict[str, str] = {}
    for label, value in _labelled(placemark):
        meaning = meaning_of(label)
        if meaning == "time" and not re.search(r"\b(?:UTC?|TU|GMT)\b", label):
            meaning = "local time"
        if meaning:
            texts.setdefault(meaning, value)
    point = placemark.findtext(".//{*}Point/{*}coordinates", "").strip().split(",")
    return texts | ({"coordinates": f"{point[1]}; {point[0]}"} if len(point) > 1 else {})


def _time_text(texts: dict[str, str]) -> str:
    if re.search(r"\d", universal := texts.get("time", "")):
        return universal
    with suppress(InputError):
        if times.zone_in(local := texts.get("local time", ""))[0]:
            return local
    return ""


def read(source: Source) -> Iterator[Testimony]:
    text = _kml(source)
    tally, found, others = Tally(source), list[Timed](), 0
    for placemark in _tree(source, text).iterfind(".//{*}Placemark"):
        texts = _texts(placemark)
        is_drawing = any(placemark.find(f".//{{*}}{shape}") is not None for shape in ("LineString", "Polygon"))
        is_a_point = placemark.find(".//{*}Point") is not None
        if not texts.keys() & {*DIRECTIONS, "experience", "duration"} or (is_drawing and not is_a_point):
            others += 1
        elif report := tally.report(texts):
            found.append(Timed(report, *read_time(_time_text(texts), UTC)))
    tally.close()
    if others:
        source.ledger.assume(f"Its {others:,} other placemarks, such as the society’s own trajectory, are not used")
    if not found:
        raise source.error("The KML holds no eyewitness’s report with a place", _AGAIN)
    time_utc, is_date_only = agreed_time(found)
    if time_utc:
        source.ledger.assume("The fireball’s time is the middle one of those that its witnesses gave")
    links = re.findall(r"(?:href|src)=['\"] ?(https?://[^/'\"]{1,80})|<href>(https?://[^/<]{1,80})", text)
    yield Testimony(
        reports=tuple(each.report for each in found),
        time_utc=time_utc,
        is_date_only=is_date_only,
        source=societies_in(*{"".join(link) for link in links}),
    )
