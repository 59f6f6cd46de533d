"""What the lines above a table of reports state: the fireball's time, and the table's conventions."""

import re
from collections.abc import Iterator, Sequence

from studio.formats.conventions import Note
from studio.formats.reports.timing import When, read_time
from studio.formats.reports.zones import Clocks
from studio.formats.sources import Source
from studio.formats.statements import statements_in
from studio.formats.word_lists import folded
from studio.reduction.testimony import noon_of

Line = tuple[int, str]
_WHEN = "time|date|when|hora|fecha|data|heure|zeit|uhrzeit|datum"
_LABEL = re.compile(
    rf"[#\s]*(?:(?:event|fireball|local|utc?) )?(?:{_WHEN})(?:\W+(?:(?:and|y|i|et|und) )?(?:{_WHEN}))?"
    r"\s*(?P<zone>\([^()]*\)|UTC?\b)?\s*[:=,;]?\s*(?P<when>.*\d.*)",
    re.IGNORECASE,
)
_HEADING = re.compile(
    r"[#\s]*(?:[^\d:]{0,40}?\b(?:fireball|meteor|bolid[eo]?|feuerkugel)\b[^\d]{0,12}?)?"
    r"(?P<zone>)(?P<when>(?:\d{4}-\d\d-\d\d|\d\d?\W{1,2}\w+\W{1,4}\d{4}).*)",
    re.IGNORECASE,
)
_TOPICS = ("zone", "azimuth-from", "longitudes", "date-order")


def _time_lines(lines: Sequence[Line]) -> dict[int, str]:
    for pattern in (_LABEL, _HEADING):
        matches = {number: match for number, text in lines if (match := pattern.fullmatch(text[:200]))}
        if matches:
            return {number: f"{m['when'].strip(' ,;')} {m['zone'] or ''}".strip() for number, m in matches.items()}
    return {}


def notes_of(source: Source, sheet: str | None, lines: Sequence[Line]) -> Iterator[Note]:
    """The conventions that the lines state, without their text. Each line goes into the ledger."""
    of_time = _time_lines(lines)
    for number, text in lines:
        source.ledger.note_line(sheet, number, "")
        for stated in (each for each in statements_in(text) if each.topic in _TOPICS and number not in of_time):
            if stated.value:
                yield Note(sheet, number, f"{stated.topic}: {stated.value}", stated)
            else:
                doubt = f"Line {number} seems to state a convention, but is not understood"
                source.ledger.warnings.append(f"{doubt}. If the reading is wrong, give --{stated.topic}")


def stated_time(
    source: Source, sheet: str | None, lines: Sequence[Line], clocks: Clocks, day_first: bool | None
) -> When:
    """The time, and whether it is only a date. Exactly 12:00 stands for a time of day that is not known."""
    if not (found := _time_lines(lines)):
        return None, False
    dated_first = sorted(found.values(), key=lambda text: not re.search(r"\d{4}", text))
    text = re.sub(r"\b(?:at|a las?|um)\b", " ", " ".join(dated_first[:2]).replace("T00:00:00 ", " "))
    time_utc, is_date_only = read_time(text, day_first=day_first)
    if time_utc is None:
        source.ledger.warnings.append(
            f"The time on line {min(found)} cannot be read, or is ambiguous. "
            "Write it as 'Time: 2021-02-28 21:54 UTC', or give --time"
        )
        return None, False
    if re.search(r"(?<![\d:+-])12:00(?::00(?:\.0*)?)?(?![\d:.]| ?[ap]\.?m)", folded(text)):
        day, is_date_only = read_time(re.split(r"T?12:00", text)[0], day_first=day_first)
        time_utc, is_date_only = day or noon_of(time_utc.date()), True
    else:
        time_utc, is_date_only = clocks.read(lambda zone: read_time(text, zone, day_first))
        clocks.tell(source.ledger)
    for number in found:
        source.ledger.note_line(sheet, number, "", "the date" if is_date_only else "the time")
    return time_utc, is_date_only
