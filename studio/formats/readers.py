"""The table of readers. A file is recognised by its content first, then by its name."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from studio.errors import InputError
from studio.formats import project_file
from studio.formats.entry import Entry
from studio.formats.reports import report_table, society_kml
from studio.formats.sightings import gfe, plain_sites, plain_table, platepar, rms, ufo_analyzer, ufo_orbit
from studio.formats.solutions import cneos, gmn, typed_values, ufo_catalogue, wmpl
from studio.formats.sources import Source
from studio.formats.table import Column, tables
from studio.reduction.sightings import Sighting
from studio.reduction.testimony import Testimony
from studio.scene.project import Project

Found = Sighting | Entry | Project | Testimony | InputError
"""An error that is given, not raised, is of one part of a file whose other parts are sound."""


@dataclass(frozen=True)
class Reader:
    name: str
    recognises: Callable[[Source], bool]
    read: Callable[[Source], Iterable[Found]]
    suffix: str | None = None
    """That only this kind of file has, so that a damaged one is reported rather than skipped."""
    points_in_a_row: int = 1


def _has_table(is_header: Callable[[list[Column]], bool], source: Source) -> bool:
    return any(tables(source, is_header, peeking=True))


PROJECT = Reader(
    "project",
    lambda source: project_file.recognises(source.head()),
    lambda source: [project_file.read(source.text(), source.path)],
    project_file.SUFFIX,
)
GFE = Reader("GFE camera file", gfe.recognises, gfe.read, ".ecsv")
PLATEPAR = Reader("RMS platepar", platepar.recognises, lambda _: ())
SITES = Reader("table of sites", partial(_has_table, plain_sites.is_sites_header), lambda _: ())
REPORTS_KML = Reader("KML of eyewitness reports", society_kml.recognises, society_kml.read)
REPORTS_TABLE = Reader("table of eyewitness reports", report_table.recognises, report_table.read)
REPORTS = (REPORTS_KML, REPORTS_TABLE)
READERS = (
    PROJECT,
    GFE,
    Reader("RMS FTPdetectinfo", rms.recognises, rms.read),
    PLATEPAR,
    Reader("UFOAnalyzer A.XML", ufo_analyzer.recognises, ufo_analyzer.read),
    REPORTS_KML,
    Reader("WMPL report", wmpl.recognises, wmpl.read),
    Reader("CNEOS API's JSON", cneos.is_api_json, cneos.read_api_json),
    Reader("TOML solution", typed_values.recognises, typed_values.read),
    Reader("GMN summary", partial(_has_table, gmn.is_header), gmn.read),
    Reader("CNEOS table", partial(_has_table, cneos.is_header), cneos.read),
    Reader("UFOOrbit catalogue", partial(_has_table, ufo_catalogue.is_header), ufo_catalogue.read),
    Reader("UFOOrbit R91 table", partial(_has_table, ufo_orbit.is_header), ufo_orbit.read, points_in_a_row=2),
    REPORTS_TABLE,
    Reader("table of sight-lines", plain_table.recognises, plain_table.read),
    SITES,
)
_DATA_SUFFIXES = (".ecsv", ".txt", ".xml", ".csv", ".tsv", ".xlsx", ".json", ".toml", ".kml", ".kmz", ".zip")
SUFFIXES = (project_file.SUFFIX, *_DATA_SUFFIXES)
"""For file dialogs and drops only."""


def reader_for(source: Source) -> Reader | None:
    by_name = next((reader for reader in READERS if reader.suffix == source.path.suffix.lower()), None)
    if gfe.is_another_table(source) or source.head().startswith(("SIMPLE  = ", "%PDF")):
        return None
    if "\x00" in source.head()[:200] and not source.is_zipped:
        return by_name
    # Any table may pass for a plain one, as a GFE file does that has lost its header.
    return next((reader for reader in READERS[: -3 if by_name else None] if reader.recognises(source)), by_name)
