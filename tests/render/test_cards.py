import base64
import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from studio.errors import InputError
from studio.render.contrast import contrast
from studio.render.layout.whole_frame import lay_out
from studio.render.palette import inks_of, layer_hex
from studio.render.paper_theme import before_paper, onto_paper
from studio.scene import edits
from studio.scene.branding import styled_like, with_title_card
from studio.scene.film import Caption, Film, Logo, Look
from studio.scene.scene import Scene
from studio.scene.shots.card import CLOSING_CARD, TITLE_CARD
from studio.scene.story.house_style import Card, Font, HouseStyle
from studio.scene.story.wording import Wording

SIZE = (640, 360)
colours = st.binary(min_size=3, max_size=3).map(lambda levels: f"#{levels.hex()}")


def green_logo():
    Image.new("RGB", (40, 40), "#00ff00").save(data := io.BytesIO(), "PNG")
    return Logo(png_base64=base64.b64encode(data.getvalue()).decode())


def on_paper(colour):
    onto_paper(pixel := np.array([[[*bytes.fromhex(colour[1:]), 255]]], np.uint8))
    return f"#{pixel[0, 0, :3].tobytes().hex()}"


@pytest.fixture
def state_of(winchcombe_scene):
    def state(shot, **look):
        return Scene(winchcombe_scene.stage, Film(shots=(shot,), look=Look(**look)), 16 / 9).state_at(1)

    return state


def test_contrast_is_wcags():
    assert contrast("#000000", "#ffffff") == pytest.approx(21)
    assert contrast("#767676", "#ffffff") == pytest.approx(4.54, abs=0.01)


@given(colours)
def test_a_colour_comes_through_the_light_theme(colour):
    levels = (np.array(list(bytes.fromhex(each[1:]))) for each in (colour, on_paper(before_paper(colour))))
    assert np.abs(np.subtract(*levels)).max() <= 1


@given(colours, st.none() | colours, st.sampled_from(["dark", "light"]))
def test_type_is_legible_on_any_card(ground, text, theme):
    inks = inks_of(Look(theme=theme, house=HouseStyle(card_colour=ground, text_colour=text)), TITLE_CARD)
    seen = on_paper if theme == "light" else str
    assert min(contrast(seen(inks.text), ground), contrast(seen(inks.soft), ground)) > (2.9 if text else 4.4)
    assert contrast(seen(inks.notice), ground) > 4.4


def test_the_house_colours_reach_a_scene_unless_a_layer_has_its_own(winchcombe_scene):
    film = edits.with_look(winchcombe_scene.film, house=HouseStyle(text_colour="#ffe9c0", accent_colour="#001040"))
    assert layer_hex(film.look, "readouts") == "#ffe9c0"
    assert contrast(layer_hex(film.look, "charts"), "#000000") > 7
    assert layer_hex(film.look, "marks") == layer_hex(film.look, "charts")
    assert layer_hex(edits.with_layer(film, "readouts", colour="#123456").look, "readouts") == "#123456"


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_a_card_has_the_house_colours_and_a_large_logo_in_its_middle(state_of, renderer, theme):
    house = HouseStyle(card_colour="#003247", accent_colour="#ff00aa")
    frame = renderer.draw(state_of(CLOSING_CARD, house=house, logo=green_logo(), theme=theme), SIZE)[..., :3]

    def where(*levels):
        return np.nonzero(np.abs(frame - np.array(levels)).max(axis=2) <= 1)

    (logo_rows, logo_columns), (rule_rows, rule_columns) = where(0, 255, 0), where(255, 0, 170)
    assert len(where(0, 50, 71)[0]) > 0.85 * frame[..., 0].size
    assert (logo_columns.mean(), rule_columns.mean()) == pytest.approx((320, 320), abs=1.5)
    assert np.ptp(logo_columns) == np.ptp(logo_rows) > 2 * green_logo().height * SIZE[1]
    assert logo_rows.max() < rule_rows.min()


def test_a_centred_caption_is_placed_by_its_middle(state_of):
    caption = Caption(heading="A long heading", text="short", align="centre", x=0.3, y=0.6)
    layout = lay_out(state_of(TITLE_CARD.but(captions=(caption,)), logo=green_logo()), SIZE)
    left, top, right, bottom = layout.boxes()["caption:0"]
    assert ((left + right) / 2, (top + bottom) / 2) == pytest.approx((192, 216), abs=1)
    assert [piece.x + piece.sprite.width / 2 for piece in layout.pieces] == pytest.approx([192] * 4, abs=1.5)


def test_a_cards_parts_can_be_left_out_but_not_its_notices(state_of):
    bare = CLOSING_CARD.but(card=Card(has_logo=False, has_rule=False))
    assert len(lay_out(state_of(bare, logo=green_logo()), SIZE).pieces) == 1
    silent = replace(state_of(CLOSING_CARD, text=False, logo=green_logo()), notices=("The voice is synthetic",))
    assert set(lay_out(silent, SIZE).boxes()) == {"notes"}
    wordless = lay_out(state_of(TITLE_CARD.but(captions=()), logo=green_logo()), SIZE)
    assert [piece.sprite.is_picture for piece in wordless.pieces] == [True]


def test_the_closing_card_names_the_organisation_or_else_the_film(state_of):
    (named,) = state_of(CLOSING_CARD, house=HouseStyle(organisation="A {title} museum", contact="a.example")).captions
    assert (named.heading, named.text) == ("A {title} museum", "a.example")
    assert state_of(CLOSING_CARD).captions[0].heading == "The Winchcombe fireball"


def test_the_closing_credits_are_lines_of_like_lengths_within_the_safe_area(state_of):
    pieces = lay_out(state_of(CLOSING_CARD, wording=Wording(own_credits="By us")), (960, 540)).pieces
    own, *lines = (piece for piece in pieces if piece.key == "credits")
    widths = [line.sprite.width for line in lines]
    assert own.sprite.width < 50 and min(widths) > 0.85 * max(widths) and lines[-1].box[3] < 0.92 * 540


def test_a_title_card_takes_over_the_directors_title_unless_that_was_edited(winchcombe_scene):
    film = winchcombe_scene.film
    edited = edits.with_caption(film, 0, 0, text="My own words")
    assert film.shots[0].captions and not with_title_card(film).shots[1].captions
    assert with_title_card(edited).shots[1].captions == edited.shots[0].captions


def test_another_films_style_brings_nothing_else(winchcombe_scene):
    film, card = winchcombe_scene.film, CLOSING_CARD.but(length_s=9)
    look = Look(house=HouseStyle(font=Font(path="a.ttf"), organisation="Us"), logo=green_logo())
    model = Film(aspect=(1, 1), shots=(TITLE_CARD, card), look=look.but(theme="light", type_size=2))
    styled = styled_like(film, model)
    assert styled == film.but(shots=(*film.shots, card), look=look)
    assert styled_like(film.but(shots=(*film.shots, CLOSING_CARD)), model) == styled
    with pytest.raises(InputError, match="no house style"):
        styled_like(model, film)
