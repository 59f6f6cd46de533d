from dataclasses import replace

import numpy as np
import pytest
from media_files import BLUE, GREEN, RED, WHITE, corners, number_in, quarters, write_clip, write_photo
from PIL import Image

from studio.errors import InputError
from studio.export.stills.writing import write_still
from studio.render.dome import draw_dome
from studio.render.large_still import draw_large
from studio.render.layout.whole_frame import lay_out
from studio.render.media.full_frame import require_readable
from studio.scene.director import SHOTS
from studio.scene.film import Caption, Film, Look, Timing
from studio.scene.media_edits import media_shot, new_caption_y
from studio.scene.scene import Scene
from studio.scene.story.media import Clip, Framing, Inset, Media, Photo

SIZE = (320, 180)
COLOURS = np.array([RED, GREEN, BLUE, WHITE])


@pytest.fixture
def film_of(winchcombe_scene):
    def make(*shots, is_draft=False, **look):
        return Scene(winchcombe_scene.stage, Film(shots=shots, look=Look(**look)), 16 / 9, is_draft=is_draft)

    return make


def photo_of(path, pixels=None, fit="auto", **settings):
    return Media(photo=Photo(path=str(write_photo(path, pixels)), **settings), fit=fit)


def test_a_slow_pan_glides_by_fractions_of_a_pixel(tmp_path, renderer, film_of):
    y, x = np.mgrid[:900, :1600]
    spot = (255 * np.exp(-((x - 799.5) ** 2 + (y - 449.5) ** 2) / 300)).astype(np.uint8)
    media = photo_of(tmp_path / "a.png", spot, start=Framing(x=0.495, zoom=1.2), end=Framing(x=0.505, zoom=1.2))
    scene, at = film_of(media_shot(media)), np.linspace(0.3, 0.7, 9)
    columns = np.array([renderer.draw(scene.state_at(5 * part), SIZE)[..., 0].sum(axis=0) for part in at], float)
    middles = columns @ np.arange(320) / columns.sum(axis=1)
    assert middles == pytest.approx(159.5 + 3.84 * (0.5 - at**2 * (3 - 2 * at)), abs=0.04)


def test_fine_detail_is_sharp_in_a_large_still_and_does_not_shimmer_in_a_small_frame(tmp_path, renderer, film_of):
    stripes = np.tile(np.repeat(np.uint8([0, 255]), 2), (900, 400))
    state = film_of(media_shot(photo_of(tmp_path / "a.png", stripes))).state_at(0)
    assert np.array_equal(draw_large(renderer, state, (1600, 900), 1)[..., 0], stripes)
    assert renderer.draw(state, (160, 90))[..., 0].std() < 10


def test_an_upright_picture_is_whole_over_its_own_blur_and_keeps_its_colours_on_paper(tmp_path, renderer, film_of):
    media = photo_of(tmp_path / "a.png", quarters(60, 90))
    frame = renderer.draw(film_of(media_shot(media), theme="light").state_at(0), SIZE)
    assert (corners(frame[:, 100:220]) == COLOURS).all() and (frame[..., 3] == 255).all()
    assert frame[10, 10, :3] == pytest.approx(0.45 * np.array(RED), abs=3)
    filled = renderer.draw(film_of(media_shot(media.but(fit="fill"))).state_at(0), SIZE)
    assert (corners(filled) == COLOURS).all()


def test_a_dark_drawing_on_nothing_gets_a_pale_ground(tmp_path, renderer, film_of):
    drawing = np.zeros((90, 160, 4), np.uint8)
    drawing[30:60, 60:100, 3] = 255
    frame = renderer.draw(film_of(media_shot(photo_of(tmp_path / "a.png", drawing))).state_at(0), SIZE)
    assert frame[90, 160, :3].max() == 0 and frame[10, 10, :3].min() > 230


