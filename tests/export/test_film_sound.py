"""The sound of finished films, and how well it keeps time with their pictures."""

import av
import numpy as np
import pytest
from sounds import by_ebur128, card, clip_with, film_of, level_db, onsets_s, sound_of, tone, wav

from studio.errors import InputError
from studio.export.film import joining, writing
from studio.export.film.delivery import Delivery
from studio.export.film.encoder import meant_fps
from studio.export.sound.samples import RATE_HZ
from studio.scene.film import Film
from studio.scene.scene import Scene
from studio.scene.story.media import Clip, Media
from studio.scene.story.narration import Narration
from studio.scene.story.sound import Sound

SIZE = (64, 64)


@pytest.fixture
def export(winchcombe_scene, tmp_path, monkeypatch):
    """The pictures are black, but white at the times given. They are not screened, but all else is the real export."""
    monkeypatch.setenv("FIREBALL_STUDIO_FILM_CACHE_MB", "0")
    monkeypatch.setattr(writing, "shrunk", lambda _: 0)
    monkeypatch.setattr(writing, "_flash_warnings", lambda *_: [])

    def write(film, name="a.mov", flashes_s=(), **delivery):
        def frames(renderer, scene, numbers, delivery):
            white = {round(seconds * delivery.fps) for seconds in flashes_s}
            write.drawn += len(numbers)
            return (np.full((*SIZE, 4), 255 * (number in white), np.uint8) for number in numbers)

        monkeypatch.setattr(writing, "_frames", frames)
        return writing.write_film(Scene(winchcombe_scene.stage, film, 1), tmp_path / name, Delivery(SIZE, **delivery))

    write.drawn = 0
    return write


@pytest.fixture
def song(tmp_path):
    return Sound(path=wav(tmp_path / "song.wav", tone(5, 300, 0.9, 44_100), 44_100), fade_in_s=1)


@pytest.mark.parametrize("name", ["a.mp4", "a.webm", "a.mov"])
def test_a_film_is_at_the_standard_loudness(export, song, tmp_path, name):
    assert export(film_of(3, song), name, fps=5) == []
    loudness, peak = by_ebur128(tmp_path / name)
    assert loudness == pytest.approx(-16, abs=0.3) and peak < -1


def test_a_span_has_the_sound_of_that_part_of_the_whole(export, song, tmp_path):
    film = film_of(4, song, Sound(path=wav(tmp_path / "voice.wav", tone(1, 900)), role="voice", start_s=2.7))
    export(film, fps=10)
    export(film, "span.mov", fps=10, start_s=0.5, end_s=2.6)
    assert np.array_equal(sound_of(tmp_path / "span.mov")[0], sound_of(tmp_path / "a.mov")[0][24_000:124_800])


def test_a_given_file_is_untouched_in_a_silent_film_and_is_music_in_any_other(export, song, tmp_path):
    given = tmp_path / "song.wav"
    export(film_of(4, song.but(muted=True)), fps=5, sound=given)
    samples = sound_of(tmp_path / "a.mov")[0]
    assert samples.shape == (4 * RATE_HZ, 1) and level_db(samples, 300, 0.1, 2.9) == pytest.approx(-0.92, abs=0.05)
    assert level_db(samples, 300, 3.45, 3.55) == pytest.approx(-6.94, abs=0.2)
    export(
        film_of(4, Sound(path=wav(tmp_path / "voice.wav", tone(1, 900)), role="voice", start_s=2)), fps=5, sound=given
    )
    samples = sound_of(tmp_path / "a.mov")[0]
    assert level_db(samples, 300, 0.2, 1.2) - level_db(samples, 300, 2.1, 2.9) == pytest.approx(12, abs=0.2)


@pytest.mark.parametrize(("name", "format"), [("a.gif", "gif"), ("frames", "png")])
def test_a_format_without_sound_is_written_and_says_so(export, song, tmp_path, name, format):
    told = export(film_of(1, song), name, fps=5, format=format)
    assert (
        told == [f"A {format.upper()} film cannot carry sound, so this one is silent."] and (tmp_path / name).exists()
    )
    assert export(film_of(1), name, fps=5, format=format) == []


def test_sound_that_cannot_be_had_stops_the_export_before_any_frame(export, tmp_path):
    (tmp_path / "a.mp3").write_text("no sound")
    with pytest.raises(InputError, match=r"a\.mp3: No sound"):
        export(film_of(1, Sound(path=str(tmp_path / "a.mp3"))))
    with pytest.raises(InputError):
        export(Film(shots=(card(9, speech={"text": "Look up."}),), narration=Narration(voice="en_GB-absent-low")))
    assert export.drawn == 0 and not (tmp_path / "a.mov").exists()


def test_the_narration_is_heard_and_the_music_dips_under_it(export, song, tmp_path, monkeypatch):
    spoken = Sound(path=wav(tmp_path / "line.wav", tone(0.8, 900, rate=22_050), 22_050), role="voice", start_s=2)
    monkeypatch.setattr(joining, "spoken_sounds", lambda scene: (spoken,))
    export(film_of(4, song, narration=Narration(voice="en_GB-alba-medium")), fps=5)
    samples = sound_of(tmp_path / "a.mov")[0]
    assert level_db(samples, 900, 2.1, 2.7) > level_db(samples, 300, 2.1, 2.7) + 12


def lags_s(export, folder, name, fps, duration_s):
    """How long each beep comes after its flash. Those of the first half are a voice's, and the rest a clip's own."""
    exact, half_s = meant_fps(fps), duration_s / 2
    times_s = np.round(np.linspace(1, duration_s - 1, 6) * exact) / exact

    def beeps(name, times_s):
        return wav(folder / name, tone(half_s + 1, 1000, 0.5, 44_100, [(at, at + 0.1) for at in times_s]), 44_100)

    voice = Sound(path=beeps("voice.wav", times_s[:3]), role="voice")
    clip = clip_with(
        folder / "clip.mov", beeps("clip.wav", times_s[3:] - half_s + 0.5), half_s + 1, "-c:a", "pcm_s16le"
    )
    lengths_s = np.random.default_rng(0).dirichlet(np.full(1 + round(half_s / 15), 9)) * half_s
    last = card(half_s, kind="clip", media=Media(clip=Clip(path=clip, has_sound=True, in_s=0.5)))
    export(Film(shots=(*map(card, lengths_s), last), sounds=(voice,)), name, times_s, fps=fps)
    with av.open(str(folder / name)) as container:
        flashes_s = [frame.time for frame in container.decode(video=0) if frame.to_ndarray(format="gray")[9, 9] > 128]
    samples, rate, first_s = sound_of(folder / name)
    assert flashes_s == pytest.approx(times_s, abs=1 / fps) and len(samples) / rate == pytest.approx(
        duration_s, abs=0.05
    )
    return first_s + onsets_s(samples, rate) - flashes_s


def test_sound_and_picture_start_together(export, tmp_path):
    assert np.abs(lags_s(export, tmp_path, "a.mp4", 29.97, 6)).max() < 0.005


@pytest.mark.thorough
@pytest.mark.parametrize("fps", [30, 29.97])
@pytest.mark.parametrize("name", ["a.mp4", "a.webm", "a.mov"])
def test_sound_and_picture_stay_within_a_frame_for_five_minutes(export, tmp_path, name, fps):
    lags = lags_s(export, tmp_path, name, fps, 300)
    print(f"{name} at {fps}: the largest lag is {1000 * np.abs(lags).max():.2f} ms")
    assert np.abs(lags).max() < 0.25 / fps
