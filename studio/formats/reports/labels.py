"""What a column or a label of a report means, by its words in the films' five languages."""

import re
from functools import lru_cache

from studio.formats.reports.questions import is_a_question, is_of_beginning, is_of_sending, reworded
from studio.formats.word_lists import folded

_FIRST = (
    "first|start|starting|started|begin|beginning|beg|began|initial|initiale?|init|ini|appeared|appearance|1|1st|"
    "inicial|inicio|inici|primer[oa]?|comienzo|aparicion?|debut|depart|premiere?|apparition|anfangs?|beginn|erste[nrs]?|"
    "appears?|starts|aparecio|empezo|apareixer|apparue?|abord|zuerst|erschien"
)
_LAST = (
    "last|end|ending|ended|finale?|finish|stop|terminal|disappeared|disappearance|vanished|2|2nd|"
    "fin|fi|ultim[oa]?|darrera?|desaparicion?|derniere?|arrivee|disparition|ende|letzte[nrs]?|"
    "disappears?|vanish|ends|desaparecio|termino|desapareixer|disparue?|dernier|zuletzt|verschwand"
)
_AZIMUTH = "a[zc]imuth?s?|az|azi|azim|azm|bearing|compass|direction|dir|direccion?|rumbo?|(?:himmels)?richtung|peilung"
_ALTITUDE = "altitude?|alt|elevation|elevacion?|elev|el|ev|altura|alcada|height|hauteur|hoe?he|hoe?henwinkel"
_JOINED = re.compile(f"({_FIRST}|{_LAST})({_AZIMUTH}|{_ALTITUDE})|({_AZIMUTH}|{_ALTITUDE})({_FIRST}|{_LAST})")
_OTHERS = {
    "duration": "duration|dur|lasted|duracion?|durada|duree|(?:leucht|sicht)?dauer",
    "experience": "experienced?|exp|experiencia|erfahrung(?:sstufe|sgrad)?",
    "descent": "descent(?:angle)?|da|descenso|descens|descente|(?:abstiegs|fall|sink)winkel",
    "latitude": "lat|latitude?|breite(?:ngrad)?",
    "longitude": "lon|long|lng|longitude?|lae?nge(?:ngrad)?",
    "coordinates": "coordinates|coords|latlon|latlng|latlong|gps|coordenad[ae]s|coordonnees|koordinaten",
    "location": "standpoint|location|position|place|ubicacion?|posicion?|lieu|standort",
    "zone": "timezone|tz|zone|huso|fuseau|zeitzone",
    "time": "time|datetime|timestamp|hora|heure|(?:uhr|orts)?zeit|zeitpunkt",
    "date": "date|day|fecha|data|dia|datum",
    "event": "event|evento|evenement|ereignis|esdeveniment",
}
_WHEN = "when|cuando|quand?|wann"
_OF_SOMETHING_ELSE = (
    "err|error|sigma|uncertainty|accuracy|precision|fehler|erreur|train|trail|tail|sound|hear|heard|flash|radiant|"
    "submitted|received|created|updated|birth|km|m|ft"
)
_OF_MOTION = "mov(?:e|ed|ing|ement|ia|imiento)|travel\\w*|going|heading|flying|deplac\\w+|beweg\\w+|flog"
DIRECTIONS = ("first-azimuth", "first-altitude", "last-azimuth", "last-altitude", "descent")


def _words(label: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Za-z])(?=\d)", " ", re.sub(r"^Q?\d+[.):] ", "", label))
    spaced = re.sub(r"\b[01] ?(?:-|–|to|a|à|bis|\.\.) ?\d+\b|\b(?:del?|en) el\b", " ", spaced)
    if is_a_question(label):  # its figures are examples, and its short words are no abbreviations
        spaced = re.sub(r"\b(?:\d+|el|da)\b|['’]m\b", " ", spaced)
    words = list[str]()
    for word in reworded(" ".join(re.findall(r"[^\W_]+", folded(spaced)))).split():
        words += filter(None, joined.groups()) if (joined := _JOINED.fullmatch(word)) else [word]
    return words


def _meaning(words: list[str]) -> str | None:
    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in words)

    end = "first-" * has(_FIRST) + "last-" * has(_LAST)
    if has(_OF_SOMETHING_ELSE) or (has("facing") and not end):
        return None
    others = [meaning for meaning, pattern in _OTHERS.items() if has(pattern)]
    angle = "altitude" if has(_ALTITUDE) else "azimuth" if has(_AZIMUTH) and not has(_OF_MOTION) else None
    if {"latitude", "longitude"} <= {*others}:
        return "coordinates"
    if others and not (angle and (others[0] == "location" or (end and others[0] in ("time", "event")))):
        is_of_the_path = end and others[0] in ("latitude", "longitude", "coordinates", "location")
        return None if is_of_the_path and not has("standpoint") else others[0]
    if not angle:
        return "time" if has(_WHEN) and not has(f"where|{_AZIMUTH}|{_OF_MOTION}") else None
    if end:
        return end + angle if end in ("first-", "last-") else None
    return angle if has(f"a[zc]imuth?|az|bearing|{_ALTITUDE}") else "direction"


@lru_cache(maxsize=4096)
def meaning_of(label: str) -> str | None:
    """One of `DIRECTIONS`, a key of `_OTHERS`, 'sent' for a form's own stamp, or an angle that is of neither end.

    That is an 'azimuth', an 'altitude', or a 'direction', which may yet prove to be an address.
    """
    question, mark, _ = (label := label[:200]).partition("?")
    if not mark and is_of_sending(_words(label)):
        return "sent"
    asked = _meaning(_words(question + mark))
    return _meaning(_words(label)) or asked if asked in (None, "location") else asked


def is_when_begun(label: str) -> bool:
    """Whether it is the time at which a form was opened, supposing that the table is a form's."""
    return is_of_beginning(_words(label[:200]))
