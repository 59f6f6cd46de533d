"""Reading sound from files of every kind, sound or not."""

import os
import threading
import tracemalloc
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sounds import clip_with, ffmpeg, film_of, level_db, mixed, onsets_s, tone, wav

from studio.errors import InputError
from studio.export.sound import recording as recordings
from studio.export.sound.recording import recording_of
from studio.export.sound.samples import RATE_HZ
from studio.scene.story.sound import Sound


def whole(path):
    recording = recording_of(Path(path))
    return recording.read(range(recording.length))


@pytest.fixture(scope="module")
def beeps(tmp_path_factory):
    samples = tone(3, rate=44_100, during=[(0.5, 0.7), (2, 2.5)])
    return wav(tmp_path_factory.mktemp("beeps") / "beeps.wav", samples, 44_100)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("phone.wav", "-ar 8000 -c:a pcm_u8"),
        ("-a #1 100%d 'é.mp3", "-ac 2"),
        ("a.m4a", "-ar 22050"),
        ("a.flac", "-ar 192000 -ac 2"),
        ("a.ogg", "-c:a libvorbis"),
        ("a.opus", ""),
        ("a.aiff", "-c:a pcm_s24be"),
        ("surround.flac", "-af pan=5.1|FC=c0"),
        ("four.wav", "-af pan=4c|c0=c0|c1=c0"),
    ],
)
def test_any_format_rate_and_layout_keeps_its_time_and_pitch(beeps, tmp_path, name, options):
    ffmpeg("-i", beeps, *options.split(), f"file:{tmp_path / name}")
    samples = whole(tmp_path / name)
    assert onsets_s(samples) == pytest.approx([0.5, 2], abs=0.002)
    assert len(samples) / RATE_HZ == pytest.approx(3, abs=0.05)
    assert level_db(samples, 440, 2.1, 2.4) > -15 and level_db(samples[:, ::-1], 440, 2.1, 2.4) > -15


@pytest.mark.parametrize(
    ("name", "options", "late_s"),
    [
        ("a.mp4", "", 0),
        ("a.mov", "-c:a pcm_s16le", 0.4),
        ("a.mkv", "-output_ts_offset 7", 0.4),
        ("a.ts", "-c:a aac", 0.4),
    ],
)
def test_a_clips_time_starts_at_its_first_picture(beeps, tmp_path, name, options, late_s):
    clip = clip_with(tmp_path / name, beeps, 3, *options.split(), late_s=late_s)
    assert onsets_s(whole(clip)) == pytest.approx([0.5 + late_s, 2 + late_s], abs=0.003)


def test_a_gap_in_a_clips_sound_does_not_bring_the_rest_forward(beeps, tmp_path):
    clip = clip_with(tmp_path / "a.mkv", beeps, 3, "-af", "aselect='not(between(t,1,1.6))'", "-c:a", "pcm_s16le")
    assert onsets_s(whole(clip)) == pytest.approx([0.5, 2], abs=0.003)


def test_an_albums_cover_is_not_taken_for_a_video(beeps, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "color=s=16x16", "-frames", 1, tmp_path / "cover.png")
    ffmpeg("-i", beeps, "-i", tmp_path / "cover.png", "-map", 0, "-map", 1, tmp_path / "a.mp3")
    assert onsets_s(whole(tmp_path / "a.mp3")) == pytest.approx([0.5, 2], abs=0.002)


def test_what_is_not_sound_is_refused_by_name(tmp_path):
    (tmp_path / "empty.wav").touch()
    (tmp_path / "words.mp3").write_text("These are only words.\n" * 99)
    wav(tmp_path / "bare.wav", [])
    ffmpeg("-f", "lavfi", "-i", "color=s=64x64:d=0.2", tmp_path / "mute.mp4")
    causes = dict.fromkeys(("empty.wav", "words.mp3", "bare.wav"), "No sound can be read")
    for name, cause in (causes | {"mute.mp4": "no sound track", "gone.wav": "no such", "x" * 300: "no such"}).items():
        with pytest.raises(InputError, match=f"{name}: .*{cause}"):
            recording_of(tmp_path / name)


