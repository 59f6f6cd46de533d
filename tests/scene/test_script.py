"""What a film's script says, and how its shots make room for that."""

import re
from functools import cache
from itertools import pairwise

import pytest
from events import AWKWARD, body, seen
from hypothesis import given
from hypothesis import strategies as st

import studio
from studio.scene.director import SHOTS, direct, shot_for, why_not
from studio.scene.edits import with_audience, with_look, with_shot
from studio.scene.film import SHOT_KINDS, Caption, Film
from studio.scene.media_edits import media_shot
from studio.scene.narration.fitting import fitted
from studio.scene.narration.script import as_saved, script_of, written_words
from studio.scene.narration.timing import overruns_s, schedule
from studio.scene.scene import Scene
from studio.scene.staging import stage_for
from studio.scene.story.media import Media
from studio.scene.story.narration import Speech
from studio.scene.story.sound import Sound


@cache
def simulated():
    return stage_for(seen(body(51.6, -3.0), frames_per_s=10))


def scene_of(film, stage=None):
    return Scene(stage or simulated(), film, 16 / 9)


def film_of(*kinds, **changes):
    return Film(shots=[shot_for(kind, simulated().solution).but(**changes) for kind in kinds])


def words(film, stage=None):
    scene = scene_of(film, stage)
    return [written_words(scene, index) for index in range(len(film.shots))]


def test_winchcombe_is_told_with_the_figures_on_its_frames(winchcombe_scene):
    text, values = " ".join(words(winchcombe_scene.film, winchcombe_scene.stage)), winchcombe_scene.placeholders
    assert text.startswith("On 28 February 2021, at 21:54 UTC, a fireball lit up the sky near Winchcombe")
    for name in ("speed", "begin_height", "end_height", "duration", "length", "cameras", "origin"):
        assert text.count(values[name]) == 1, name
    assert "simulat" not in text and "assumed" not in text


@pytest.mark.parametrize("units", ["metric", "imperial"])
@pytest.mark.parametrize("language", ["en", "es", "ca", "fr", "de"])
def test_every_shot_has_new_words_with_no_digit_left_to_read(language, units):
    kinds = [kind for kind in SHOT_KINDS if not why_not(kind, simulated().solution)]
    script = script_of(scene_of(with_audience(film_of(*kinds, *kinds), language=language, units=units)))
    spoken = [line.spoken for lines in script for line in lines]
    assert all(script[: len(kinds)]) and len(set(spoken)) == len(spoken)
    assert not re.search(r"[\d{}°/]|\bkm\b|\bmph\b|UTC", " ".join(spoken))


def test_a_published_solution_gives_no_figure_that_is_assumed(shared_data):
    stage = stage_for(studio.load(shared_data / "solved" / "cneos.csv", time="2013-02-15T03:20:26").event)
    text = " ".join(words(direct(stage.solution), stage))
    assert "daytime sky" in text and "The ends of the path are assumed." in text and "440 kilotons" in text
    assert not re.search(r"It appeared|It covered|in view for|cameras", text)


def test_a_faint_meteor_is_not_called_a_fireball(shared_data):
    stage = stage_for(studio.load(shared_data / "uk_night", time="2023-02-18T21:46:19").event)
    text = " ".join(words(direct(stage.solution), stage))
    assert "a meteor crossed the sky" in text and "fireball" not in text


def test_a_place_at_sea_is_read_as_coordinates():
    stage = stage_for(AWKWARD["open_sea"]())
    assert re.search(r"degrees south, .* degrees west\.$", script_of(scene_of(film_of("approach"), stage))[0][0].spoken)


def test_doubt_is_spoken_and_nothing_is_claimed(monkeypatch):
    monkeypatch.setitem(vars(simulated()), "is_doubtful", True)
    text = " ".join(words(film_of("approach", "summary")))
    assert "may be wrong" in text and "ground" not in text


def test_the_warning_moves_on_from_a_silenced_shot():
    film = film_of("approach", "flight")
    assert ["This is a simulation." in text for text in words(film)] == [True, False]
    assert ["This is a simulation." in text for text in words(with_shot(film, 0, speech=Speech(text="")))] == [
        False,
        True,
    ]


