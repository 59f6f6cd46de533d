"""Which of the societies a file shows that it came from."""

import re

_SOCIETIES = {
    "American Meteor Society": r"amsmeteors\.org|(?i:American Meteor Society)|\bAMS\b",
    "International Meteor Organization": r"\bimo\.net|(?i:International Meteor Organi[sz]ation)|\bIMO\b",
}


def societies_in(*texts: str) -> str:
    """Only these fixed names can come of it, so no person's name can reach the credits."""
    return " and ".join(name for name, sign in _SOCIETIES.items() if any(re.search(sign, text) for text in texts))
