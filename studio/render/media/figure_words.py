"""The words on the figures, which are drawn in English, and their translation for a film."""

import re

from studio.render.figures import one_camera, witnesses
from studio.scene.speaker import Speaker

_PLAINER = {
    "Absolute magnitude": "Absolute magnitude · brighter →",
    "Magnitudes below the peak": "Magnitudes below the peak · brighter →",
    "Merged": "Cameras combined",
    "{station}, shape only": "{station} (relative brightness)",
}
"""What a film tells the public in place of the words for astronomers. An upright axis turns its arrow upward."""
_KEPT = (
    "Seconds after first light", "Miss across (arcmin)", "Lag on the entry speed (km)", "Solution",
    "Saturated: at least this bright", "Speed (km/s)",
    "Height above sea level (km)", "Deceleration (km/s²)", "Dynamic pressure (MPa)", "Possible: 50 g left if μ = 0",
    "Likely: 50 g left if μ = 2/3", "Degrees east of the radiant", "Degrees north", "Arcminutes east",
    "Arcminutes north", "Worst-case clones", "km east", "km north", "km above sea level", "Path",
    "Vertical projection", "au, toward the vernal equinox", "Meteoroid", "Earth", "Mars", "Jupiter", "Solved path",
    "Matched stars", "Measured points", "Close up, with heights above sea level",
    "The meteor’s frames, stacked; contrast adjusted", "The photograph; contrast adjusted",
    "α {alpha}, β {beta}", "RA {ra}°, Dec {dec}°", "This body: likely dropper", "This body: possible dropper",
    "This body: no meteorite", "This body: fate not known",
    "Masses assume {density} kg/m³, shape factor {shape}, drag coefficient {drag}, μ {mu} and NRLMSIS air.",
    "Masses assume {density} kg/m³, shape factor {shape}, drag coefficient {drag}, μ {mu} and exponential air.",
    "The path misses the {count} points by {median} at the median, and {worst} at worst.",
    "Moment by moment, the median miss is {miss}.", "This station is not used, so its clock is not fitted.",
    "Any path from only two stations lies on both their tracks.", "All its points are excluded.",
)  # fmt: skip
PHRASES = (*_KEPT, *_PLAINER.values(), *witnesses.PHRASES, *one_camera.PHRASES)
"""The phrases that every language must have. A placeholder stands for any words."""
_PATTERNS = {
    re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+)", re.escape(phrase))): _PLAINER.get(phrase, phrase)
    for phrase in (*PHRASES, *_PLAINER)
}


def with_decimal_mark(text: str, say: Speaker) -> str:
    return re.sub(r"(?<=\d)\.(?=\d)", say.digits("."), text)


def _sentence(english: str, say: Speaker) -> str:
    for pattern, phrase in _PATTERNS.items():
        if found := pattern.fullmatch(english):
            return with_decimal_mark(say(phrase, **found.groupdict()), say)
    return english


def in_language(english: str, say: Speaker) -> str:
    """Any text but the phrases, such as a station's name, is kept."""
    return " ".join(_sentence(sentence, say) for sentence in re.split(r"(?<=\.) ", english))
