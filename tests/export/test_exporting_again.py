"""A second export draws only what has changed, and is the film that a first export would be."""

import base64
import io
import shutil
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from PIL import Image

from studio.errors import InputError
from studio.export import workers
from studio.export.film import writing
from studio.export.film.delivery import Delivery
from studio.export.film.spans import keys_of, spans_of
from studio.scene import edits
from studio.scene.cut import cut_scene, frame_numbers
from studio.scene.director import SHOTS, direct
from studio.scene.film import Caption, Film, Logo, Timing
from studio.scene.story.house_style import Font, HouseStyle
from studio.scene.story.media import Media, Photo
from studio.scene.story.sound import Sound
from studio.scene.story.wording import Wording

DELIVERY = Delivery((320, 180), fps=4)


@pytest.fixture
def project(winchcombe, winchcombe_solution):
    return winchcombe.but(film=direct(winchcombe_solution))


def png(colour):
    Image.new("RGB", (8, 8), colour).save(data := io.BytesIO(), "PNG")
    return base64.b64encode(data.getvalue()).decode()


def keyed(project, delivery=DELIVERY):
    scene = cut_scene(project, delivery.size)[0]
    spans = spans_of(scene, frame_numbers(scene, delivery.fps, None, None), delivery.fps, 250)
    return scene, keys_of(scene, spans, delivery, "h264")


def shots_drawn_again(before, after):
    (_, old), (scene, new) = keyed(before), keyed(after)
    changed = [span for span, key in new.items() if key not in old.values()]
    return [scene.film.shots[scene.film.locate(span.start / DELIVERY.fps)[0]].kind for span in changed]


def test_each_change_touches_only_its_own_parts(project, tmp_path):
    film = project.film

    def after(film):
        return shots_drawn_again(project, project.but(film=film))

    assert after(film.but(sounds=(Sound(path=str(tmp_path / "a.wav")),))) == []
    assert set(shots_drawn_again(project, project.but(title="Another"))) == {"approach", "summary"}
    assert after(edits.with_caption(film, 3, 0, heading="Whence")) == ["orbit", "summary", "summary"]  # its dissolve
    assert after(edits.with_look(film, wording=Wording(own_credits="With thanks"))) == ["summary", "summary"]
    branded = [project.but(film=edits.with_look(film, logo=Logo(png_base64=png(colour)))) for colour in ("red", "tan")]
    assert len(shots_drawn_again(*branded)) == len(keyed(project)[1])
    assert after(edits.retime(film, 0, 9.5)) == ["approach", "approach"]
    assert len(after(edits.with_look(film, theme="light"))) == len(keyed(project)[1])
    assert not {*keyed(project)[1].values()} & {*keyed(project, Delivery((640, 360), fps=4))[1].values()}


def test_a_file_that_is_written_again_changes_its_parts(project, tmp_path):
    (path := tmp_path / "stone.png").write_bytes(base64.b64decode(png("red")))
    shot = SHOTS["photo"].but(media=Media(photo=Photo(path=str(path))))
    project = project.but(film=project.film.but(shots=(project.film.shots[0], shot)))
    before = keyed(project)[1]
    path.write_bytes(base64.b64decode(png("tan")) + b" ")
    assert [key == before[span] for span, key in keyed(project)[1].items()] == [True, True, False]


@pytest.mark.thorough
def test_parts_with_one_key_have_the_same_frames(project, renderer):
    """A long title takes room from the labels even after it has gone."""
    film, frames, shared = project.film.but(shots=project.film.shots[:2]), {}, 0
    early = edits.with_caption(film, 1, 0, heading="{title}", y=0.5, timing=Timing(end=0.3))
    for version in (film, early, edits.retime(film, 0, 5)):
        for title in (None, "A", "A title that is so long that it runs over the towns " * 2):
            scene, keys = keyed(project.but(film=version, title=title), delivery := Delivery((320, 180), fps=2))
            for span, key in keys.items():
                drawn = [renderer.draw(scene.state_at(n / delivery.fps), delivery.size) for n in span[::3]]
                shared += key in frames
                assert np.array_equal(frames.setdefault(key, drawn), drawn)
    assert shared > 5


