"""How firmly an estimated direction or slope may be stated, for its error."""

from studio.scene.speaker import ENGLISH, Speaker

_PLAIN_DEG, _ROUGH_DEG, NO_DIRECTION_DEG = 12, 25, 40
"""These errors are about a quarter, a half and the whole of the step between two points of the compass."""
SPOKEN_SLOPE_DEG, NO_SLOPE_DEG = 10, 20
"""Beyond the first error a slope is only given with that error. Beyond the second it could be almost any."""


def hedged(way: str, error_deg: float, say: Speaker = ENGLISH) -> str:
    """A direction in words, such as 'from the north', with as much doubt as its error asks. It may be empty."""
    if error_deg <= _PLAIN_DEG:
        return way
    if error_deg <= _ROUGH_DEG:
        return say("roughly {way}", way=way)
    return say("perhaps {way}", way=way) if error_deg <= NO_DIRECTION_DEG else ""
