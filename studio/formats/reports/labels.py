"""What a column or a label of a report means, by its words in the films' five languages."""

import re
from functools import lru_cache

from studio.formats.word_lists import folded

_FIRST = (
    "first|start|starting|started|begin|beginning|beg|began|initial|initiale?|init|ini|appeared|appearance|1|1st|"
    "inicial|inicio|inici|primer[oa]?|comienzo|aparicion?|debut|depart|premiere?|apparition|anfangs?|beginn|erste[rs]?"
)
_LAST = (
    "last|end|ending|ended|finale?|finish|stop|terminal|disappeared|disappearance|vanished|2|2nd|"
    "fin|fi|ultim[oa]?|darrera?|desaparicion?|derniere?|arrivee|disparition|ende|letzte[rs]?"
)
_AZIMUTH = "a[zc]imuth?s?|az|azi|azim|azm|bearing|compass|direction|dir|direccion?|rumbo?|(?:himmels)?richtung|peilung"
_ALTITUDE = "altitude?|alt|elevation|elevacion?|elev|el|ev|altura|alcada|height|hauteur|hoe?he|hoe?henwinkel"
_JOINED = re.compile(f"({_FIRST}|{_LAST})({_AZIMUTH}|{_ALTITUDE})|({_AZIMUTH}|{_ALTITUDE})({_FIRST}|{_LAST})")
_OTHERS = {
    "duration": "duration|dur|lasted|duracion?|durada|duree|(?:leucht|sicht)?dauer",
    "experience": "experience|exp|experiencia|erfahrung(?:sstufe|sgrad)?",
    "descent": "descent(?:angle)?|da|descenso|descens|descente|(?:abstiegs|fall|sink)winkel",
    "latitude": "lat|latitude?|breite(?:ngrad)?",
    "longitude": "lon|long|lng|longitude?|lae?nge(?:ngrad)?",
    "coordinates": "coordinates|coords|latlon|latlng|latlong|gps|coordenad[ae]s|coordonnees|koordinaten",
    "location": "location|position|place|ubicacion?|posicion?|lieu|standort",
    "zone": "timezone|tz|zone|huso|fuseau|zeitzone",
    "time": "time|datetime|timestamp|when|hora|heure|(?:uhr|orts)?zeit|zeitpunkt",
    "date": "date|day|fecha|data|dia|datum",
    "event": "event|evento|evenement|ereignis|esdeveniment",
}
_OF_SOMETHING_ELSE = (
    "err|error|sigma|uncertainty|accuracy|precision|fehler|erreur|train|trail|sound|flash|radiant|facing|"
    "submitted|received|created|updated|birth|km|m|ft"
)
DIRECTIONS = ("first-azimuth", "first-altitude", "last-azimuth", "last-altitude", "descent")


def _words(label: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Za-z])(?=\d)", " ", label[:200])
    spaced = re.sub(r"\b[01] ?(?:-|–|to|a|à|bis|\.\.) ?\d+\b|\b(?:del?|en) el\b|(?i:how) long", " ", spaced)
    words = list[str]()
    for word in re.findall(r"[^\W_]+", folded(spaced)):
        words += filter(None, joined.groups()) if (joined := _JOINED.fullmatch(word)) else [word]
    return words


@lru_cache(maxsize=4096)
def meaning_of(label: str) -> str | None:
    """One of `DIRECTIONS`, a key of `_OTHERS`, or an 'azimuth' or 'altitude' that is not said to be of either end."""
    words = _words(label)

    def has(pattern: str) -> bool:
        return any(re.fullmatch(pattern, word) for word in words)

    if has(_OF_SOMETHING_ELSE):
        return None
    end = "first-" * has(_FIRST) + "last-" * has(_LAST)
    others = [meaning for meaning, pattern in _OTHERS.items() if has(pattern)]
    if {"latitude", "longitude"} <= {*others}:
        return "coordinates"
    if others and not (others[0] == "location" and has(f"{_AZIMUTH}|{_ALTITUDE}")):
        is_of_the_path = end and others[0] in ("latitude", "longitude", "coordinates", "location")
        return None if is_of_the_path else others[0]
    if re.search(r"(?i)how long", label[:200]):
        return "duration"
    angle = "altitude" if has(_ALTITUDE) else "azimuth" if has(_AZIMUTH) else None
    if angle and end in ("first-", "last-"):
        return end + angle
    return angle if not end and has(f"a[zc]imuth?|az|bearing|{_ALTITUDE}") else None
