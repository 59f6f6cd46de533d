import base64
import io
from dataclasses import replace

import numpy as np
import pytest
from media_files import write_photo
from PIL import Image

from studio.render.contrast import contrast
from studio.render.layout.whole_frame import lay_out
from studio.scene.branding import logo_of
from studio.scene.director import SHOTS
from studio.scene.film import Film, Logo, Look
from studio.scene.media_edits import media_shot
from studio.scene.scene import Scene
from studio.scene.shots.card import CLOSING_CARD, TITLE_CARD
from studio.scene.story.house_style import Card, HouseStyle
from studio.scene.story.media import Media, Photo

SIZE = (320, 180)


def bar(level, inked=40):
    """A wide logo, of which only the left part is inked."""
    pixels = np.full((20, 80, 4), (level, level, level, 255), np.uint8)
    pixels[:, inked:] = 0
    Image.fromarray(pixels).save(data := io.BytesIO(), "PNG")
    return base64.b64encode(data.getvalue()).decode()


@pytest.fixture
def state_of(winchcombe_scene):
    return lambda shot, **look: Scene(winchcombe_scene.stage, Film(shots=(shot,), look=Look(**look)), 16 / 9).state_at(
        1
    )


@pytest.mark.parametrize("level", [0, 255])
def test_a_logo_shows_over_a_picture_of_its_own_colour_unless_the_shot_hides_it(tmp_path, renderer, state_of, level):
    path = write_photo(tmp_path / "a.png", np.full((90, 160), level, np.uint8))
    shot, logo = media_shot(Media(photo=Photo(path=str(path)))), logo_of(bar(level), None)
    _, top, right, _ = map(int, lay_out(state := state_of(shot, logo=logo), SIZE).boxes()["logo"])
    beside = renderer.draw(state, SIZE)[top + 5, right - 5, :3]
    assert contrast("#" + beside.tobytes().hex(), "#" + bytes([level] * 3).hex()) > 7
    assert (renderer.draw(state_of(shot.but(has_corner_logo=False), logo=logo), SIZE)[..., :3] == level).all()


@pytest.mark.parametrize("size", [(1000, 500), (500, 1000)])
def test_a_new_logo_keeps_the_margin_of_the_type_and_a_saved_one_its_place(state_of, size):
    logos = logo_of(bar(255), None), logo_of(bar(0), Logo(png_base64=bar(255)))
    rights = [lay_out(state_of(SHOTS["orbit"], logo=logo), size).boxes()["logo"][2] / size[0] for logo in logos]
    assert rights == pytest.approx([0.95, 0.98])


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_a_logo_hides_no_notice(renderer, state_of, theme):
    bare, covered = (
        replace(state_of(SHOTS["orbit"].but(captions=()), logo=logo, theme=theme), notices=("Made up",))
        for logo in (None, Logo(png_base64=bar(128, 80), x=1, y=1, height=0.3))
    )
    notice = next(piece for piece in lay_out(bare, SIZE).pieces if piece.key == "notes")
    left, top, right, foot = map(int, notice.box)
    without, frame = (renderer.draw(state, SIZE) for state in (bare, covered))
    assert np.array_equal(frame[top:foot, left:right], without[top:foot, left:right])
    assert frame[top - 25, left, 0] == 128


def test_cards_do_not_repeat_a_name_that_the_logo_says(state_of):
    house, logo = HouseStyle(organisation="Us", contact="a.example", logo_has_name=True), logo_of(bar(255), None)

    def words(card, logo):
        return {
            part for shown in state_of(card, house=house, logo=logo).captions for part in (shown.heading, shown.text)
        }

    assert "Us" not in words(TITLE_CARD, logo) and words(CLOSING_CARD, logo) == {"", "a.example"}
    assert "Us" in words(TITLE_CARD, None) & words(CLOSING_CARD.but(card=Card(has_logo=False)), logo)
