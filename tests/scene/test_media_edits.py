import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from studio.errors import InputError
from studio.scene import edits, media_edits
from studio.scene.director import SHOTS
from studio.scene.film import MOST_INSETS, Film, Timing
from studio.scene.photo_framing import window_at, window_of
from studio.scene.story.media import Clip, Framing, Media, Photo

CLIP = Media(clip=Clip(path="a.mp4"))
FILM = Film(shots=(SHOTS["flight"].but(length_s=10), media_edits.media_shot(CLIP, 8)))
parts, aspects = st.floats(0, 1), st.floats(0.2, 5)
framings = st.builds(Framing, x=parts, y=parts, zoom=st.floats(1, 8))


@given(framings, framings, parts, aspects, aspects)
def test_a_picture_that_fills_the_frame_never_leaves_a_gap_or_is_stretched(start, end, progress, picture, frame):
    left, top, width, height = window_at(Photo(path="a", start=start, end=end), progress, "fill", picture, frame)
    assert min(left, top) > -1e-9 and max(left + width, top + height) < 1 + 1e-9
    assert width * picture / height == pytest.approx(frame)


@given(parts, parts, aspects, aspects)
def test_a_whole_picture_is_all_on_show(x, y, picture, frame):
    left, top, width, height = window_of(Framing(x=x, y=y), "whole", picture, frame)
    assert max(left, top) < 1e-9 and min(left + width, top + height) > 1 - 1e-9
    assert min(width, height) == pytest.approx(1)


def test_the_zoom_is_even_and_an_upright_picture_is_shown_whole_in_a_wide_film():
    photo = Photo(path="a", end=Framing(zoom=4))
    assert np.allclose([window_at(photo, at, "auto", 1.5, 16 / 9).width for at in (0, 0.5, 1)], [1, 0.5, 0.25])
    assert window_of(Framing(), "auto", 3 / 4, 16 / 9).height == pytest.approx(1)


def test_in_and_out_points_follow_trims_and_set_the_length():
    trimmed = edits.trim_end(edits.trim_start(FILM, 1, 1.5), 1, 2)
    assert media_edits.clip_points_s(trimmed, 1, None) == pytest.approx((1.5, 6))
    film = media_edits.with_clip_points(trimmed, 1, None, 1, 3.5)
    assert media_edits.clip_points_s(film, 1, None) == pytest.approx((1, 3.5)) and film.duration_s == 12.5


@pytest.mark.parametrize("span, points_s", [((0.3, 0.7), (30, 34)), ((0.1, 0.4), (31, 34)), ((0, 0.2), (30, 32))])
def test_moving_an_inset_moves_its_clip_and_trimming_it_does_not(span, points_s):
    film = media_edits.add_inset(FILM, 0, Media(clip=Clip(path="a.mp4", in_s=30)), 4)
    moved = media_edits.with_inset_timing(film, 0, 0, Timing(start=span[0], end=span[1]))
    assert media_edits.clip_points_s(moved, 0, 0) == pytest.approx(points_s)


def test_insets_take_different_places_up_to_the_limit():
    film = FILM
    for _ in range(MOST_INSETS):
        film = media_edits.add_inset(film, 0, CLIP)
    assert len({(inset.x, inset.y) for inset in film.shots[0].insets}) == MOST_INSETS
    with pytest.raises(InputError, match="Delete one first"):
        media_edits.add_inset(film, 0, CLIP)


@pytest.mark.parametrize("parts", [{}, {"clip": CLIP.clip, "figure": "path"}])
def test_media_are_one_thing(parts):
    with pytest.raises(ValidationError, match="give one of"):
        Media(**parts)
