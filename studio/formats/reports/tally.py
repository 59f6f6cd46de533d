"""From the texts of each row or placemark to reports, with a count of all that is dropped."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from studio.formats.reports import values
from studio.formats.sources import Source
from studio.reduction.testimony import MOST_REPORTS, Report

_NO_PLACE, _NOTABLE_SHARE = "They have no place that can be read", 0.2
_FIELDS = {
    "first-azimuth": "first_azimuth_deg",
    "first-altitude": "first_altitude_deg",
    "last-azimuth": "last_azimuth_deg",
    "last-altitude": "last_altitude_deg",
    "descent": "descent_deg",
    "duration": "duration_s",
    "experience": "experience",
}


@dataclass(frozen=True)
class Timed:
    """A report with the time that its witness gave, which is used for the event's time and is not kept."""

    report: Report
    time_utc: datetime | None = None
    is_date_only: bool = False


@dataclass
class Tally:
    """Makes the reports of one table or map, by its conventions."""

    source: Source
    unit_deg: Mapping[str, float] = field(default_factory=dict)
    """The size of the unit of each angle that is not in degrees."""
    zero_azimuth_deg: float = 0
    east_sign: int = 1
    o_means: str = "w"
    _dropped: Counter[str] = field(default_factory=Counter)

    def _azimuth_deg(self, text: str, unit_deg: float) -> float | None:
        if (bearing_deg := values.bearing_deg(text, unit_deg)) is None:
            return values.compass_deg(text, self.o_means)
        return round((bearing_deg + self.zero_azimuth_deg) % 360, 1)

    def _value(self, meaning: str, text: str) -> float | None:
        if values.is_unknown(text):
            return None
        unit_deg = self.unit_deg.get(meaning, 1)
        parsers: dict[str, Callable[[], float | None]] = {
            "azimuth": lambda: self._azimuth_deg(text, unit_deg),
            "altitude": lambda: values.altitude_deg(text, unit_deg),
            "descent": lambda: values.bearing_deg(text, unit_deg),
            "duration": lambda: values.duration_s(text),
            "experience": lambda: values.experience(text),
        }
        if (value := parsers[meaning.rpartition("-")[2]]()) is None:
            self.drop(meaning)
        return value

    def drop(self, meaning: str) -> None:
        self._dropped[meaning.replace("-", " ")] += 1

    def report(self, texts: Mapping[str, str]) -> Report | None:
        """`texts` are by meaning. The row is counted, and is left out if it has no place."""
        ledger = self.source.ledger
        ledger.rows += 1
        if ledger.rows > MOST_REPORTS:
            raise self.source.error(f"It has over {MOST_REPORTS:,} reports", "Give those of one fireball at a time")
        if (place := values.place_in(texts)) is None:
            ledger.leave_out(1, _NO_PLACE)
            return None
        given = {name: self._value(meaning, texts[meaning]) for meaning, name in _FIELDS.items() if meaning in texts}
        return Report.model_validate({"lat_deg": place[0], "lon_deg": self.east_sign * place[1], **given})

    def close(self) -> None:
        ledger = self.source.ledger
        if (placeless := ledger.left_out[_NO_PLACE]) > _NOTABLE_SHARE * ledger.rows:
            ledger.warnings.append(
                f"{placeless:,} of its {ledger.rows:,} reports have no place that can be read, and are left out. "
                "Write latitudes and longitudes in degrees, as -3.18 or 3°11'W"
            )
        if self._dropped:
            counts = ", ".join(f"{name}: {count:,}" for name, count in self._dropped.items())
            sentence = f"Values that are absurd or cannot be read are taken as not given ({counts})"
            ledger.assume(sentence, is_notable=True)
        ledger.assume("Witnesses’ places are rounded to 0.02°, and no name, remark or address is kept")
