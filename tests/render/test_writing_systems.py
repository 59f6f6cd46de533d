"""Scripts that Inter lacks, in frames and figures. These need the Noto fonts that scripts/bootstrap installs."""

import os
import subprocess
import sys

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import studio
from studio.assets import asset_path
from studio.render.figures.drawing import figure_bytes, figure_pixels
from studio.render.layout.panels import lay_out_panels
from studio.render.type.sprites import Style, text_sprite, text_width, wrap
from studio.scene.cut import cut_scene, still_time_s
from studio.scene.film import Caption

STYLE = Style("Inter-Regular", 40, "#ffffff")
CAIRO, TOKYO = "مرصد القاهرة", "東京天文台"


@pytest.fixture(scope="module")
def names_csv(shared_data):
    return shared_data / "cases" / "tables" / "names.csv"


@pytest.fixture(scope="module")
def scene(names_csv):
    return cut_scene(studio.load(names_csv), None, "stations")[0]


@pytest.fixture
def renamed(names_csv, tmp_path):
    def scene_with(old, new):
        path = tmp_path / "names.csv"
        path.write_text(names_csv.read_text("utf-8").replace(old, new), "utf-8")
        return cut_scene(studio.load(path), None, "stations")[0]

    return scene_with


def ink(text, style=STYLE):
    return text_sprite(text, style).pixels[..., 0]


def blots(text, style=STYLE):
    """The left, top, width and height of each connected piece of ink, from left to right, in the text's own box."""
    margin = text_sprite(text, style).margin
    boxes = cv2.connectedComponentsWithStats((ink(text, style) > 100).astype(np.uint8))[2][1:, :4]
    return sorted((left - margin, top - margin, width, height) for left, top, width, height in boxes.tolist())


def in_new_process(code, **environment):
    run = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", code], env=os.environ | environment, capture_output=True, encoding="utf-8"
    )
    assert run.returncode == 0, run.stderr
    return run


@pytest.mark.parametrize("name", [CAIRO, TOKYO])
def test_a_name_is_spelt_out_in_frames_and_figures(scene, renamed, renderer, name, caplog):
    """A row of boxes would look the same with two letters exchanged."""
    pair = scene, renamed(name, name[0] + name[2] + name[1] + name[3:])
    frames = [renderer.draw(each.state_at(still_time_s(each, None)), (640, 360)) for each in pair]
    figures = [figure_pixels("lag", each.stage, each.state_at(0).look, (600, 300), 100)[0] for each in pair]
    assert not np.array_equal(*frames)
    assert not np.array_equal(*figures)
    assert not caplog.records


@pytest.mark.parametrize("kind", ["svg", "pdf"])
def test_vector_figures_carry_the_letters(scene, kind):
    """A PDF has Arabic as bare outlines, because as text its letters would be misplaced."""
    data = figure_bytes("lag", scene.stage, scene.state_at(0).look, kind)
    assert (b"Arabic" in data) == (kind == "svg")
    assert b"CJK" in data
    assert b"LastResort" not in data


@pytest.mark.parametrize("word", ["ירושלים", "दिल्ली", "กรุงเทพ", "서울", "ኢትዮጵያ", "தமிழ்"])
def test_other_scripts_are_drawn(word, caplog):
    assert not np.array_equal(ink(word[0]), ink(word[1]))
    assert ink(word).any()
    assert not caplog.records


@pytest.mark.parametrize("tracking", [0, 0.2])
def test_arabic_letters_join(tracking):
    assert len(blots("محمد", Style("Inter-Regular", 40, "#ffffff", tracking))) == 1


@pytest.mark.parametrize(
    ("text", "order"), [("اد", "دا"), ("HH اد", "HHدا"), ("اد H", "Hدا"), ("H اد H", "HداH"), ("ا H د", "دHا")]
)
def test_each_script_runs_in_its_own_direction(text, order):
    """Alef is thin, dal is low, and H is neither."""
    seen = ["ا" if width < 8 else "د" if height < 23 else "H" for _, _, width, height in blots(text)]
    assert "".join(seen) == order


@pytest.mark.parametrize("size_px", [14, 20.5, 40, 133])
def test_a_mixed_line_stands_on_inters_baseline(size_px):
    style = Style("Inter-Regular", size_px, "#ffffff")
    (alone,), (latin, alef) = blots("H", style), blots("H ا", style)
    assert latin[1::2] == alone[1::2]
    assert latin[0] == pytest.approx(alone[0], abs=1)
    assert alef[2] < latin[2] / 3
    assert alef[1] + alef[3] == pytest.approx(latin[1] + latin[3], abs=1)


def test_deep_letters_and_their_shadow_are_not_clipped():
    style = Style("Inter-Regular", 120, "#ffffff")
    alpha = text_sprite("བསྒྲུབས", style).pixels[..., 3]
    assert max(top + height for _, top, _, height in blots("བསྒྲུབས", style)) > 1.25 * style.height
    assert not alpha[[0, -1]].any()
    assert not alpha[:, [0, -1]].any()


