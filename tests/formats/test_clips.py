import threading
from fractions import Fraction
from http.server import BaseHTTPRequestHandler, HTTPServer

import av
import numpy as np
import pytest
from media_files import BLUE, GREEN, RED, WHITE, corners, number_in, quarters, write_clip

from studio.errors import InputError
from studio.formats.media.clips import Player, clip_facts
from studio.formats.media.opening import open_media
from studio.formats.media.stamp import stamp_of

OPEN_GOP = {"x264-params": "open-gop=1:scenecut=0"}


def player_of(path):
    return Player(clip_facts(stamp_of(path)))


def first_pixels(path):
    player = player_of(path)
    return player.pixels(0, player.facts.size)


@pytest.mark.parametrize(
    "name, codec, options",
    [
        ("a.mp4", "libx264", None),
        ("a.mp4", "libx264", OPEN_GOP),
        ("a.mkv", "libx264", OPEN_GOP),
        ("a.ts", "libx264", None),
        ("a.mov", "libx265", {"x265-params": "keyint=12:log-level=none:pools=none", "preset": "ultrafast"}),
        ("a.mpg", "mpeg2video", None),
        ("a.avi", "mpeg4", None),
        ("a.h264", "libx264", None),
    ],
)
def test_a_frame_that_is_jumped_to_is_the_one_that_is_played_up_to(tmp_path, name, codec, options):
    player = player_of(write_clip(tmp_path / name, 40, codec=codec, options=options))
    played = [player.pixels(player.facts.index_at(number / 25), (128, 72)) for number in range(40)]
    assert [number_in(pixels) for pixels in played] == list(range(40))
    assert player.facts.duration_s == pytest.approx(1.6)
    for number in (*np.random.default_rng(1).permutation(40), *range(39, -1, -3)):
        assert np.array_equal(player.pixels(number, (128, 72)), played[number]), number


def test_frames_keep_their_own_times_from_the_first_and_the_last_is_held(tmp_path):
    times_ms = 5000 + np.cumsum([0, 33, 33, 34, 200, 500, 17, 16, 100])
    player = player_of(write_clip(tmp_path / "a.mkv", 9, times_ms=times_ms))
    shown = {0: 0, 2 / 30: 2, 0.29: 3, 0.3: 4, 0.79: 4, 0.82: 6, 0.94: 8, 60: 8}
    assert {at: number_in(player.pixels(player.facts.index_at(at), (128, 72))) for at in shown} == shown


def test_a_rotation_tag_and_wide_pixels_are_obeyed(tmp_path):
    def prepare(stream):
        stream.codec_context.sample_aspect_ratio = Fraction(2)
        stream.set_display_rotation(-90)

    pixels = first_pixels(write_clip(tmp_path / "a.mp4", [np.rot90(quarters(96, 64)).copy()] * 2, prepare=prepare))
    assert pixels.shape == (128, 96, 4)
    assert corners(pixels) == pytest.approx(np.array([RED, GREEN, BLUE, WHITE]), abs=6)


def flat_clip(path, luma, blue, red, size=(64, 64), **tags):
    """Ten bits, in the studio range."""
    frame = av.VideoFrame(*size, "yuv420p10le")
    for plane, level in zip(frame.planes, (64 + 876 * luma, 512 + 896 * blue, 512 + 896 * red), strict=True):
        plane.update(np.full(plane.buffer_size // 2, round(level), "<u2").tobytes())

    def prepare(stream):
        stream.pix_fmt = "yuv420p10le"
        for name, code in tags.items():
            setattr(stream.codec_context, name, code)
            setattr(frame, name, code)

    return first_pixels(write_clip(path, [frame], options={"qp": "1", "preset": "ultrafast"}, prepare=prepare))[
        8, 8, :3
    ].astype(int)


@pytest.mark.parametrize("transfer, grey, white", [(18, 0.38, 0.75), (16, 0.38, 0.58)], ids=["HLG", "PQ"])
def test_high_dynamic_range_is_shown_at_the_levels_of_itu_bt_2408(tmp_path, transfer, grey, white):
    """An 18 % grey card is 26 cd/m² to paper's 203, which is level 100 in sRGB. Highlights stay above paper."""
    tags = {"color_trc": transfer, "color_primaries": 9, "colorspace": 9}
    card, paper, lamp = (flat_clip(tmp_path / f"{luma}.mkv", luma, 0, 0, **tags) for luma in (grey, white, 0.9))
    assert card == pytest.approx([100] * 3, abs=3)
    assert 215 < paper.min() <= paper.max() < lamp.min() - 10


def test_wide_colour_is_converted_and_untagged_high_definition_is_taken_as_bt_709(tmp_path):
    red, green, blue = 0.5, 0.2, 0.1
    luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    signal = (luma, (blue - luma) / 1.8556, (red - luma) / 1.5748)
    plain = flat_clip(tmp_path / "a.mkv", *signal, (64, 720))
    assert plain == pytest.approx(255 * np.array([red, green, blue]), abs=3)
    wide = flat_clip(tmp_path / "b.mkv", *signal, colorspace=1, color_primaries=9)
    assert wide[0] > plain[0] + 20 and wide[1] < plain[1] - 20


def test_full_range_video_keeps_its_shadows_and_interlaced_video_has_no_combing(tmp_path):
    assert flat_clip(tmp_path / "a.mkv", 0, 0, 0, color_range=2) == pytest.approx([16] * 3, abs=1)
    assert flat_clip(tmp_path / "b.mkv", 0, 0, 0, color_range=1) == pytest.approx([0] * 3, abs=1)
    combed = np.tile(np.uint8([200, 40])[:, None, None], (32, 64, 3))
    path = write_clip(tmp_path / "c.mp4", [combed] * 2, options={"x264-params": "tff=1"})
    assert first_pixels(path)[..., 0] == pytest.approx(200, abs=6)


def test_sound_is_noticed_and_a_phones_own_video_opens(tmp_path, shared_data):
    assert open_media(write_clip(tmp_path / "a.mp4", 10, sound=True)).media.clip.has_sound
    assert not open_media(write_clip(tmp_path / "b.mp4", 10)).media.clip.has_sound
    phone = shared_data / "footage" / "phones" / "IMG_0002.MOV"
    with av.open(str(phone)) as container:
        assert open_media(phone).length_s == pytest.approx(container.duration / av.time_base, abs=0.1)


def test_a_video_that_is_cut_off_plays_as_far_as_it_goes(tmp_path):
    path = write_clip(tmp_path / "a.ts", 60, options={"bf": "0"})
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    player = player_of(path)
    assert 15 < number_in(player.pixels(player.facts.index_at(99), (128, 72))) < 45


def test_a_playlist_that_poses_as_a_video_reads_nothing_else(tmp_path):
    asked = []

    class Noting(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    own = write_clip(tmp_path / "own.ts", 10)
    with HTTPServer(("127.0.0.1", 0), Noting) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        playlist = "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n{}\n#EXT-X-ENDLIST\n"
        texts = [playlist.format(f"http://127.0.0.1:{server.server_port}/a.ts"), playlist.format(own)]
        for number, text in enumerate([*texts, "ffconcat version 1.0\nfile own.ts\n"]):
            for suffix in ("mp4", "m3u8"):
                (path := tmp_path / f"{number}.{suffix}").write_text(text)
                with pytest.raises(InputError, match="cannot be read"):
                    open_media(path)
        server.shutdown()
    assert asked == []