@pytest.mark.parametrize("level, colour", [(255, "#ffffff"), (0, "#000000")])
def test_a_caption_reads_over_a_picture_of_its_own_colour(tmp_path, renderer, film_of, level, colour):
    shot = media_shot(photo_of(tmp_path / "a.png", np.full((90, 160), level, np.uint8)))
    state = film_of(shot.but(captions=(Caption(heading="Found", colour=colour),))).state_at(2)
    frame, (_, top, right, foot) = renderer.draw(state, SIZE), lay_out(state, SIZE).boxes()["caption:0"]
    behind = ((frame[int(top) : int(foot), int(right) + 2, 0] / 255 + 0.055) / 1.055) ** 2.4
    contrast = (level / 255 + 0.05) / (behind + 0.05)
    assert np.maximum(contrast, 1 / contrast).min() > 4.5
    assert (frame[:, int(right) + 8 :, 0] == level).all() and (frame[int(foot) + 8 :, :, 0] == level).all()


@pytest.mark.parametrize("size, type_size", [((540, 960), 1.5), ((960, 540), 1)])
def test_a_new_caption_is_a_lower_third_that_keeps_clear_of_the_edges_and_the_credit(
    tmp_path, film_of, size, type_size
):
    shot = media_shot(photo_of(tmp_path / "a.png", credit="A museum"))
    y = new_caption_y(Film(aspect=(size[0] // 60, size[1] // 60), shots=(shot,)), shot)
    caption = Caption(heading="Found", text="on a driveway, the next morning, " * 3, y=y)
    boxes = lay_out(film_of(shot.but(captions=(caption,)), type_size=type_size).state_at(2), size).boxes()
    left, top, right, foot = boxes["caption:0"]
    assert 0.5 * size[1] < top < foot < boxes["media_credit"][1] < boxes["media_credit"][3] < 0.95 * size[1]
    assert 0.049 * size[0] < left < right < 0.95 * size[0]


def test_a_clip_plays_from_its_in_point_and_trim_and_holds_its_last_frame(tmp_path, renderer, film_of):
    clip = Media(clip=Clip(path=str(write_clip(tmp_path / "a.mp4")), in_s=0.4))
    inset = Inset(media=clip.but(clip=clip.clip.but(in_s=0.08)), x=0.6, y=0, size=0.8, timing=Timing(start=0.25))
    scene = film_of(media_shot(clip, 4).but(trim_s=(0.2, 0), insets=(inset,)))
    assert [number_in(renderer.draw(scene.state_at(at), SIZE)) for at in (0, 1, 0.2, 3.5)] == [15, 40, 20, 49]
    left, top, right, foot = lay_out(scene.state_at(1), SIZE).boxes()["inset:0"]
    assert (left, top) == (192, 0) and number_in(renderer.draw(scene.state_at(1), SIZE)[top:foot, left:right]) == 7


def test_a_film_gives_the_frames_that_are_drawn_alone_and_flat_ones_need_no_canvas(
    tmp_path, renderer, film_of, monkeypatch
):
    clip = Media(clip=Clip(path=str(write_clip(tmp_path / "a.mp4"))))
    orbit = SHOTS["orbit"].but(length_s=1, transition="dissolve", insets=(Inset(media=clip),))
    scene = film_of(media_shot(photo_of(tmp_path / "a.png"), 1), orbit, media_shot(clip, 1))
    states = [scene.state_at(at) for at in (0.5, 1.2, 1.7, 2.2, 2.9)]
    frames = list(renderer.draw_each(states, SIZE))
    assert all(np.array_equal(a, renderer.draw(b, SIZE)) for a, b in zip(frames[::-1], states[::-1], strict=True))
    assert 40 < frames[1][170, 310, 0] < 200
    monkeypatch.setattr(renderer, "canvas", None)
    assert np.array_equal(next(renderer.draw_each(states[:1], SIZE)), frames[0])
    dome = draw_dome(renderer, states[0], 200)
    assert corners(dome[130:180, 65:135]) == pytest.approx(COLOURS, abs=3) and dome[50, 100, :3].max() == 0


def test_labels_keep_clear_of_an_inset_even_before_it_shows(tmp_path, film_of):
    def labels(*insets):
        state = film_of(SHOTS["flight"].but(insets=insets)).state_at(5)
        boxes = [label.placed.box for label in lay_out(state, (960, 540)).labels]
        return [box for box in boxes if box[2] > 480 and box[0] < 790 and box[3] > 270 and box[1] < 475]

    inset = Inset(media=photo_of(tmp_path / "a.png"), x=0.5, y=0.5, size=1.2, timing=Timing(start=0.9))
    assert labels() and not labels(inset)


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_an_inset_hides_no_notice(tmp_path, renderer, film_of, theme):
    inset = Inset(media=photo_of(tmp_path / "a.png", np.zeros((90, 160), np.uint8)), size=5, timing=Timing())
    state = replace(
        film_of(SHOTS["card"].but(captions=(), insets=(inset,)), theme=theme).state_at(1), notices=("Made up",)
    )
    left, top, right, foot = map(int, lay_out(state, (640, 360)).boxes()["notes"])
    frame = renderer.draw(state, (640, 360))
    assert frame[180, 320, 0] == 0 and frame[top:foot, left:right, 0].max() > 100


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_a_cards_notice_reads_as_well_over_a_pale_inset_as_on_the_card(tmp_path, renderer, film_of, theme):
    pale = photo_of(tmp_path / "a.png", np.full((90, 160, 3), (255, 215, 150), np.uint8))
    bare, covered = (
        replace(film_of(SHOTS["card"].but(captions=(), insets=insets), theme=theme).state_at(1), notices=("Made up",))
        for insets in ((), (Inset(media=pale, size=5, timing=Timing()),))
    )
    left, top, right, foot = map(int, lay_out(bare, (640, 360)).boxes()["notes"])
    without, frame = (renderer.draw(state, (640, 360)) for state in (bare, covered))
    assert np.array_equal(frame[top:foot, left:right], without[top:foot, left:right])
    assert frame[top, left - 20, :3].tolist() == [255, 215, 150]


@pytest.mark.parametrize("size, type_size", [((540, 960), 1.5), ((960, 540), 2), ((960, 540), 1)])
def test_a_pictures_credit_hides_no_notice(tmp_path, film_of, size, type_size):
    shot = media_shot(photo_of(tmp_path / "a.png", credit="© The trustees of a museum with a long name. " * 6))
    boxes = lay_out(replace(film_of(shot, type_size=type_size).state_at(1), notices=("Made up",)), size).boxes()
    assert boxes["notes"][3] <= boxes["media_credit"][1]


def test_a_credit_is_on_the_picture_even_without_text_and_in_a_stills_metadata(tmp_path, renderer, film_of):
    plain = photo_of(tmp_path / "a.png")
    credited = plain.but(photo=plain.photo.but(credit="© <The> Museum"))
    for shot_of in (media_shot, lambda media: SHOTS["card"].but(insets=(Inset(media=media),))):
        without, scene = (film_of(shot_of(media), text=False) for media in (plain, credited))
        write_still(renderer, scene, scene.state_at(2), tmp_path / "still.png", SIZE)
        with Image.open(tmp_path / "still.png") as still:
            assert 20 < (np.asarray(still) != renderer.draw(without.state_at(2), SIZE)[..., :3]).any(axis=2).sum() < 900
            assert still.info["XML:com.adobe.xmp"].count("Photographs: © &lt;The&gt; Museum.") == 2


@pytest.mark.parametrize("is_inset", [False, True])
@pytest.mark.parametrize("content", [None, b"\xff\xd8\xff and no more"])
def test_bad_media_give_the_editor_a_placeholder_and_stop_an_export(tmp_path, renderer, film_of, is_inset, content):
    def shot_of(name):
        if content:
            (tmp_path / name).write_bytes(content)
        media = Media(photo=Photo(path=str(tmp_path / name)))
        return SHOTS["card"].but(insets=(Inset(media=media),)) if is_inset else media_shot(media)

    one, other = (renderer.draw(film_of(shot_of(name), is_draft=True).state_at(2), SIZE) for name in ("a.jpg", "b.jpg"))
    assert (one != other).any()
    scene = film_of(shot_of("stone.jpg"))
    for export in (
        lambda: write_still(renderer, scene, scene.state_at(2), tmp_path / "still.png", SIZE),
        lambda: require_readable(scene.film.shots),
    ):
        with pytest.raises(InputError, match=r"stone\.jpg: .*(missing|damaged)"):
            export()
    assert not (tmp_path / "still.png").exists()
