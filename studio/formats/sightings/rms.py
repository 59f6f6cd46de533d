"""RMS's FTPdetectinfo: one camera's night, as a block for each detection.

A point's time is that in its FF file's name, plus its frame over the rate. The frame's fraction is the rolling
shutter's delay. An FF file holds 256 frames, so a meteor that outlasts one is split into two blocks.
"""

import re
from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from studio.errors import InputError
from studio.formats import times, typed
from studio.formats.sighting_rows import sighting_of
from studio.formats.sightings.platepar import Platepar, platepar_of
from studio.formats.sources import Source
from studio.formats.table import numbered_lines
from studio.reduction.joining import joined
from studio.reduction.sightings import Sighting

_COUNT = re.compile(r"^\s*Meteor\s+Count\s*=\s*(\d{1,9})", re.IGNORECASE | re.MULTILINE)
_FF_NAME = re.compile(r"F[FR]_?[^_\s]+_(\d{4})(\d\d)(\d\d)_(\d\d)(\d\d)(\d\d)_(\d{6}|\d{3})_", re.IGNORECASE)
_FRAME, _RA, _DEC, _AZIMUTH, _ALTITUDE, _MAGNITUDE, _SATURATED = 0, 3, 4, 5, 6, 8, 11
Lines = list[tuple[int, str]]


def recognises(source: Source) -> bool:
    """RMS's list of stars begins in another way."""
    return bool(_COUNT.search(source.head()[:1000]))


def _blocks(lines: Lines) -> list[Lines]:
    blocks: list[Lines] = []
    for number, line in lines:
        if _FF_NAME.match(line.strip()):
            blocks.append([])
        if blocks and not line.lstrip().startswith("---"):
            blocks[-1].append((number, line.strip()))
    return blocks


def _numbers(source: Source, rows: Lines) -> np.ndarray:
    """A brightness may be 'nan' or 'inf'."""
    table, width = [], max(len(rows[0][1].split()), _MAGNITUDE)
    for number, line in rows:
        values = [typed.plain_number(cell) for cell in line.split()]
        if len(values) != width or None in values[: _ALTITUDE + 1]:
            raise source.error("The row is cut off, or has a value that is not a number", line=number)
        if max(abs(values[_DEC] or 0), abs(values[_ALTITUDE] or 0)) > 90 or abs(values[_FRAME] or 0) > 1e6:
            raise source.error("The row’s frame, declination or elevation is out of range", line=number)
        table.append(values)
    return np.array(table, float)


def _has_skipped(rows: Lines, count: int) -> bool:
    """Whether its frames leave room for the missing rows."""
    frames = [typed.plain_number(line.split()[0]) or 0 for _, line in rows]
    return bool(frames) and round(max(frames) - min(frames)) + 1 >= count


def _detection(
    source: Source, block: Lines, platepars: dict[str, Platepar | InputError], is_last: bool
) -> Sighting | None:
    """None if it was never calibrated."""
    line, name = block[0][0], _FF_NAME.match(block[0][1])
    camera, _, count, rate, *_ = (*(block[2][1].split() if len(block) > 2 else []), "", "", "", "")
    fps, rows = typed.plain_number(rate), block[3:]
    if not (name and count.isascii() and count[:9].isdigit() and fps and 0.01 <= fps <= 100_000):
        raise source.error("The detection’s heading is damaged or cut off", line=line)
    # RMS leaves out a row that has a NaN, and still counts it. Only the last block can have been cut off.
    if len(rows) > int(count[:9]) or (
        is_last and len(rows) < int(count[:9]) and not _has_skipped(rows, int(count[:9]))
    ):
        raise source.error(f"The detection has {len(rows)} rows, where its heading says {int(count[:9])}", line=line)
    if missing := int(count[:9]) - len(rows):
        source.remarks.append(f"The detection at line {line} has {missing} fewer rows than its heading says")
    if not rows or not (table := _numbers(source, rows))[:, _RA : _ALTITUDE + 1].any():
        return None
    if camera not in platepars:
        platepars[camera] = platepar_of(camera, source)
    if isinstance(plate := platepars[camera], InputError):
        raise plate
    try:
        start = times.from_parts([*map(int, name.groups()[:5]), float(f"{name[6]}.{name[7]}")], plate.hours_ahead)
    except InputError as error:
        raise source.error(error.cause, error.remedy, line) from error
    names = {"ra_j2000_deg": _RA, "dec_j2000_deg": _DEC, "azimuth_deg": _AZIMUTH, "altitude_deg": _ALTITUDE}
    columns = {name: table[:, index].tolist() for name, index in names.items()}
    if lit := table.shape[1] > _MAGNITUDE:
        columns["brightness"] = [None if np.isnan(value) else value for value in table[:, _MAGNITUDE].tolist()]
    if table.shape[1] > _SATURATED:
        columns["saturated"] = (table[:, _SATURATED] > 0).tolist()
    return sighting_of(
        source,
        [number for number, _ in rows],
        [start + timedelta(seconds=frame / fps) for frame in table[:, _FRAME].tolist()],
        dict(columns),
        id=camera,
        network="RMS",
        site=plate.site,
        brightness_kind="magnitude" if lit else None,
    )


def read(source: Source) -> Iterator[Sighting | InputError]:
    """A damaged detection does not cost the others."""
    text, ledger = source.text(), source.ledger
    ledger.assume("Times are those of the FF files’ names less the platepar’s UT_corr, and azimuths from the north")
    blocks, found, problems = _blocks(numbered_lines(text)), [], {}
    platepars: dict[str, Platepar | InputError] = {}
    for block in blocks:
        ledger.rows += (rows := len(block[3:]))
        try:
            found.append(_detection(source, block, platepars, block is blocks[-1]))
            ledger.leave_out(0 if found[-1] else rows, "They have no direction")
        except InputError as error:
            ledger.leave_out(rows, error.cause if error in platepars.values() else "Their detection cannot be read")
            problems[str(error)] = error
    yield from problems.values()
    if not (count := _COUNT.search(text)):
        raise source.error("It does not begin with a Meteor Count")
    if int(count[1]) > len(blocks):
        yield source.error(f"{int(count[1]) - len(blocks)} of its {int(count[1])} detections are cut off or damaged")
    if None in found:
        source.remarks.append(f"{found.count(None)} of its detections have no directions, and are left out")
    whole = joined(pieces := [sighting for sighting in found if sighting])
    ledger.copies += sum(len(piece.time_s) for piece in pieces) - sum(len(track.time_s) for track in whole)
    yield from whole