def test_hidden_stations_are_not_spoken_of():
    film = film_of("approach", "stations", "radiant", "witness", "summary")
    assert "cameras" in " ".join(words(film))
    assert not re.search(r"camera|CAM\d|sight", " ".join(words(with_audience(film, stations="hidden"))))


def test_a_card_reads_its_heading_and_media_are_silent():
    card = SHOTS["card"].but(captions=[Caption(heading="Thanks for watching", text="example.org")])
    assert words(Film(shots=[SHOTS["photo"], SHOTS["clip"], card])) == ["", "", "Thanks for watching."]


def test_an_edit_keeps_its_figures_live():
    film = film_of("approach", "flight")
    automatic = words(film)[1]
    assert as_saved(scene_of(film), 1, automatic) is None
    saved = as_saved(scene_of(film), 1, automatic.replace("It came", "Our rock came") + " {unknown}")
    imperial = words(with_audience(with_shot(film, 1, speech=Speech(text=saved)), units="imperial"))[1]
    assert imperial.startswith("Our rock came") and imperial.endswith("{unknown}")
    assert "miles/s" in imperial and "km" not in imperial


def test_a_cut_for_phones_stays_near_fifteen_seconds():
    film = with_look(film_of("flight", "chase", "summary", length_s=5), type_size=1.5)
    assert all(words(film)) and fitted(scene_of(film)).duration_s < 16


SHOT = st.builds(
    lambda kind, length_s, trim, text: SHOTS[kind].but(
        length_s=length_s, trim_s=(trim * length_s, 0), speech=Speech(text=text)
    ),
    st.sampled_from(["approach", "flight", "orbit", "witness", "clip", "photo"]),
    st.floats(0.5, 12),
    st.sampled_from([0, 0.5]),
    st.sampled_from([None, "", "It fell. " * 6]),
)


@given(st.lists(SHOT, max_size=5))
def test_fitting_only_lengthens_and_leaves_room_for_the_same_words(shots):
    before = scene_of(Film(shots=[*shots, SHOTS["summary"]]))
    after = scene_of(fitted(before))
    for old, new in zip(before.film.shots, after.film.shots, strict=True):
        assert new == old if old.kind == "clip" and old.speech == new.speech else new.duration_s > old.duration_s - 1e-9
    said = schedule(after)
    assert script_of(after) == script_of(before) and fitted(after) == after.film
    assert all(a.end_s < b.start_s for a, b in pairwise(said))
    assert {after.film.shots[index].kind for index in overruns_s(after, said)} <= {"clip"}


def test_sounds_keep_their_place_against_the_picture():
    film = film_of("approach", "flight", "summary")
    voice = Sound(path="voice.wav", role="voice", start_s=film.start_s(2), length_s=3)
    music = Sound(path="music.wav", length_s=film.duration_s)
    longer = fitted(scene_of(film.but(sounds=[voice, music])))
    assert longer.start_s(2) > film.start_s(2) + 1
    assert (longer.sounds[0].start_s, longer.sounds[0].length_s) == (pytest.approx(longer.start_s(2)), 3)
    assert (longer.sounds[1].start_s, longer.sounds[1].length_s) == (0, pytest.approx(longer.duration_s))


def test_a_witness_keeps_to_real_time():
    film = film_of("witness")
    scenes = [scene_of(film), scene_of(fitted(scene_of(film)))]
    assert scenes[1].film.duration_s > film.duration_s + 1
    assert scenes[1].state_at(3).event_time_s == pytest.approx(scenes[0].state_at(3).event_time_s)


def test_words_run_on_through_a_split():
    whole = fitted(scene_of(film_of("approach", "flight")))
    approach, flight = whole.shots
    halves = [flight.but(trim_s=(0, flight.length_s - 2)), flight.but(trim_s=(2, 0), speech=Speech(text=""))]
    split = scene_of(Film(shots=[approach, *halves]))
    assert words(split.film) == [*words(whole), ""]
    assert fitted(split) == split.film and not overruns_s(split, schedule(split))


def test_nothing_is_said_over_a_cameras_picture_that_privacy_leaves_out():
    shots = [media_shot(Media(figure=name)).but(speech=Speech(text="Look.")) for name in ("speed", "footage-1")]
    assert words(Film(shots=shots)) == ["Look.", "Look."]
    assert words(with_audience(Film(shots=shots), stations="rounded")) == ["Look.", ""]
