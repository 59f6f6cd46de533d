from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from studio.formats import typed_marks
from studio.render.layout.label_boxes import gaps
from studio.render.layout.whole_frame import lay_out
from studio.scene import edits
from studio.scene.film import Timing
from studio.scene.marks.edits import add_mark, with_mark_timing
from studio.scene.marks.sketch import sketch_of
from studio.scene.scene import Scene
from studio.scene.story.marks import Find, GroundPoint, Mark, PathPoint

SIZE, GREEN = (320, 180), "#00ff00"
TOWN, SEA = GroundPoint(lat_deg=51.95, lon_deg=-1.97), GroundPoint(lat_deg=51.7, lon_deg=-3.3)


def state_with(scene, *marks, shot=1, at=0.85):
    film = scene.film
    for mark in marks:
        film = add_mark(film, mark)
        film = with_mark_timing(film, shot, film.look.marks[-1], Timing())
    return Scene(scene.stage, film, 16 / 9).shot_state(film.shots[shot], at)


def green(frame):
    return np.argwhere(frame[..., 1].astype(int) - frame[..., [0, 2]].max(axis=2) > 110)[:, ::-1]


@pytest.mark.parametrize(
    "mark",
    [
        Mark(kind="pin", at=TOWN),
        Mark(kind="note", at=PathPoint(part=0.3)),
        Mark(kind="arrow", at=TOWN),
        Mark(kind="arrow", start=SEA, at=PathPoint(part=0.2)),
        Mark(kind="distance", start=SEA, at=TOWN),
        Mark(kind="finds", finds=(Find(lat_deg=51.95, lon_deg=-1.97, mass_kg=1),)),
    ],
    ids=lambda mark: mark.kind,
)
def test_each_mark_is_drawn_where_it_lies(renderer, winchcombe_scene, mark):
    state = state_with(winchcombe_scene, mark := mark.but(colour=GREEN, size=3))
    drawn, sketch = green(renderer.draw(state, SIZE)), sketch_of(mark, state, SIZE)
    assert len(drawn) > 20
    for end in sketch.pixels[[0, -1]]:
        assert np.hypot(*(drawn - end).T).min() < 9


def test_a_mark_and_its_label_hide_behind_the_earth(renderer, winchcombe_scene):
    for lat_deg, lon_deg, shows in ((40, -4, True), (-45, 170, False)):
        pin = Mark(kind="pin", text="Far", at=GroundPoint(lat_deg=lat_deg, lon_deg=lon_deg), colour=GREEN, size=2)
        state = state_with(winchcombe_scene, pin, shot=0, at=0.1)
        assert bool(len(green(renderer.draw(state, SIZE)))) == ("mark:0" in lay_out(state, SIZE).boxes()) == shows


PINS = st.builds(
    Mark,
    kind=st.sampled_from(["pin", "arrow"]),
    text=st.sampled_from(["Here", "A long label " * 6]),
    at=st.builds(GroundPoint, lat_deg=st.floats(51.3, 53), lon_deg=st.floats(-4, -1)),
    offset=st.none() | st.tuples(st.floats(-1500, 1500), st.floats(-1500, 1500)),
)


@settings(max_examples=15)
@given(st.lists(PINS, min_size=1, max_size=6), st.sampled_from([1, 4]))
def test_the_label_of_a_mark_in_view_is_whole_in_the_frame_and_touches_nothing(winchcombe_scene, marks, shot):
    state, size = state_with(winchcombe_scene, *marks, shot=shot), (640, 360)
    layout = lay_out(state, size)
    boxes, opacity = layout.boxes(), {piece.key: piece.opacity for piece in layout.pieces}
    for index, mark in enumerate(state.look.marks):
        assert opacity.get(f"mark:{index}", 0) == sketch_of(mark, state, size).shown
    for key in (key for key in boxes if key.startswith("mark:")):
        assert min(*boxes[key][:2], *np.subtract(size, boxes[key][2:])) > 0
    for one, other in combinations(boxes, 2):
        assert "mark:" not in one + other or gaps(np.array(boxes[one]), np.array(boxes[other])) > 0


def test_a_town_is_not_named_twice_and_a_film_without_text_has_no_label(winchcombe_scene):
    def texts(film):
        state = Scene(winchcombe_scene.stage, film, 16 / 9).shot_state(film.shots[4], 0.8)
        return [(label.placed.key[:5], label.text) for label in lay_out(state, (640, 360)).labels]

    film = typed_marks.with_pin(winchcombe_scene.film, "Winchcombe", winchcombe_scene.stage)
    assert ("label", "Winchcombe") in texts(winchcombe_scene.film)
    assert [key for key, text in texts(film) if text == "Winchcombe"] == ["mark:"]
    assert not texts(edits.with_look(film, text=False))


def test_two_thousand_finds_have_one_label_from_afar(winchcombe_scene):
    places = np.random.default_rng(0).normal((51.94, -2.0), 0.02, (2000, 2))
    finds = Mark(kind="finds", finds=[Find(lat_deg=lat, lon_deg=lon, mass_kg=0.001) for lat, lon in places.tolist()])
    labels = lay_out(state_with(winchcombe_scene, finds), (640, 360)).labels
    assert [label.text for label in labels if label.placed.key.startswith(("mark", "label:find"))] == [
        "2,000 finds, 2 kg in all"
    ]


def test_a_label_gives_way_to_key_figures_that_fill_a_phones_frame(winchcombe_scene):
    def labels(type_size, size):
        film = edits.with_look(winchcombe_scene.film, type_size=type_size)
        scene = Scene(winchcombe_scene.stage, film, 16 / 9)
        return lay_out(
            state_with(scene, Mark(kind="pin", at=TOWN, text="Found here"), shot=len(film.shots) - 1), size
        ).boxes()

    assert "mark:0" in labels(1, (640, 360))
    assert not [key for key in labels(1.5, (360, 640)) if key.startswith(("mark:", "label:"))]
