"""Written figures are read as people say them, and nothing else is changed."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from studio.scene.narration.cues import cues_of
from studio.scene.narration.reading import aloud, sentences, words_of
from studio.scene.narration.script import Line
from studio.scene.narration.timing import Utterance

LANGUAGES = st.sampled_from(["en", "es", "ca", "fr", "de"])
READINGS = {
    "en": {
        "13.5 km/s": "thirteen point five kilometres per second",
        "20.0 km/s": "twenty kilometres per second",
        "1.0 seconds": "one second",
        "1 miles/s": "one mile per second",
        "49,000 km/h": "forty-nine thousand kilometres per hour",
        "a 319 g stone": "a three hundred and nineteen gram stone",
        "magnitude −11.": "magnitude minus eleven.",
        "10–20 km": "ten to twenty kilometres",
        "45.0° S, 125.5° W": "forty-five degrees south, one hundred and twenty-five point five degrees west",
        "On 28 February 2021,": "On the twenty-eighth of February, twenty twenty-one,",
        "June 30th, 1908": "the thirtieth of June, nineteen oh eight",
        "in March 2005": "in March two thousand five",
        "21:54 UTC": "twenty-one fifty-four universal time",
        "03:00 UTC": "oh three hundred hours universal time",
        "09:05 local time": "nine oh five in the morning local time",
        "00:30": "twelve thirty at night",
        "9:54 pm": "nine fifty-four PM",
        "the 3rd find, 40 %": "the third find, forty per cent",
    },
    "es": {
        "21 km y 21 millas": "veintiún kilómetros y veintiuna millas",
        "200\u202f000 mph": "doscientas mil millas por hora",
        "a las 01:30 UTC": "a la una y treinta tiempo universal",
        "1 de abril de 2021": "uno de abril de dos mil veintiuno",
        "13,25 kg": "trece coma veinticinco kilogramos",
        "21 cámaras": "veintiuna cámaras",
        "2\u202f000\u202f000 km": "dos millones de kilómetros",
        "21 piedras": "21 piedras",
    },
    "ca": {
        "2 km i 2 milles": "dos quilòmetres i dues milles",
        "250 km": "dos-cents cinquanta quilòmetres",
        "42\u202f000 mph": "quaranta-dues mil milles per hora",
        "El 1 d’abril del 2021": "L’u d’abril del dos mil vint-i-u",
        "a les 02:00": "a les dues en punt",
    },
    "fr": {
        "Le 1 avril 2021": "Le premier avril deux mille vingt-et-un",
        "à 01:21": "à une heure vingt-et-une",
        "1,0 secondes": "une seconde",
        "1,5 km": "un virgule cinq kilomètre",
        "12,0° O": "douze degrés ouest",
    },
    "de": {
        "Am 1. April 2021": "Am ersten April zweitausendeinundzwanzig",
        "der 3. Mai": "der dritte Mai",
        "um 01:05 Uhr": "um ein Uhr fünf",
        "mit 13,5 km/s": "mit dreizehn Komma fünf Kilometern pro Sekunde",
        "in 1,0 Sekunden": "in einer Sekunde",
        "1 km": "ein Kilometer",
        "30-mal": "dreißigmal",
        "12,0° O": "zwölf Grad Osten",
        "der 3. Stein": "der 3. Stein",
    },
}


@pytest.mark.parametrize("language", READINGS)
def test_figures_are_read_as_people_say_them(language):
    assert {written: aloud(written, language) for written in READINGS[language]} == READINGS[language]


@pytest.mark.parametrize(
    "text",
    ["SPMN160819", "Call 01632 960123", "£500", "v1.2.3", "2021-02-28", "28/02/2021", "21:54:16", "a.org/2021", "3D"],
)
def test_what_is_not_plainly_a_number_is_left_alone(text):
    assert aloud(text, "en") == text


def value_of(words):
    """An English number, read back without the library that wrote it."""
    small = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
    names = dict(zip(f"{small} seventeen eighteen nineteen".split(), range(20), strict=True))
    tens = ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]
    names |= dict(zip(tens, range(20, 100, 10), strict=True)) | {"and": 0}
    total = part = 0
    for word in words.replace("-", " ").split():
        if word in ("thousand", "million"):
            total, part = total + part * (1000 if word == "thousand" else 10**6), 0
        else:
            part = part * 100 if word == "hundred" else part + names[word]
    return total + part


@given(st.integers(2, 999_999_999))
def test_a_number_keeps_its_value(number):
    assert value_of(aloud(f"{number:,} km", "en").removesuffix(" kilometres")) == number


@given(st.text("0123456789 .,:-−–°%/kmsgUTCé\n\u202f²٣", max_size=40) | st.text(max_size=40), LANGUAGES)
def test_any_text_is_read_without_losing_a_letter(text, language):
    for sentence in sentences(text, language):
        assert " ".join(word.written for word in words_of(sentence, language)) == sentence
        assert len(aloud(sentence, language).splitlines()) == 1
    assert [c for c in "".join(sentences(text, language)) if c.isalnum()] == [c for c in text if c.isalnum()]


def test_sentences_end_where_a_reader_would_stop():
    text = "Dr. Lee saw it near St. Albans. It weighed 13.5 g. Really?\nYes…  ***"
    assert sentences(text, "en") == ["Dr. Lee saw it near St. Albans.", "It weighed 13.5 g.", "Really?", "Yes…"]
    assert sentences("Am 28. Februar 2021. Sie kam.", "de") == ["Am 28. Februar 2021.", "Sie kam."]


@given(st.lists(st.sampled_from(["a", "fireball,", "13.5 km/s", "28 February 2021", "over"]), min_size=1, max_size=60))
def test_cues_are_short_and_in_order_and_keep_figures_whole(words):
    text = " ".join(words)
    cues = cues_of([Utterance(0, Line(text, aloud(text, "en")), 1, 20)], "en", 42, 20.5)
    lines = [line for _, _, each in cues for line in each]
    assert " ".join(lines) == text
    assert max(map(len, lines)) <= 42 and max(len(each) for _, _, each in cues) <= 2
    assert not any(line.endswith(("13.5", "28", "February")) for line in lines)
    times = [seconds for start_s, end_s, _ in cues for seconds in (start_s, end_s)]
    assert times == sorted(times) and (times[0], times[-1]) == (1, 20.5)