def test_a_playlist_reads_neither_the_network_nor_other_files(beeps, tmp_path):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    (tmp_path / "own.wav").write_bytes(Path(beeps).read_bytes())
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/a.mp3"
        playlist = f"#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\n{address}\n#EXT-X-ENDLIST\n"
        for name, text in (
            ("a.m3u8", playlist),
            ("a.mp3", playlist),
            ("a.wav", "ffconcat version 1.0\nfile own.wav\n"),
        ):
            (tmp_path / name).write_text(text)
            with pytest.raises(InputError, match="No sound"):
                recording_of(tmp_path / name)
        server.shutdown()
    assert not asked


def test_a_damaged_stretch_is_silent_and_what_follows_keeps_its_place(beeps, tmp_path):
    ffmpeg("-i", beeps, "-ac", 2, "-c:a", "ac3", path := tmp_path / "a.m4a")
    data = bytearray(path.read_bytes())
    data[len(data) * 4 // 10 : len(data) // 2] = b"\xff" * (len(data) // 2 - len(data) * 4 // 10)
    path.write_bytes(data)
    assert recording_of(path).is_damaged and onsets_s(whole(path)) == pytest.approx([0.5, 2], abs=0.01)


@pytest.fixture(scope="module")
def encoded(beeps):
    paths = [Path(beeps).with_name(f"short.{suffix}") for suffix in ("wav", "mp3", "m4a", "ogg", "flac")]
    ffmpeg("-ss", 0.4, "-t", 0.5, "-i", beeps, "-c:a", "pcm_f32le", *paths)
    return paths


@settings(max_examples=40)
@given(st.integers(0, 4), st.integers(0, 2**32), st.floats(0.05, 1))
def test_damage_gives_finite_sound_or_a_clear_error(encoded, kind, seed, kept):
    data, random = np.frombuffer(encoded[kind].read_bytes(), np.uint8).copy(), np.random.default_rng(seed)
    data[random.integers(0, len(data), 30)] = random.integers(0, 256, 30)
    path = encoded[kind].with_stem(f"{seed}-{kept}")
    path.write_bytes(data[: round(len(data) * kept)])
    with suppress(InputError):
        assert np.abs(mixed(film_of(1, Sound(path=str(path))))).max() < 0.9


def test_a_file_that_changes_is_read_again_and_a_cleared_cache_is_filled_again(tmp_path):
    path = Path(wav(tmp_path / "a.wav", tone(1, 300)))
    assert level_db(whole(path), 300, 0, 1) > -10
    wav(path, tone(1, 500))
    os.utime(path, (5, 5))
    recording = recording_of(path)
    for file in recording.folder.iterdir():
        file.unlink()
    assert level_db(recording.read(range(RATE_HZ)), 500, 0, 1) > -10


def test_sound_is_read_though_the_cache_cannot_be_written(beeps, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(recordings, "cache_folder", lambda: tmp_path / "file")
    assert onsets_s(whole(beeps)) == pytest.approx([0.5, 2], abs=0.002)


@pytest.mark.thorough
def test_the_end_of_an_hour_is_found_exactly_in_little_memory_and_disk(tmp_path):
    path = wav(tmp_path / "beep.wav", tone(2, rate=8000, during=[(1, 1.2)]), 8000)
    ffmpeg("-i", path, "-af", "adelay=3598000", hour := tmp_path / "hour.flac")
    mixed(film_of(1, Sound(path=path)))  # imports are not counted
    tracemalloc.start()
    samples = mixed(film_of(5, Sound(path=str(hour), in_s=3597)))
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert onsets_s(samples) == pytest.approx([2], abs=0.001)
    assert peak_bytes < 100e6 and sum(file.stat().st_size for file in recording_of(hour).folder.iterdir()) < 100e6
