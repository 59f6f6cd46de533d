import re

import numpy as np
import pytest
from events import body, seen
from matplotlib.figure import Figure
from matplotlib.text import Text
from witnesses import witnessed

import studio
from studio.errors import InputError
from studio.render.media import figure_words, figures
from studio.scene.director import SHOTS
from studio.scene.film import Audience, Film, LayerStyle, Look
from studio.scene.media_edits import media_shot
from studio.scene.scene import Scene
from studio.scene.shown_media import FILM_FIGURES, offered_figures
from studio.scene.staging import stage_for
from studio.scene.story.house_style import HouseStyle
from studio.scene.story.media import Inset, Media
from studio.scene.words import FIGURE_TITLES


def state_of(stage, shot, **look):
    return Scene(stage, Film(shots=(shot,), look=Look(**look)), 16 / 9).state_at(2)


@pytest.fixture
def words_on(renderer, monkeypatch):
    """Draw a figure's shot, and give the figure's texts."""
    drawn, draw = [], Figure.draw
    monkeypatch.setattr(Figure, "draw", lambda figure, to: (draw(figure, to), drawn.append(figure))[0])

    def words(stage, name, size=(320, 180), **audience):
        figures._drawn.cache_clear()
        renderer.draw(state_of(stage, media_shot(Media(figure=name)), audience=Audience(**audience)), size)
        return {text.get_text() for text in drawn[-1].findobj(Text)}

    return words


def test_a_figure_speaks_the_films_language_and_hides_what_it_hides(winchcombe_scene, words_on):
    stage = winchcombe_scene.stage
    assert {"Cardiff", "Speed (km/s)"} <= words_on(stage, "speed")
    veiled = words_on(stage, "speed", (180, 320), language="de", stations="hidden")
    assert "#1" in veiled and not any("Cardiff" in text or "GBWL01" in text for text in veiled)
    assert any(re.fullmatch(r"α \d+,\d[,;] β 0,\d+", text) for text in veiled)


def test_a_light_curve_has_plain_words_and_the_house_colours(winchcombe_scene, renderer, words_on):
    stage, house = winchcombe_scene.stage, HouseStyle(card_colour="#10282e", accent_colour="#ff80ff")
    assert {"Absolute magnitude · brighter →", "Cardiff (relative brightness)"} <= words_on(stage, "light")
    frame = renderer.draw(state_of(stage, media_shot(Media(figure="light")), house=house), (640, 360))[..., :3]
    assert frame[-1, -1].tobytes().hex() == "10282e"
    assert (np.abs(frame - np.array([255, 128, 255])).max(axis=2) < 30).sum() > 200


def test_a_figure_turns_over_with_the_light_theme(winchcombe_scene, renderer):
    shot = media_shot(Media(figure="braking"))
    dark, light = (
        renderer.draw(state_of(winchcombe_scene.stage, shot, theme=t), (320, 180)) for t in ("dark", "light")
    )
    assert np.median(dark[..., :3]) < 20 and np.median(light[..., :3]) > 235 and dark[50:, :, 0].max() > 150


def test_a_figure_that_the_event_lacks_stops_a_shot_and_is_left_out_as_an_inset(winchcombe_scene, renderer):
    stage, lacking = winchcombe_scene.stage, Media(figure="footage-1")
    assert set(offered_figures(stage)) == set(FILM_FIGURES) == set(FIGURE_TITLES)
    with pytest.raises(InputError, match="no figure called"):
        renderer.draw(state_of(stage, media_shot(lacking)), (320, 180))
    cards = (SHOTS["card"].but(insets=insets) for insets in ((), (Inset(media=lacking),)))
    assert np.array_equal(*(renderer.draw(state_of(stage, card), (320, 180)) for card in cards))


def test_a_figure_owns_up_to_an_assumed_path_wherever_the_path_itself_does_not(shared_data):
    stage = stage_for(studio.load(shared_data / "solved" / "cneos.csv", time="2013-02-15T03:20:26").event)
    figure, notice = Media(figure="path"), ("The ends of the path are assumed",)
    flight = SHOTS["flight"].but(insets=(Inset(media=figure),))
    assert state_of(stage, media_shot(figure)).notices == notice and not state_of(stage, flight).notices
    assert state_of(stage, flight, layers=(LayerStyle(layer="path", visible=False),)).notices == notice


@pytest.mark.thorough
def test_every_word_on_every_figure_can_be_translated(winchcombe_scene, filmed, words_on):
    def marked(phrase, **values):
        return "…"

    marked.digits = str
    with_footage = stage_for(filmed.event)
    cases = [*((winchcombe_scene.stage, name) for name in FILM_FIGURES), (with_footage, "footage-1")]
    for stage, name in cases:
        texts = words_on(stage, name) - set(stage.station_names.values())
        left = {
            text for text in (figure_words.in_language(text, marked) for text in texts) if re.search(r"\w{3} ", text)
        }
        assert {text for text in left if not re.fullmatch(r"\d+ km|ln\(.*", text)} == set(), name
    with pytest.raises(InputError, match="would give its place away"):
        words_on(with_footage, "footage-1", stations="rounded")


@pytest.mark.thorough
def test_the_figures_of_reports_and_of_one_camera_speak_the_films_language(words_on):
    reported, filmed = stage_for(witnessed(body())), stage_for(seen(body(), places=[(150, 130)]))
    for stage, name in ((reported, "witnesses"), (reported, "witness-misses"), (filmed, "track")):
        english, french = (words_on(stage, name, language=language) for language in ("en", "fr"))
        phrases = {text for text in english if re.search(r"[a-z]{4}\S* \S", text)} - {
            *(town.name for town in stage.towns),
            *stage.station_names.values(),
        }
        assert phrases and not phrases & french, name


def test_one_cameras_figures_name_their_crosses(words_on):
    event = seen(body(), places=[(150, 130)])
    (sighting,) = event.sightings
    astray = np.array(sighting.altitude_deg) + 2.0 * (np.arange(len(sighting.time_s)) == 9)
    sighting = sighting.but(altitude_deg=astray.tolist(), brightness_kind="flux", brightness=(5.0,) * len(astray))
    for name in ("track", "brightness"):
        assert "Off the track: not fitted" in words_on(stage_for(event.but(sightings=[sighting])), name)
