from dataclasses import replace
from itertools import combinations

import pytest

from studio.render.layout.lines import overlap
from studio.render.layout.whole_frame import lay_out
from studio.scene.director import shot_for
from studio.scene.film import Audience, Caption, Cue, Film, Look
from studio.scene.scene import Scene
from studio.scene.shots.card import CLOSING_CARD, TITLE_CARD
from studio.scene.story.house_style import HouseStyle

TALL, WIDE, SQUARE = (360, 640), (640, 360), (400, 400)
HOUSE = HouseStyle(organisation="Cotswold Space Centre", contact="cotswold-space.example/winchcombe-fireball")


@pytest.fixture
def state_of(winchcombe_scene):
    stage = winchcombe_scene.stage

    def state(shot, size, **look):
        shot = shot_for(shot, stage.solution) if isinstance(shot, str) else shot
        return Scene(stage, Film(shots=(shot,), look=Look(**look)), size[0] / size[1]).shot_state(shot, 0.7)

    return state


def assert_sound(state, size, room):
    boxes = lay_out(state, size).boxes()
    for key, (left, top, right, bottom) in boxes.items():
        assert 0 <= left < right <= size[0], key
        assert room[0] * size[1] <= top < bottom <= room[1] * size[1], key
    assert not [(a, b) for a, b in combinations(boxes, 2) if overlap(boxes[a], boxes[b])]
    return boxes


@pytest.mark.parametrize("kind", ["approach", "flight", "stations", "orbit", "summary", "radiant"])
def test_type_for_a_phone_is_apart_and_clear_of_its_apps(state_of, kind):
    state = state_of(kind, TALL, type_size=1.5, audience=Audience(language="de"))
    state = replace(state, notices=("Die Stimme ist synthetisch",), map_credit="© A map maker")
    assert {"caption:0", "notes", "map_credit"} <= set(assert_sound(state, TALL, (0.1, 0.83)))


@pytest.mark.parametrize(
    ("size", "type_size"), [(TALL, 1), (TALL, 1.5), (TALL, 2), (WIDE, 1), (WIDE, 2), (SQUARE, 1.5)]
)
def test_cards_and_the_summary_fit_any_frame(state_of, size, type_size):
    room = (0.1, 0.83) if size == TALL and type_size > 1 else (0, 1)
    for shot, key in ((TITLE_CARD, "caption:1"), (CLOSING_CARD, "credits"), ("summary", "figures")):
        assert key in assert_sound(state_of(shot, size, type_size=type_size, house=HOUSE), size, room)


def test_charts_and_a_second_caption_make_room(state_of, winchcombe_solution):
    shot = shot_for("flight", winchcombe_solution)
    more = Caption(heading="Found on a driveway", text="The first in thirty years", y=0.2)
    shot = shot.but(cues=(*shot.cues, Cue(layer="charts"), Cue(layer="scale")), captions=(*shot.captions, more))
    assert {"charts", "scale", "caption:1"} <= set(assert_sound(state_of(shot, TALL, type_size=1.5), TALL, (0.1, 0.83)))


@pytest.mark.parametrize(
    ("kind", "key", "least"),
    [
        ("flight", "caption", 1.5),
        ("stations", "label:station", 1.5),
        ("flight", "notes", 1.5),
        ("flight", "readouts", 1.15),
        ("summary", "figures", 1.15),
        ("summary", "credits", 1.1),
    ],
)
def test_each_kind_of_type_grows_as_far_as_it_has_room(state_of, kind, key, least):
    def height(type_size):
        pieces = lay_out(state_of(kind, TALL, type_size=type_size), TALL).pieces
        return max(piece.sprite.height for piece in pieces if piece.key.startswith(key))

    assert least - 1e-6 <= height(1.5) / height(1) <= 1.5 + 1e-6
