from events import body, seen

from studio.scene import edits, media_edits
from studio.scene.descriptions import picture_caption
from studio.scene.director import direct
from studio.scene.key_figures import typed_warnings
from studio.scene.scene import Scene
from studio.scene.staging import stage_for
from studio.scene.story.media import Clip, Media, Photo
from studio.scene.story.wording import FigureEdit, Wording


def worded(scene, **wording):
    return Scene(scene.stage, edits.with_look(scene.film, wording=Wording(**wording)), 16 / 9)


def test_figures_are_hidden_reworded_and_added_and_the_rest_stay_live(winchcombe_scene):
    changes = (
        FigureEdit(key="slope", hidden=True),
        FigureEdit(key="speed", label="Faster than any bullet"),
        FigureEdit(key="own-1", value="602", unit="g", label="Recovered"),
    )
    scene = worded(winchcombe_scene, figures=changes)
    figures = scene.state_at(scene.film.duration_s).figures
    assert [figure.key for figure in figures] == ["speed", "duration", "begin", "end", "orbit", "own-1"]
    assert (figures[0].label, figures[-1].amount) == ("Faster than any bullet", "602 g")
    assert figures[0].amount == winchcombe_scene.key_figures[0].amount
    in_miles = Scene(scene.stage, edits.with_audience(scene.film, units="imperial"), 16 / 9).key_figures[0]
    assert in_miles.unit == "miles/s" and in_miles.label == "Faster than any bullet"
    assert scene.credit_lines == winchcombe_scene.credit_lines
    assert typed_warnings(scene.words.key_figures, scene.film.look.wording) == []


def test_a_typed_value_is_owned_up_to_and_does_not_reach_another_event(winchcombe_scene):
    changes = (FigureEdit(key="speed", value="99"), FigureEdit(key="end", hidden=True, label="Over Winchcombe"))
    scene = worded(winchcombe_scene, figures=changes, source_credit="UKFAll", own_credits="The museum")
    wording = scene.film.look.wording
    assert "entered by the film’s makers" in scene.credit_lines[-1]
    assert typed_warnings(scene.words.key_figures, wording) == [
        f"The key figure “99 km/s” was typed. The solution gives {scene.placeholders['speed']}."
    ]
    assert wording.for_another_event() == Wording(
        own_credits="The museum", figures=(FigureEdit(key="end", hidden=True),)
    )


def test_the_credits_that_must_stay_outlast_any_wording(winchcombe_scene):
    scene = worded(winchcombe_scene, source_credit="", own_credits="Filmed on {date}")
    assert scene.credit_lines == ("Filmed on 28 February 2021", *winchcombe_scene.credit_lines[1:])
    stage = stage_for(seen(body(51.6, -3.0), frames_per_s=10).but(simulated=True))
    simulated = worded(Scene(stage, direct(stage.solution), 16 / 9), source_credit="Our cameras")
    assert simulated.credit_lines[0] == "Our cameras" and "Simulated" in simulated.credit_lines[-1]


def test_media_credits_join_the_films_once_each(winchcombe_scene):
    photo = media_edits.media_shot(Media(photo=Photo(path="a.jpg", credit="© The museum.")))
    film = edits.insert_shot(winchcombe_scene.film, 1, photo)
    film = media_edits.add_inset(film, 0, photo.media)
    film = media_edits.add_inset(film, 0, Media(clip=Clip(path="a.mp4", credit="A {date} doorbell")))
    scene = Scene(winchcombe_scene.stage, film, 16 / 9)
    assert scene.credit_lines[1] == "Photographs: © The museum. Video: A {date} doorbell."
    caption = picture_caption(scene, photo)
    assert caption.endswith("A photograph. Photographs: © The museum.") and "reconstruction" not in caption