@pytest.fixture
def cards(winchcombe, monkeypatch, tmp_path):
    monkeypatch.setenv("FIREBALL_STUDIO_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("FIREBALL_STUDIO_FILM_CACHE_MB", "50")
    shots = (
        SHOTS["card"].but(length_s=5, transition="cut", captions=(Caption(heading=words),))
        for words in ("One", "{title}")
    )
    film = Film(shots=(SHOTS["orbit"].but(length_s=2), *shots))
    return winchcombe.but(film=film)


def export(project, path):
    done = []
    assert writing.write_film(cut_scene(project, DELIVERY.size)[0], path, DELIVERY, lambda n, _: done.append(n)) == []
    return len(done), path.read_bytes()


def test_a_second_export_is_the_same_file_as_a_fresh_one(cards, tmp_path, monkeypatch):
    drawn, first = export(cards, tmp_path / "a.mp4")
    assert drawn == 48 and export(cards, tmp_path / "b.mp4") == (1, first)
    drawn, again = export(cards.but(title="Another"), tmp_path / "a.mp4")
    assert drawn <= 40 and again != first
    monkeypatch.setenv("FIREBALL_STUDIO_FILM_CACHE_MB", "0")
    assert export(cards.but(title="Another"), tmp_path / "c.mp4") == (48, again)
    assert not list((tmp_path / "cache").glob("*/*/*.part")) and not list((tmp_path / "cache/drawn").iterdir())


def test_missing_files_are_named_before_anything_is_drawn(cards, tmp_path):
    sounds = tuple(Sound(path=str(tmp_path / name)) for name in ("song.mp3", "voice.wav"))
    with pytest.raises(InputError, match=r"song\.mp3.*missing, and so is .*voice\.wav.*Locate"):
        export(cards.but(film=cards.film.but(sounds=sounds)), tmp_path / "a.mp4")
    assert not (tmp_path / "a.mp4").exists()


def test_a_figure_leaves_room_for_a_caption_that_has_gone(project):
    def keys(text):
        caption = Caption(heading="Light", text=text, timing=Timing(end=0.4, fade_out_s=0.3))
        shot = SHOTS["figure"].but(media=Media(figure="light"), captions=(caption,))
        return {*keyed(project.but(film=Film(shots=(shot,))))[1].values()}

    assert len(short := keys("One line")) == 2 and not short & keys("One line\nand two\nand three")


def test_a_font_that_is_installed_after_the_warning_replaces_the_boxes(project, monkeypatch):
    from studio.render.type import system_fonts

    def keys(installed):
        monkeypatch.setattr(system_fonts, "installed_files", lambda: installed)
        monkeypatch.setattr(system_fonts, "_fonts_with", {})
        system_fonts.fallback_for.cache_clear()
        return list(keyed(project.but(title="نيزك"))[1].values())

    usual = system_fonts.installed_files()
    boxes, letters = keys([]), keys(usual)
    assert boxes[0] != letters[0] and set(boxes) & set(letters)


@pytest.mark.parametrize("damaged", ["part", "shrunk"])
def test_a_kept_part_that_is_damaged_is_drawn_again(cards, tmp_path, damaged):
    cards = cards.but(film=Film(shots=cards.film.shots[1:]))
    first = export(cards, tmp_path / "a.mp4")[1]
    file = next((tmp_path / "cache/drawn").glob(f"*/{damaged}"))
    file.write_bytes(file.read_bytes()[:200])
    assert export(cards, tmp_path / "b.mp4") == (20, first)
    assert export(cards, tmp_path / "c.mp4") == (1, first)


def test_a_worker_that_lacks_the_house_font_does_not_draw_in_another(cards, tmp_path):
    font = Path(shutil.copy(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf"), tmp_path))
    film = edits.with_look(Film(shots=cards.film.shots[1:]), house=HouseStyle(font=Font(path=str(font))))

    def elsewhere(tasks):
        font.unlink()
        return enumerate(map(workers._attempt, tasks))

    with pytest.raises(InputError, match=r"DejaVuSans\.ttf.*worker.*same path"):
        writing.write_film(cut_scene(cards.but(film=film))[0], tmp_path / "a.mp4", DELIVERY, pool=elsewhere)
