"""The one line on a frame, the credits that hold the rest, and type that stays readable."""

from dataclasses import replace

import numpy as np
import pytest
from tidiness import assert_tidy
from watching import SQUARE, TALL, WIDE, scene_with, stated

from studio.export.film.subtitles import vtt
from studio.maps.choice import Maps
from studio.render.ink import Ink
from studio.render.layout.backing import back_the_panels, draw_backing
from studio.render.layout.whole_frame import lay_out
from studio.render.opengl.canvas import Shapes
from studio.scene.cut import still_state
from studio.scene.descriptions import picture_caption
from studio.scene.edits import with_look
from studio.scene.scene import Scene
from studio.scene.witness import witness_subject

FALL = stated(end_speed_km_s=4, peak_height_km=35, peak_absolute_magnitude=-17).but(dark_flight=True)
EVERY_SHOT = ["approach", "flight", "chase", "witness", "fall", "orbit", "summary"]
KEYED = "https://tiles.example/{z}/{x}/{y}.png?key=SECRET"


@pytest.mark.thorough
def test_a_frame_has_one_line_and_the_credits_have_the_rest():
    scene = scene_with(FALL, EVERY_SHOT)
    notes = {shot.kind: scene.bare_state(shot, 0.5).notes for shot in scene.film.shots}
    assert [len(lines) for lines in notes.values()] == [1, 1, 1, 1, 1, 1, 0]
    assert notes["fall"] == (
        "The fall line is an estimate, without wind · Fine ground texture is illustrative",
    ) and notes["witness"] == ("A reconstruction · Real time",)
    for words in ("published magnitude", "Trail, lamps", "finest terrain", "coarse elevation", "Masses assume"):
        assert words in scene.credit_lines[-1]


def test_the_fall_counts_plain_minutes_and_its_labels_stand_on_plates():
    scene = scene_with(FALL, ["fall"])
    state = scene.shot_state(scene.film.shots[0], 0.92)
    (elapsed,), labels = state.readouts, lay_out(state, (960, 540)).labels
    assert float(elapsed.value) == pytest.approx((state.event_time_s - state.stage.path.duration_s) / 60, abs=0.05)
    assert labels
    for sprite in (label.placed.sprite for label in labels):
        assert sprite.pixels[sprite.margin :, sprite.margin :, 3][: int(sprite.height), : int(sprite.width)].min() > 190


def test_a_still_and_the_subtitles_say_it_all_without_a_summary():
    scene = scene_with(FALL, ["fall"])
    for text in (picture_caption(scene, scene.film.shots[0]), vtt(scene).decode()):
        assert "Masses assume" in text and "the finest terrain are illustrations." in text and "skyline" not in text


@pytest.mark.thorough
@pytest.mark.parametrize("size", [WIDE, SQUARE, TALL])
@pytest.mark.parametrize("language", ["en", "es", "ca", "fr", "de"])
def test_the_longest_credits_fit_and_are_legible(language, size):
    event = FALL.but(maps=Maps(imagery=KEYED, night_lights=KEYED), simulated=True)
    scene = scene_with(event, EVERY_SHOT, size, language=language)
    state = scene.state_at(scene.film.duration_s - 1)
    assert_tidy(state, size)
    lines = [piece for piece in lay_out(state, size).panels if piece.key == "credits"]
    assert lines[0].sprite.height >= 1.2 * 14 and lines[0].y > 0.74 * size[1]


def test_a_map_is_credited_without_its_address_and_on_the_picture_if_it_must_be():
    plain = scene_with(stated().but(maps=Maps(imagery=KEYED)), ["flight", "orbit"])
    assert "Imagery: tiles.example." in plain.credit_lines[1] and "SECRET" not in " ".join(plain.credit_lines)
    assert "map_credit" not in lay_out(plain.state_at(5), WIDE).boxes()
    owned = scene_with(stated().but(maps=Maps(imagery=KEYED, imagery_credit="© Someone " * 18)), ["flight", "orbit"])
    scene = Scene(owned.stage, plain.film, 9 / 16)
    assert_tidy(scene.state_at(5), TALL)
    bare = Scene(owned.stage, with_look(plain.film, text=False), 9 / 16)
    assert [set(lay_out(bare.state_at(seconds), TALL).boxes()) for seconds in (5, 15)] == [{"map_credit"}, set()]


def test_no_compass_letter_comes_near_the_read_outs_as_a_witness_turns():
    scene, lowest = scene_with(stated(), ["witness"], witness=witness_subject(45.9, 6.1), language="de"), 0
    start = scene.state_at(4)
    view = scene.view(start.shot, 0.5)
    for elevation_deg in np.linspace(-24, -8, 17):
        for turn_deg in range(0, 45, 15):
            turned = replace(view, azimuth_deg=turn_deg, elevation_deg=elevation_deg)
            boxes = lay_out(replace(start, camera=scene.subjects.rigs["earth"].camera(turned)), WIDE).boxes()
            left, top, right, foot = boxes["readouts"]
            for box in (box for key, box in boxes.items() if key.startswith("label:compass")):
                assert max(left - box[2], box[0] - right, top - box[3], box[1] - foot) >= 10
                lowest = max(lowest, box[3] - top)
    assert lowest > 0  # letters did pass at the read-outs' height


@pytest.mark.thorough
@pytest.mark.parametrize("size", [(640, 360), (360, 640)])
def test_captions_and_read_outs_would_be_readable_over_pure_white_ground(renderer, size):
    """White type needs a ground no lighter than 118 for the contrast of 4.5 that WCAG 2 asks of text."""
    state = still_state(scene_with(FALL, ["fall"], size))
    ink = Ink(state.camera, size)
    ink.flat_sheet(np.array([[(0, 0), (1, 0)], [(0, 1), (1, 1)]]) * size, np.ones(3), 1.0)
    draw_backing(ink, state)
    frame, boxes = renderer.canvas.draw(size, Shapes([], ink.triangles())), lay_out(state, size).boxes()
    back_the_panels(frame, state)
    assert frame[size[1] // 2, size[0] // 2, :3].min() == 255
    for key in ("caption:0", "readouts", "notes"):
        left, top, right, foot = map(round, boxes[key])
        assert frame[top:foot, left:right, :3].max() <= 118, key
