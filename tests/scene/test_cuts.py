"""Several cuts in one project, and the leaving out of shots that have nothing to show."""

import pytest
from watching import stated

import studio
from studio.errors import InputError
from studio.export.kit.writing import DRAFT, _films_wanted
from studio.scene import cuts, edits
from studio.scene.cut import cut_scene, left_out
from studio.scene.director import SHOTS, direct
from studio.scene.film import Film, Logo
from studio.scene.project import Project
from studio.scene.scene import Scene
from studio.scene.shots.card import CLOSING_CARD
from studio.scene.staging import stage_for
from studio.scene.story.marks import MarkCue
from studio.scene.story.media import Inset, Media, Photo
from studio.scene.story.sound import Sound


@pytest.fixture
def project(winchcombe, winchcombe_solution):
    film = direct(winchcombe_solution)
    return cuts.with_cut(winchcombe.but(film=film), "Español", edits.with_audience(film, language="es"))


def test_the_short_cut_is_fifteen_upright_seconds_of_large_type(project):
    scene, size = cut_scene(studio.configure(project, cut="short", language="fr"))
    assert size == (1080, 1920) and scene.film.duration_s == pytest.approx(15)
    assert scene.film.look.type_size > 1.2 and scene.film.look.audience.language == "fr"
    assert scene.state_at(1).opacity["path"] and scene.state_at(14.9).opacity["credits"]
    with pytest.raises(InputError, match=r"no cut called 'long'.*Español, Short"):
        studio.configure(project, cut="long")


def test_cuts_share_their_branding_and_privacy_but_not_their_language(project):
    film = edits.with_look(project.cuts[0].film, logo=Logo(png_base64="x"))
    project = cuts.with_film(project, "Español", edits.with_audience(film, stations="hidden"))
    look = project.film.look
    assert (look.logo, look.audience.stations, look.audience.language) == (Logo(png_base64="x"), "hidden", "en")
    assert studio.configure(project, units="imperial").cuts[0].film.look.audience.units == "imperial"


def test_the_kit_makes_every_cut(project):
    project = cuts.with_cut(project, "español", project.film.but(aspect=(1, 1)))
    sizes = {
        name: delivery.size for name, (*_, delivery) in _films_wanted(project, DRAFT, None).items() if "cut" in name
    }
    assert sizes == {"cut-1-español.mp4": (480, 270), "cut-2-español_2.mp4": (270, 270), "cut-3-short.mp4": (270, 480)}


def test_a_fall_shot_without_dark_flight_shows_no_fireball(winchcombe):
    film = Film(shots=(SHOTS["approach"], SHOTS["fall"], SHOTS["summary"]))
    state = Scene(stage_for(winchcombe.event), film, 16 / 9).state_at(10)
    assert not any(state.opacity.values()) and state.captions[0].heading == "Dark flight is not switched on"
    project = winchcombe.but(film=film)
    assert [shot.kind for shot in cut_scene(project)[0].film.shots] == ["approach", "summary"]
    (warning,) = left_out(project)
    assert warning.startswith("The fall shot is left out. Dark flight is not switched on. Add --dark-flight")
    with pytest.raises(InputError, match=r"No shot of the film has anything to show\. Dark flight"):
        cut_scene(project.but(film=Film(shots=(SHOTS["fall"],))))


def test_sounds_keep_to_their_pictures_when_a_shot_is_left_out(winchcombe):
    spans = {"under": (0, None), "within": (8, 5), "across": (17.5, 4), "after": (20, 2)}
    sounds = tuple(Sound(path=name, start_s=start, length_s=length) for name, (start, length) in spans.items())
    project = winchcombe.but(film=Film(shots=(SHOTS["approach"], SHOTS["fall"], SHOTS["summary"]), sounds=sounds))

    def heard(**options):
        return {s.path: (s.start_s, s.in_s, s.length_s) for s in cut_scene(project, **options)[0].film.sounds}

    assert heard() == {"under": (0, 0, None), "across": (7.5, 1, 3), "after": (9, 0, 2)}
    assert heard(shot="summary") == {"under": (0, 18.5, None), "across": (0, 1, 3), "after": (1.5, 0, 2)}


def test_the_short_cut_takes_the_first_photograph_and_keeps_hidden_marks_hidden(winchcombe):
    film = studio.configure(winchcombe, pins=["Winchcombe"]).film
    hidden = (MarkCue(mark=film.look.marks[0].id),)
    photos = [SHOTS["photo"].but(media=Media(photo=Photo(path=name))) for name in ("stone.jpg", "crowd.jpg")]
    film = film.but(shots=(SHOTS["flight"].but(mark_cues=hidden), *photos, CLOSING_CARD))
    flight, photo, summary, card = (short := cuts.chosen(winchcombe.but(film=film), "short").film).shots
    assert short.duration_s == pytest.approx(15) and card.captions == CLOSING_CARD.captions
    assert photo.media == photos[0].media and flight.mark_cues == summary.mark_cues == hidden


def test_an_inset_that_has_nothing_to_show_is_named():
    flight = SHOTS["flight"].but(insets=(Inset(media=Media(figure="light")),))
    (warning,) = left_out(Project(event=stated(), film=Film(shots=(flight,))))
    assert warning.startswith("An inset is left out. This event has no sightings")
