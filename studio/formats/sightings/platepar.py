"""An RMS camera's platepar, of which only the site and the clock's zone are needed."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from studio.astro.vectors import norm
from studio.errors import InputError
from studio.formats import typed
from studio.formats.sighting_rows import site_of
from studio.formats.sightings.other_sites import sites_in_other_files
from studio.formats.sources import Source
from studio.reduction.sightings import Site

_JSON = re.compile(
    r'\s*\{\s*("F[FR]_?\w*\d{8}_\d{6}[^"]*"\s*:\s*(\{|null)|.*"(F_scale|station_code|X_res)")', re.DOTALL
)
_OLD_TEXT = re.compile(r"\s*([-+\d.]+)[ \t]+([-+\d.]+)[ \t]+([-+\d.]+)\s*\n\s*\d+ +\d+ +\d{4} +\d+ +\d+ +\d+\s*\n")
_SAME_SITE_KM = 0.1


@dataclass(frozen=True)
class Platepar:
    camera: str
    """Empty if it does not say."""
    site: Site
    hours_ahead: float


def recognises(source: Source) -> bool:
    head = source.head()
    return bool(_JSON.match(head) or _OLD_TEXT.match(head))


def _platepars(source: Source) -> Iterator[Platepar]:
    """A recalibrated file has one for each FF file; the first for each camera will do."""
    text = source.text()
    try:
        if old := _OLD_TEXT.match(text):
            yield Platepar("", site_of(old[2], old[1], old[3]), 0)
            return
        document = json.loads(text)
        for name, plate in ({"": document} if "lat" in document else document).items():
            if isinstance(plate, dict):
                camera = named[1] if (named := re.match("F[FR]_([^_]+)_", name)) else plate.get("station_code") or ""
                site = site_of(
                    str(plate["lat"]), str(plate["lon"]), "" if plate.get("elev") is None else str(plate["elev"])
                )
                yield Platepar(str(camera).strip().upper(), site, typed.number(str(plate.get("UT_corr", 0)), "UT_corr"))
    except InputError as error:
        raise source.error(error.cause, error.remedy) from error
    except KeyError as error:
        raise source.error(f"The platepar has no {error.args[0]}") from error
    except (ValueError, RecursionError) as error:
        raise source.error("The platepar is damaged or cut off", line=getattr(error, "lineno", None)) from error


def _beside(detections: Source) -> Iterator[Source]:
    """One who names a detection file alone need not name its platepar too."""
    if detections.depth == 0:
        with suppress(OSError):
            files = sorted(detections.path.parent.iterdir())
            yield from (Source.of(f) for f in files if f.suffix.lower() in (".json", ".cal") and f.is_file())


def _agreed(camera: str, found: list[tuple[Source, Platepar]], detections: Source) -> Platepar:
    """The recalibrated file is the one that the directions were worked out with."""
    source, chosen = min(found, key=lambda pair: not re.match(r'\s*\{\s*"F[FR]', pair[0].head()))
    source.ledger.serves = f"It gives the site of {camera[:40]}"
    for other, platepar in dict(found).items():
        if (apart_km := norm(platepar.site.position_ecef_km - chosen.site.position_ecef_km)) > _SAME_SITE_KM:
            detections.ledger.warnings.append(
                f"The platepars of {camera[:40]} are {apart_km:.1f} km apart. {source.path.name} is used, "
                f"and not {other.path.name}; remove the one that is wrong"
            )
    return chosen


def platepar_of(camera: str, detections: Source) -> Platepar | InputError:
    """From the detections' folder, or else from any other file given, if that one names the camera."""
    folder, damaged = detections.path.parent, None
    near = [source for source in detections.others if source.path.parent == folder]
    near += [source for source in _beside(detections) if all(source.path != other.path for other in near)]
    for sources in (near, detections.others):
        named, unnamed = list[tuple[Source, Platepar]](), list[tuple[Source, Platepar]]()
        for source in sources:
            try:
                for platepar in _platepars(source) if recognises(source) else ():
                    if platepar.camera == camera.upper():
                        named.append((source, platepar))
                        break
                    unnamed += [(source, platepar)] * (not platepar.camera)
            except InputError as error:
                damaged = damaged or (error if sources is near else None)
        if named or (sources is near and len({platepar.site for _, platepar in unnamed}) == 1):
            return _agreed(camera, named or unnamed, detections)
        if unnamed and sources is near:
            break
    if not damaged and (site := sites_in_other_files(camera, detections)):
        return Platepar(camera, site, 0)
    remedy = "Put its platepar_cmn2010.cal or platepars_all_recalibrated.json beside this file"
    return damaged or detections.error(f"No platepar gives the position of {camera[:40]}", remedy)
