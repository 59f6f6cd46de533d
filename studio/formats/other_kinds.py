"""Files that no reader takes: what each is, so that a sound one is never called damaged."""

import re

from studio.errors import InputError
from studio.formats import footage_suffixes
from studio.formats.reports.layout import is_meant_as_reports
from studio.formats.sources import Source

KNOWN = (
    "Give camera files (GFE, RMS, UFO or a table), a solution (GMN, CNEOS, WMPL, UFOOrbit or TOML), "
    "eyewitness reports (KML or a table) or a project"
)
_AS_CSV, _UNPACK, _AS_GFE = "Save it as xlsx or CSV", "Unpack it first", "Export its points as GFE or as a table"
_BY_BYTES = (
    (rb"\xd0\xcf\x11\xe0", "an old or locked Office file", f"{_AS_CSV}, with no password"),
    (rb"PK.{28}mimetypeapplication/vnd\.oasis", "an OpenDocument file", _AS_CSV),
    (rb"SIMPLE  = ", "a FITS file", "Run `measure` on a picture, and export a table as CSV"),
    (rb"%PDF", "a PDF document", "Copy its table into a CSV file, or type its solution"),
    (rb"\x1f\x8b|BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar", "an archive other than a zip", _UNPACK),
    (rb"\x80[\x02-\x05]", "a Python pickle, which could run code", "Give the report that was written beside it"),
    (rb"\x89HDF|CDF[\x01\x02]|GRIB|PAR1|SQLite format|\x93NUMPY", "a binary table or database", "Export it as CSV"),
)
_BY_TEXT = (
    (r"<ufocapture_record", "UFOCapture’s file, which has no directions", "Give UFOAnalyzer’s A.XML"),
    (r"RMS star extractor", "RMS’s list of stars", "Give the FTPdetectinfo file beside it"),
    (r"^RMS,[^,]*,\s*_\d{8}_\d{6}", "WMPL’s orbit as one row with no header", "Give its report"),
    (r"^lats,lons,alts,times", "WMPL’s solved track, which has no date", "Give its report"),
    (r"^# ?%ECSV", "an ECSV table, but not a camera’s GFE file", _AS_GFE),
    (r"^#\s+time\s+bright\s+x\s+y\s+alpha|^AppearanceDate|^MetRec", "a MetRec file", _AS_GFE),
    (r"^# ?version\s*:.*^#\s+(unix|ntp|seq|mul)\s*:", "an ASGARD event file", _AS_GFE),
    (r"<kml[\s>]", "a KML map with no eyewitness reports", KNOWN),
    (r"<!doctype html|<html[\s>]", "a web page", "Download the data file itself"),
    (r"^version https://git-lfs", "a Git LFS pointer, not the file itself", "Fetch it with git lfs pull"),
    (r'"format": ?"fireball-studio plate', "a saved plate", "Give it to `measure`, with --plate"),
)
_BY_SUFFIX = {
    **dict.fromkeys((".xlsb", ".numbers", ".ods"), ("a workbook of a kind other than xlsx", _AS_CSV)),
    **dict.fromkeys((".docx", ".odt", ".pptx"), ("a word processor’s or presenter’s document", _AS_CSV)),
    ".kmz": ("a KML map with no eyewitness reports", KNOWN),
}
TABLES = (".csv", ".tsv", ".xlsx")
NO_HEADER = "No row of this table is a header that Fireball Studio knows"
REPORTS_NEED = "Eyewitness reports need the columns latitude, longitude, first azimuth and last azimuth"


def other_kind(source: Source) -> tuple[str, str] | None:
    """What it is, and what to do with it."""
    is_packed_text = re.search(r"\.(tar|csv|txt|ecsv|json)\.(gz|bz2)$", source.path.name, re.IGNORECASE)
    if source.path.suffix.lower() in footage_suffixes.SUFFIXES and not is_packed_text:
        return "footage, not yet measured", "Run `measure` on it, or open it in the editor"
    start, head = source.fetch(300), source.head()[:3000]
    found = [row[1:] for row in _BY_BYTES if re.match(row[0], start, re.DOTALL)]
    found += [row[1:] for row in _BY_TEXT if re.search(row[0], head, re.IGNORECASE | re.MULTILINE | re.DOTALL)]
    return found[0] if found else _BY_SUFFIX.get(source.path.suffix.lower())


def why_unread(source: Source) -> InputError:
    if kind := other_kind(source):
        return source.error(f"This is {kind[0]}", kind[1])
    source.require_small()
    if not source.head().strip():
        return source.error("The file is empty")
    if source.path.suffix.lower() in TABLES and "\x00" in source.head() and not source.is_zipped:
        return source.error("It has NUL bytes among its text")
    if source.path.suffix.lower() in TABLES and is_meant_as_reports(source):
        cause = "It looks like eyewitness reports, but their places or directions are not under headings that are known"
        return source.error(cause, f"{REPORTS_NEED}. Name them so, or as in --column 'HEADING=last-azimuth'")
    if source.path.suffix.lower() in TABLES:
        remedy = "Name its columns time, azimuth and altitude, or time, RA and Dec, or say which is which with --column"
        return source.error(NO_HEADER, f"{remedy}. {REPORTS_NEED}")
    return source.error("This is not a kind of file that Fireball Studio reads", KNOWN)


def why_skipped(source: Source) -> str:
    return f"It is {kind[0]}" if (kind := other_kind(source)) else "It is not a camera file or a solution"
