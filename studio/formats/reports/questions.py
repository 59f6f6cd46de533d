"""A form's headings: its questions, put as the labels that they stand for, and the columns that it adds itself."""

import re

_PHRASES = {
    "duration": r"how long(?! (?:have|after|before|ago))|how many seconds|cuanto (?:tiempo|duro)|cuantos segundos|"
    r"quant (?:de temps|temps|va durar)|quants segons|combien de (?:temps|secondes)|wie lange?|wie viele sekunden",
    "altitude": r"how (?:high|far (?:up|above))|how many degrees (?:up|above)|angle above|wie hoch",
    "direction": r"which way",
    "standpoint": r"where (?:were|was|did) (?:you|i)(?: stand| standing)?(?! (?:first|last|see|lose|look))|"
    r"donde (?:estabas?|(?:te|se) encontrabas?)(?! el)|on (?:eres|ereu|estaves|estaveu)|ou (?:etiez|etais)|"
    r"wo (?:waren sie|warst du|standen sie)",
    "": r"how long",
}
_SENDING = (
    r"submi(?:t|tted|ssion)|sent|received|created|recorded date|modified|updated|complet(?:ion|ed)|datestamp|"
    r"(?:entry|response|report) date|date of report|reported (?:at|on)|envio|enviad[oa]|enviament|creacion?|"
    r"finali(?:zacion|tzacio)|envoi|soumission|creation|(?:ab)?gesendet|erstellt|eingang\w*|fertigstellung\w*"
)
_STAMP = re.compile(
    r"(?:time ?stamp|marca (?:temporal|de temps|de tiempo)|horodat(?:eur|age)|zeitstempel|heure de fin|end date)"
    rf"(?: utc| gmt)?|(?:.* )?(?:{_SENDING})(?: .*)?"
)
_BEGUN = re.compile(r"(?:start(?:ed)? ?(?:time|date|at|zeit)|date started|hora d(?:e inicio| inici)|heure de debut).*")
_MOST_WORDS = 4


def is_a_question(label: str) -> bool:
    return "?" in label or len(re.findall(r"[^\W\d_]{2,}", re.sub(r"\(.*\)", "", label))) > _MOST_WORDS


def reworded(plain: str) -> str:
    """`plain` is folded words, with one space between them."""
    for label, phrases in _PHRASES.items():
        plain = re.sub(rf"\b(?:{phrases})\b", label, plain)
    return plain


def is_of_sending(words: list[str]) -> bool:
    """Whether it heads a form's own note of when, or from where, an answer was sent."""
    return len(words) <= _MOST_WORDS and bool(_STAMP.fullmatch(" ".join(words)))


def is_of_beginning(words: list[str]) -> bool:
    """Whether it heads the time at which a form was opened, if the table is a form's."""
    return bool(_BEGUN.fullmatch(" ".join(words)))
