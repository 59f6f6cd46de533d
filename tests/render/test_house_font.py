import os
import shutil
from dataclasses import replace

import numpy as np
import pytest
from fonts import ADVANCE_EM, block_font, write_font
from hypothesis import given, settings
from hypothesis import strategies as st

from studio.cache import cache_folder
from studio.errors import InputError
from studio.render.figures.drawing import figure_bytes, figure_pixels
from studio.render.layout.whole_frame import lay_out
from studio.render.type.house_font import check_fonts, house_font
from studio.render.type.sprites import Style, text_sprite, text_width
from studio.scene import edits
from studio.scene.film import Look
from studio.scene.scene import Scene
from studio.scene.story.house_style import Font, HouseStyle


def style_of(house, face="Inter-Regular"):
    return Style(face, 100, "#ffffff", font=house_font(house, face))


def ink(text, house, face="Inter-Regular"):
    return text_sprite(text, style_of(house, face)).pixels[..., 0] > 127


def stem_px(house, face="Inter-Regular"):
    return ink("o", house, face).any(axis=0).sum()


@pytest.fixture
def house(tmp_path):
    return HouseStyle(font=Font(path=write_font(tmp_path / "blocks.ttf")))


def test_otf_and_a_face_of_a_collection_are_drawn(tmp_path):
    otf = write_font(tmp_path / "a.otf", block_font(300, is_cff=True))
    both = write_font(tmp_path / "b.ttc", block_font(100), block_font(500, weight=700))
    assert stem_px(HouseStyle(font=Font(path=otf))) == 30
    paired = HouseStyle(font=Font(path=both), bold_font=Font(path=both, index=1))
    assert (stem_px(paired), stem_px(paired, "InterDisplay-SemiBold")) == (10, 50)


def test_a_variable_font_is_drawn_at_a_regular_and_a_bold_weight(tmp_path):
    house = HouseStyle(font=Font(path=write_font(tmp_path / "v.ttf", block_font(50, is_variable=True))))
    assert (stem_px(house), stem_px(house, "Inter-SemiBold")) == (20, 30)
    shaped = ink("oا", house)
    assert shaped[:, : np.argmax(shaped.any(axis=0)) + 40].any(axis=0).sum() == pytest.approx(20, abs=1)


@pytest.mark.parametrize("other", ["Ж", "東"])
def test_letters_that_it_lacks_come_from_inter_or_the_system(house, other, caplog):
    alone = text_width(other, style_of(HouseStyle()))
    assert text_width(f"ii{other}", style_of(house)) == pytest.approx(200 * ADVANCE_EM + alone, abs=1.5)
    assert ink(other, house).sum() == pytest.approx(ink(other, HouseStyle()).sum(), rel=0.1)
    assert not caplog.records


def test_tall_letters_are_not_clipped(tmp_path):
    house = HouseStyle(font=Font(path=write_font(tmp_path / "tall.ttf", block_font(height=1700))))
    assert ink("o", house).any(axis=1).sum() == pytest.approx(170, abs=2)


def test_a_font_that_is_replaced_or_whose_copy_is_cleared_is_read_again(house):
    assert stem_px(house) == 20
    write_font(house.font.path, block_font(400))
    os.utime(house.font.path, (1, 1))
    assert stem_px(house) == 40
    shutil.rmtree(cache_folder() / "fonts")
    assert text_width("new", replace(style_of(house), size_px=50)) == 105


def test_all_the_type_of_one_scene_is_in_its_font_and_none_of_another(winchcombe_scene, house):
    plain = winchcombe_scene
    own = Scene(plain.stage, edits.with_look(plain.film, house=house), 16 / 9)

    def sprites(scene, shot):
        pieces = lay_out(scene.shot_state(shot, 0.7), (640, 360)).pieces
        return {(piece.key.partition(":")[0], piece.sprite.pixels.tobytes()) for piece in pieces}

    kinds = set()
    for shot in (plain.film.shots[1], plain.film.shots[-1]):
        before, styled = sprites(plain, shot), sprites(own, shot)
        assert not before & styled
        assert sprites(plain, shot) == before
        kinds |= {kind for kind, _ in styled}
    assert kinds >= {"caption", "label", "readouts", "figures", "credits", "notes"}


def test_figures_are_in_the_house_font_and_the_next_is_not(winchcombe_scene, house):
    def pixels(look):
        return figure_pixels("lag", winchcombe_scene.stage, look, (320, 180), 60)[0]

    before, styled = pixels(Look()), pixels(Look(house=house))
    assert not np.array_equal(before, styled)
    assert np.array_equal(before, pixels(Look()))
    assert b"Blocks" in figure_bytes("lag", winchcombe_scene.stage, Look(house=house), "pdf")


@pytest.mark.parametrize("fault", ["missing", "text", "cut off", "folder", "no such face"])
def test_a_bad_font_is_inter_in_a_frame_and_an_error_in_the_check(tmp_path, fault):
    path = tmp_path / "bad.ttf"
    if fault == "text":
        path.write_text("not a font")
    elif fault == "folder":
        path.mkdir()
    elif fault != "missing":
        write_font(path, block_font(), block_font())
        path.write_bytes(path.read_bytes()[: 900 if fault == "cut off" else None])
    house = HouseStyle(font=Font(path=str(path), index=7 * (fault == "no such face")))
    assert house_font(house, "Inter-Regular") is None
    with pytest.raises(InputError, match=r"bad\.ttf: .*(missing|damaged)"):
        check_fonts(house)


def test_a_font_whose_glyphs_are_too_large_to_draw_is_refused(tmp_path):
    with pytest.raises(InputError, match="damaged"):
        check_fonts(HouseStyle(font=Font(path=write_font(tmp_path / "f.ttf", block_font(height=30_000)))))


def test_a_missing_bold_leaves_headings_in_the_regular(house):
    assert stem_px(house.but(bold_font=Font(path="gone.ttf")), "Inter-SemiBold") == 20


@settings(max_examples=40)
@given(changes=st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 255)), min_size=1, max_size=40))
def test_a_font_with_any_damage_is_drawn_or_refused(tmp_path_factory, changes):
    path = tmp_path_factory.mktemp("font") / "f.ttf"
    write_font(path, block_font(letters="ab1 "))
    data = bytearray(path.read_bytes())
    for place, byte in changes:
        data[int(place * len(data))] = byte
    path.write_bytes(data)
    style = style_of(HouseStyle(font=Font(path=str(path))))
    for text in ("ab 1", "ab é"):
        assert text_sprite(text, style).pixels.ndim == 3