def test_width_is_measured_in_the_font_that_draws():
    assert text_width(TOKYO, STYLE) == pytest.approx(5 * STYLE.size_px, abs=0.5)


@pytest.mark.parametrize("text", ["HHHHHH ا H", "سسسسسسسس H ا"])
def test_a_wrapped_line_keeps_its_paragraphs_direction(text):
    """Either second line, taken alone, would have its alef on the right."""
    _, second = wrap(text, STYLE, text_width(text.split()[0], STYLE) + 1)
    alef, latin = blots(second)
    assert alef[2] < latin[2] / 3


@pytest.mark.parametrize(
    ("text", "never_first"), [("火球は、東京で。観測、された。", "、。"), ("किताबोंकीदुकानें", "िाोंीुे")]
)
def test_a_line_does_not_start_with_a_stop_or_a_vowel_sign(text, never_first):
    for width in range(110, 200, 10):
        lines = wrap(text, STYLE, width)
        assert "".join(lines) == text
        assert len(lines) > 1
        assert not any(line[0] in never_first for line in lines)


def test_a_letter_in_no_font_is_warned_of_once(renamed, caplog):
    scene = renamed(TOKYO, "Tokyo \U0010ffe0")
    for kind in ("png", "svg", "pdf"):
        figure_bytes("lag", scene.stage, scene.state_at(0).look, kind)
    assert len(caplog.records) == 1
    for text in ("Tokyo \U0010ffe0", "\U0010ffe0\U0010ffe1", "\U0010ffe1"):
        assert ink(text).any()
    first, second = caplog.records
    assert (first.name, first.levelname) == ("studio", "WARNING")
    assert "has U+10FFE0, so" in first.message
    assert "has U+10FFE1, so" in second.message


def test_without_system_fonts_the_warning_says_what_to_install(tmp_path):
    code = f"from studio.render.type.sprites import *; text_sprite({f'{CAIRO} {TOKYO} ก'!r}, {STYLE!r})"
    run = in_new_process(code, MPL_IGNORE_SYSTEM_FONTS="1", MPLCONFIGDIR=str(tmp_path))
    (warning,) = (line for line in run.stderr.splitlines() if "No installed font" in line)
    assert "has 東 U+6771, 京 U+4EAC" in warning
    assert "apt-get install fonts-noto-cjk fonts-noto-core" in warning

    # matplotlib has now saved a list without those fonts, as it has for a user who then installs them.
    assert "No installed font" not in in_new_process(code, MPLCONFIGDIR=str(tmp_path)).stderr


def test_a_damaged_font_is_passed_over(tmp_path):
    (tmp_path / "fonts").mkdir()
    (tmp_path / "fonts" / "damaged.ttf").write_bytes(b"not a font")
    code = f"from studio.render.type.sprites import *; print(round(text_width({TOKYO!r}, {STYLE!r})))"
    assert in_new_process(code, XDG_DATA_HOME=str(tmp_path)).stdout.split() == ["200"]


@pytest.mark.parametrize("text", ["Fécamp\u202f; 13.5° ± 0.2′", "Москва Αθήνα", "Fe\u0301camp"])
def test_what_inter_has_is_drawn_by_pillow_as_it_is(text):
    sprite = text_sprite(text, STYLE)
    expected = Image.new("L", sprite.pixels.shape[1::-1])
    font = ImageFont.truetype(asset_path("fonts/Inter-Regular.otf"), 40)
    ImageDraw.Draw(expected).text((sprite.margin, sprite.margin + 39), text, 255, font, anchor="ls")
    assert np.array_equal(ink(text), expected)


def test_what_inter_has_loads_no_other_fonts():
    drawing = f"text_sprite('é 13° Москва', {STYLE!r})"
    code = f"import sys; from studio.render.type.sprites import *; {drawing}; print(*sys.modules)"
    assert "matplotlib" not in in_new_process(code).stdout.split()


@pytest.mark.parametrize(
    ("text", "edge"), [("שלום עולם גדול\nשלום", 2), ("مرصد القاهرة\nمرصد", 2), ("東京天文台\n東京", 0)]
)
def test_a_paragraph_is_flush_with_the_side_that_it_is_read_from(scene, text, edge):
    shot = scene.film.shots[0].but(captions=(Caption(heading=text.split()[0], text=text),))
    lines = [piece for piece in lay_out_panels(scene.shot_state(shot, 0.5), (640, 360)) if piece.key == "caption:0"]
    assert len(lines) == 3
    assert np.ptp([line.box[edge] for line in lines]) <= 1 < np.ptp([line.box[2 - edge] for line in lines])


def test_a_thai_line_does_not_part_a_vowel_from_its_consonant():
    text = "ลูกไฟเหนือประเทศไทยและทะเลอันดามัน"
    for width in range(110, 260, 10):
        lines = wrap(text, STYLE, width)
        assert "".join(lines) == text
        assert not any(line[0] in "ะา" or line[-1] in "เแไ" for line in lines)
