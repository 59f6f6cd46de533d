"""How the event's time runs through a shot: at one pace, except where the shot holds on a flare."""

from dataclasses import dataclass

from studio.scene.film import Shot

HOLD_SLOWING = 4.0
"""Time passes so many times more slowly during a hold than in the rest of its shot."""
USUAL_HOLD = 0.14
_RAMP = 0.35
"""The pace changes gradually, over this share of the hold's length at either end."""


def _ramp_area(x: float) -> float:
    """The integral of a smooth step that rises from 0 to 1 as x does."""
    return max(x, 0) ** 3 * (1 - x / 2) if x < 1 else x - 0.5


@dataclass(frozen=True)
class Pacing:
    """Times in the event are shares of the flight, and times in the film are fractions of the shot."""

    first: float
    last: float
    hold: float = 0.0
    """The fraction of the shot that the hold adds. It is 0 if the shot has no flare to hold on."""
    flare: float = 0.0

    @classmethod
    def of(cls, shot: Shot, flare: float | None) -> "Pacing":
        first, last = shot.event_span
        if flare is None or not shot.hold or not min(first, last) < flare < max(first, last):
            return cls(first, last)
        return cls(first, last, shot.hold, flare)

    @property
    def rate(self) -> float:
        """The shares of the flight that would pass in the whole shot, at its pace outside the hold."""
        return (self.last - self.first) / (1 - self.hold)

    def part_at(self, progress: float) -> float:
        """How far the flight has come at a fraction of the shot: 0 is its first light, and 1 is its last."""
        if not self.hold:
            return self.first + progress * (self.last - self.first)
        length = self.hold / (1 - 1 / HOLD_SLOWING)
        ramp = _RAMP * length
        reach = (length + ramp) / 2
        middle = min(max((self.flare - self.first) / self.rate + self.hold / 2, reach), 1 - reach)
        into = (progress - middle + reach) / ramp
        held = _RAMP * (_ramp_area(into) - _ramp_area(into - 1 / _RAMP))
        return self.first + self.rate * (progress - self.hold * held)

    def progress_at(self, part: float) -> float:
        """The fraction of the shot at which the flight has come so far, or else the nearer of the shot's ends."""
        low, high = 0.0, 1.0
        while high - low > 1e-6:
            middle = (low + high) / 2
            low, high = (middle, high) if (part - self.part_at(middle)) * self.rate > 0 else (low, middle)
        return low
