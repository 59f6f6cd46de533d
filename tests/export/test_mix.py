"""The mix: its timing, levels, dipping and loudness."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sounds import by_ebur128, card, clip_with, ffmpeg, film_of, hiss, level_db, mixed, onsets_s, tone, wav

from studio.export.sound.arrangement import arrangement_of, clip_sounds
from studio.export.sound.loudness import Meter, integrated_lufs, true_peaks
from studio.export.sound.mix import Mix
from studio.export.sound.samples import RATE_HZ
from studio.scene.film import Film
from studio.scene.story.basics import Timing
from studio.scene.story.media import Clip, Inset, Media
from studio.scene.story.sound import Mixing, Sound

MUSIC_HZ, VOICE_HZ = 300, 1100


def stereo(samples):
    return np.column_stack([samples, samples]).astype(np.float32)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("mix")


@pytest.fixture(scope="module")
def song(folder):
    return Sound(path=wav(folder / "song.wav", stereo(tone(14, MUSIC_HZ, 0.99))))


@pytest.fixture(scope="module")
def phone(folder):
    """It is quiet and hisses throughout, and speaks from 3 to 6 s, with one short pause."""
    high_hiss = np.convolve(hiss(11, 0.0002, 16_000), [1, -2, 1], "same")  # it must not disturb the music's measuring
    samples = tone(11, VOICE_HZ, 0.01, 16_000, [(3, 4), (4.7, 6)]) + high_hiss
    return Sound(path=wav(folder / "phone.wav", samples, 16_000), role="voice")


@pytest.fixture(scope="module")
def beeps(folder):
    return Sound(path=wav(folder / "beeps.wav", tone(3, during=[(0.5, 0.6), (2, 2.1)])))


@pytest.mark.parametrize("levels_db", [[(-23, 4)], [(-36, 1), (-23, 20), (-36, 1)], [(-26, 2), (-20, 2), (-26, 2)]])
def test_the_meter_reads_minus_23_for_signals_like_those_of_ebu_tech_3341(levels_db):
    samples = stereo(np.concatenate([tone(seconds, 1000, 10 ** (level / 20)) for level, seconds in levels_db]))
    assert integrated_lufs(Meter().powers(samples)) == pytest.approx(-23, abs=0.15)


def test_a_true_peak_lies_between_the_samples():
    samples = stereo(0.5 * np.sin(np.pi / 2 * np.arange(4800) + np.pi / 4))
    assert samples.max() < 0.36 and true_peaks(samples)[1:-1] == pytest.approx(0.5, abs=0.003)


@pytest.mark.parametrize("target", [-14, -16, -23])
def test_ffmpeg_finds_the_loudness_asked_for_and_no_peak_over_the_ceiling(song, tmp_path, target):
    bursts = hiss(12, 0.02) * (1 + 9 * (np.arange(12 * RATE_HZ) % 30_000 < 1500))
    voice = Sound(path=wav(tmp_path / "bursts.wav", bursts), role="voice", start_s=2)
    loudness, peak = by_ebur128(
        wav(tmp_path / "mix.wav", mixed(film_of(13, song, voice, mixing=Mixing(loudness_lufs=target))))
    )
    assert loudness == pytest.approx(target, abs=0.2) and peak <= -1.5
    assert target == -23 or peak > -2.5  # so the limiter was needed


def test_a_loud_song_dips_smoothly_where_a_quiet_voice_really_speaks(song, phone):
    samples = mixed(film_of(12, song, phone))
    music = np.array([level_db(samples, MUSIC_HZ, at, at + 0.04) for at in np.arange(0, 10, 0.02)])
    music -= music[50]
    assert music[5:120] == pytest.approx(0, abs=0.1) and music[360:] == pytest.approx(0, abs=0.1)
    assert music[148:300] == pytest.approx(-12, abs=0.1)
    assert np.abs(np.diff(music[5:])).max() < 1.2
    assert 12 < level_db(samples, VOICE_HZ, 5, 5.8) - level_db(samples, MUSIC_HZ, 5, 5.8) < 18


@pytest.mark.parametrize(
    ("dip_db", "changes", "found"), [(0, {}, 0), (20, {}, 20), (12, {"muted": True}, 0), (12, {"level_db": -50}, 0)]
)
def test_the_dip_can_be_set_and_needs_a_voice_that_is_heard(song, phone, dip_db, changes, found):
    samples = mixed(film_of(7, song, phone.but(**changes), mixing=Mixing(dip_db=dip_db)))
    assert level_db(samples, MUSIC_HZ, 1, 2) - level_db(samples, MUSIC_HZ, 5, 5.8) == pytest.approx(found, abs=0.2)


def test_a_level_is_against_the_other_sounds(song, phone):
    def margin_db(level):
        samples = mixed(film_of(7, song.but(level_db=level), phone))
        return level_db(samples, VOICE_HZ, 5, 5.8) - level_db(samples, MUSIC_HZ, 5, 5.8)

    assert margin_db(-7) - margin_db(0) == pytest.approx(7, abs=0.05)


@pytest.mark.parametrize(
    ("changes", "heard_s"),
    [
        ({"start_s": 1}, [1.5, 3]),
        ({"start_s": 1, "in_s": 1.25}, [1.75]),
        ({"length_s": 1.9}, [0.5]),
        ({"loops": True, "in_s": 1}, [1, 3, 5]),
        ({"loops": True, "length_s": 4}, [0.5, 2, 3.5]),
    ],
)
def test_a_sound_is_placed_cut_and_looped(beeps, changes, heard_s):
    assert onsets_s(mixed(film_of(6.8, beeps.but(**changes)))) == pytest.approx(heard_s, abs=0.001)


def test_fades_lie_inside_the_sound_and_music_never_stops_dead_with_the_film(song):
    samples = mixed(film_of(8, song.but(start_s=1, length_s=6, fade_in_s=2, fade_out_s=1)))
    full = level_db(samples, MUSIC_HZ, 4, 5)
    assert [level_db(samples, MUSIC_HZ, at - 0.03, at + 0.03) - full for at in (2, 6.5)] == pytest.approx(
        [-6, -6], abs=0.1
    )
    assert not samples[:RATE_HZ].any() and not samples[7 * RATE_HZ :].any()
    samples = mixed(film_of(8, song))
    assert level_db(samples, MUSIC_HZ, 7.9, 8) < level_db(samples, MUSIC_HZ, 6, 7) - 30


def test_cuts_and_the_seams_of_loops_do_not_click(song):
    samples = mixed(film_of(3, song.but(start_s=0.3, in_s=13.2508, loops=True, length_s=2.0004)))[:, 0]
    assert np.abs(np.diff(samples)).max() < 1.1 * samples.max() * 2 * np.pi * MUSIC_HZ / RATE_HZ


def test_clips_are_heard_in_trimmed_shots_and_in_insets(beeps, tmp_path):
    clip = Clip(path=clip_with(tmp_path / "a.mp4", beeps.path, 3), has_sound=True, in_s=0.25)
    inset = Inset(media=Media(clip=clip), timing=Timing(start=0.25, end=0.5))
    shots = (
        card(2.5, kind="clip", media=Media(clip=clip), trim_s=(1, 0)),
        card(4, insets=(inset,), trim_s=(0.5, 0)),
        card(2, kind="clip", media=Media(clip=clip.but(has_sound=False))),
    )
    assert onsets_s(mixed(Film(shots=shots))) == pytest.approx([0.75, 2.25], abs=0.001)


def test_the_sound_of_a_split_clip_runs_on_unbroken():
    shot = card(4, kind="clip", media=Media(clip=Clip(path="/a.mp4", has_sound=True)))
    halves = shot.but(trim_s=(0, 3)), shot.but(trim_s=(1, 0))
    assert clip_sounds(Film(shots=halves)) == clip_sounds(Film(shots=(shot,)))
    assert len(clip_sounds(Film(shots=halves[::-1]))) == 2


def test_a_clips_hiss_stays_quiet_and_a_clip_need_have_no_sound(song, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "color=s=64x64:d=1", mute := tmp_path / "mute.mp4")
    windy = clip_with(tmp_path / "a.mp4", wav(tmp_path / "a.wav", hiss(2, 0.0005)), 2)
    shots = [card(2, kind="clip", media=Media(clip=Clip(path=str(path), has_sound=True))) for path in (windy, mute)]
    assert Mix(arrangement_of(Film(shots=shots))).loudness_lufs < -30
    assert Mix(arrangement_of(Film(shots=shots, sounds=(song,)))).dips.min() == 1


def test_the_user_is_told_what_is_not_heard_as_they_would_expect(song, phone, tmp_path):
    def remarks(*sounds):
        return " ".join(Mix(arrangement_of(film_of(5, *sounds))).remarks)

    assert remarks(song) == ""
    assert remarks(phone) == "The film ends before phone.wav does."
    assert "after the end of the film" in remarks(song.but(start_s=5))
    assert "after the end of its file" in remarks(song.but(in_s=20, loops=True))
    assert "too faint" in remarks(song.but(level_db=-30))
    assert "silent throughout" in remarks(Sound(path=wav(tmp_path / "a.wav", np.zeros(9000))))


times = st.floats(0, 3.5)
changes = st.fixed_dictionaries(
    {"start_s": times, "in_s": times, "fade_in_s": times, "fade_out_s": times, "loops": st.booleans()},
    optional={"length_s": st.floats(1e-6, 4), "level_db": st.floats(-60, 20), "role": st.just("voice")},
)


@settings(max_examples=30)
@given(st.lists(changes, min_size=1, max_size=3), st.floats(0.2, 3), st.integers(0, 150_000), st.integers(1, 50_000))
def test_any_stretch_is_the_same_as_in_the_whole_and_none_is_too_loud(beeps, all_changes, film_s, first, count):
    mix = Mix(arrangement_of(film_of(film_s, *(beeps.but(**each) for each in all_changes))))
    whole, part = (np.concatenate(list(mix.pages(span))) for span in (range(200_000), range(first, first + count)))
    assert np.array_equal(part, whole[first : first + count])
    assert np.abs(whole).max() <= 10 ** (-1.99 / 20) and not whole[mix.length :].any()
