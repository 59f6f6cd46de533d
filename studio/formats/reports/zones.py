"""The zone of the times that name none. People give the time by their own clocks, so it is that of their places."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cached_property, lru_cache

from studio.astro.earth import to_ecef_km
from studio.astro.gazetteer import towns
from studio.errors import InputError
from studio.formats import times
from studio.formats.ledger import Ledger
from studio.formats.reports.questions import is_a_question
from studio.formats.reports.timing import When
from studio.reduction.testimony import Report, noon_of

_ANOTHER_ZONE = timezone(timedelta(hours=1))
_MOST_ASKED, _MOST_NAMED = 200, 3


def zone_named(text: str | None) -> tzinfo | None:
    with suppress(InputError):
        return times.zone_in(text or "")[0]
    return None


def zone_of_heading(title: str) -> tzinfo | None:
    """A question may hold words that are also zones, or ask for 'local time, not UTC'."""
    title = re.sub(r"\b(?:[Ee]st|[Tt]u|[Ww]es?t)\b", "", title) if is_a_question(title) else title
    zone = zone_named(title.replace("_", " ").upper()) or zone_named(title)
    return None if zone == UTC and re.search(r"(?i)lo[ck]al|ortszeit", title) else zone


@lru_cache(maxsize=4096)
def _zone_at(lat_deg: float, lon_deg: float) -> tzinfo | None:
    return towns().zone(to_ecef_km(lat_deg, lon_deg))


def _own_zone(report: Report) -> tzinfo | None:
    return _zone_at(round(report.lat_deg, 1), round(report.lon_deg, 1))


class Clocks:
    """Reads the times of one table. `given` is the zone that the user, a heading or a line gives."""

    def __init__(self, given: tzinfo | None, reports: Sequence[Report], sent: Sequence[str] = ()) -> None:
        self._given, self._reports, self._sent = given, reports, sent
        self._taken = Counter[tzinfo | None]()

    @cached_property
    def _usual_zone(self) -> tzinfo | None:
        """That of most witnesses, or else that of the form's stamps, which is its owner's. UTC is only its server's."""
        own = Counter(filter(None, map(_own_zone, self._reports[:_MOST_ASKED])))
        stamped = (zone for text in self._sent[:_MOST_ASKED] if (zone := zone_named(text[8:])) and zone != UTC)
        return own.most_common(1)[0][0] if own else next(stamped, None)

    def read(self, in_zone: Callable[[tzinfo], When], report: Report | None = None) -> When:
        """`in_zone` reads a text as of a zone, unless the text names its own. With no zone, only the date is known."""
        if self._given:
            return in_zone(self._given)
        if (in_utc := in_zone(UTC)) == in_zone(_ANOTHER_ZONE):
            return in_utc
        zone = (_own_zone(report) if report else None) or self._usual_zone
        self._taken[zone] += 1
        return in_zone(zone) if zone else (in_utc[0] and noon_of(in_utc[0].date()), True)

    def tell(self, ledger: Ledger) -> None:
        """Say what was assumed, if anything was."""
        if names := ", ".join(str(zone) for zone, _ in self._taken.most_common(_MOST_NAMED) if zone):
            sentence = f"Times that name no zone are taken as the witnesses’ local time ({names}), and not as UTC"
            ledger.assume(f"{sentence}. To change that, give --zone or --time", is_notable=True)
        elif self._taken:
            cause = "Its times name no zone, and no town is near enough to show one, so only their date is used"
            ledger.warnings.append(f"{cause}. Give --zone or --time")
