"""The words for a rough path claim no more than its errors allow, and fit their film."""

from datetime import UTC, datetime

import pytest
from events import body, seen
from hypothesis import given, settings
from hypothesis import strategies as st
from watching import scene_with
from witnesses import witnessed

from studio.astro import earth
from studio.formats.summary import summary
from studio.formats.summary.values import with_error, with_errors_rounded_up
from studio.scene.descriptions import fact_sheet
from studio.scene.narration.script import automatic_words
from studio.scene.narration.timing import overruns_s, schedule
from studio.scene.places import city_for_a_title
from studio.scene.staging import stage_for
from studio.scene.words.figures import roughly
from studio.scene.words.hedging import hedged
from studio.scene.words.reported import ReportedWords

BODY = body(time=datetime(2027, 9, 27, 21, 40, tzinfo=UTC))
EVENT = witnessed(BODY).but(simulated=False)
SHOTS = ["approach", "flight", "witnesses", "summary"]
CALIFORNIA = body(38.7, -121.2)


@settings(max_examples=200)
@given(st.floats(0.01, 500))
def test_an_error_is_never_rounded_down(sigma):
    assert sigma <= roughly(0, sigma)[1] <= 1.34 * sigma + 1
    written = with_error(with_errors_rounded_up({"x": 1.0, "x_sigma": sigma}), "x")
    assert 0.99 * sigma <= float(written.split("±")[1]) <= 1.34 * sigma


def test_a_direction_is_hedged_and_then_dropped_as_its_error_grows():
    assert [hedged("north", error) for error in (8, 20, 35, 48)] == ["north", "roughly north", "perhaps north", ""]


@pytest.mark.parametrize(
    ("errors", "whence", "keys", "speaks_slope"),
    [
        ((8, 6), "from the north-east", "reports place bearing slope", True),
        ((20, 15), "roughly from the north-east", "reports place bearing slope", False),
        ((35, 25), "perhaps from the north-east", "reports place bearing", False),
        ((50, 25), "from an uncertain direction", "reports place", False),
    ],
)
def test_every_kind_of_words_follows_the_errors(monkeypatch, errors, whence, keys, speaks_slope):
    monkeypatch.setattr(ReportedWords, "_angles_deg", ((45, errors[0]), (35, errors[1])))
    monkeypatch.setattr("studio.scene.scene.words_for", ReportedWords)
    scene = scene_with(witnessed(BODY, 20).but(simulated=False), SHOTS)
    whence = whence.replace("north-east", scene.placeholders["direction"].split()[-1])
    spoken, facts = " ".join(automatic_words(scene)), " ".join(fact_sheet(scene))
    assert f"It came {whence}." in scene.bare_state(scene.film.shots[1], 0.5).captions[0].text
    assert f"It came {whence}." in spoken and ("slope" in spoken) == speaks_slope
    assert " ".join(figure.key for figure in scene.key_figures) == keys
    assert (whence in facts) == ("bearing" in keys) and ("35°" in facts) == ("slope" in keys)
    assert len(scene.words.readouts(0)) == len(keys.split()) - 1


@pytest.mark.parametrize("place", [(52.0, -1.0), (-43.5, 171.3), (-45.0, -125.0)], ids=["town", "hills", "ocean"])
def test_the_figure_of_its_end_is_a_place_and_not_an_error(place):
    scene = scene_with(witnessed(body(*place), 30), ["summary"])
    figure = next(figure for figure in scene.key_figures if figure.key == "place")
    assert "±" not in figure.value and f"{scene.words.numbers['end_error']} km" in figure.unit + figure.label


def test_the_facts_warn_of_few_witnesses_on_one_side():
    doubtful = " ".join(fact_sheet(scene_with(witnessed(BODY, 10, bearings_deg=(100, 130)), ["summary"])))
    sound = " ".join(fact_sheet(scene_with(EVENT, ["summary"])))
    for warning in ("on one side", "few reports"):
        assert warning in doubtful and warning not in sound


def test_an_orbit_that_may_be_open_or_closed_is_given_no_size():
    def told(speed_km_s):
        return EVENT.but(testimony=EVENT.testimony.but(speed_km_s=speed_km_s))

    speed_km_s = next(speed for speed in range(14, 70, 4) if stage_for(told(speed)).solution.origin.orbit.is_open)
    text = summary(stage_for(told(speed_km_s)).solution)
    assert "its size is not determined" in text and "open" not in text and " a -" not in text
    assert "not determined" in scene_with(told(speed_km_s), ["orbit"]).placeholders["origin"]
    assert "Shape          a " in summary(stage_for(told(13)).solution)


@pytest.mark.parametrize("language", ["en", "es", "ca", "fr", "de"])
def test_the_automatic_script_fits_every_shot_and_keeps_its_warning(language):
    scene = scene_with(EVENT, SHOTS, language=language)
    words, say = automatic_words(scene), scene.words.say
    assert not overruns_s(scene, schedule(scene)) and all(words) and scene.words.ending in " ".join(words)
    assert " ".join(words).count(scene.placeholders["date"]) == 1
    assert words[0].endswith((say("Its path is an estimate."), say("This is an estimate.")))


@pytest.mark.parametrize(
    ("place", "city"),
    [
        ((28.4, -16.2), "Santa Cruz de Tenerife"),
        ((38.7, -121.2), "Sacramento"),
        ((40.5, -3.5), ""),
        ((52.0, -1.9), ""),
        ((-25.0, 128.0), ""),
    ],
    ids=["far islands", "large country", "Madrid", "England", "desert"],
)
def test_a_city_makes_the_title_only_where_the_country_says_little(place, city):
    assert city_for_a_title(earth.to_ecef_km(*place)) == city


def test_only_reports_and_a_camera_that_is_not_hidden_are_titled_by_a_city():
    def title(event, **audience):
        return scene_with(event, **audience).placeholders["title"]

    filmed = seen(CALIFORNIA, frames_per_s=3)
    alone = seen(CALIFORNIA, places=[(200, 30)], frames_per_s=3)
    assert title(witnessed(CALIFORNIA, 30)).startswith("Fireball near ")
    assert title(filmed) == "Fireball over the United States"
    assert title(alone).startswith("Fireball seen from near ")
    assert title(alone, stations="hidden") == "Fireball seen from the United States"


def test_the_credit_of_merged_reports_is_translated():
    event = EVENT.but(testimony=EVENT.testimony.but(source="A society and others"))
    assert "A society und andere." in scene_with(event, ["summary"], language="de").credit_lines[0]
