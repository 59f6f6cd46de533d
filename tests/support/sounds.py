"""Made-up sounds and clips, and the measuring of what comes out."""

import re
import subprocess

import av
import numpy as np
from scipy.io import wavfile

from studio.export.film.encoder import ffmpeg_path
from studio.export.sound.arrangement import arrangement_of
from studio.export.sound.mix import Mix
from studio.export.sound.samples import RATE_HZ
from studio.scene.director import SHOTS
from studio.scene.film import Film


def ffmpeg(*arguments):
    command = [ffmpeg_path(), "-hide_banner", "-nostdin", "-y", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, errors="replace", check=True).stderr


def tone(seconds, hertz=440, level=0.5, rate=RATE_HZ, during=None):
    """`during` lists the spans of time in which it sounds, if not throughout."""
    samples = np.zeros(round(seconds * rate))
    for first, last in during or [(0, seconds)]:
        numbers = np.arange(round(first * rate), min(round(last * rate), len(samples)))
        samples[numbers] = level * np.sin(2 * np.pi * hertz * numbers / rate)
    return samples


def hiss(seconds, level, rate=RATE_HZ, seed=0):
    return level * np.random.default_rng(seed).standard_normal(round(seconds * rate))


def wav(path, samples, rate=RATE_HZ):
    wavfile.write(path, rate, np.asarray(samples, np.float32))
    return str(path)


def clip_with(path, sound, seconds, *options, late_s=0):
    """A grey video with a file's sound, which starts `late_s` after the first picture."""
    picture = ("-f", "lavfi", "-i", f"color=gray:s=64x64:r=10:d={seconds}")
    ffmpeg(*picture, "-itsoffset", late_s, "-i", sound, "-c:v", "libx264", "-preset", "ultrafast", *options, path)
    return str(path)


def card(length_s, **changes):
    return SHOTS["card"].but(length_s=length_s, **changes)


def film_of(seconds, *sounds, **changes):
    return Film(shots=(card(seconds),), sounds=sounds).but(**changes)


def mixed(film):
    mix = Mix(arrangement_of(film))
    return np.concatenate(list(mix.pages(range(mix.length))))


def level_db(samples, hertz, first_s, last_s):
    """The amplitude of one tone over a span of the left channel."""
    part = samples[round(first_s * RATE_HZ) : round(last_s * RATE_HZ), 0]
    window = np.hanning(len(part))
    wave = np.exp(2j * np.pi * hertz * np.arange(len(part)) / RATE_HZ)
    return 20 * np.log10(2 * abs(part * window @ wave) / window.sum() + 1e-12)


def onsets_s(samples, rate=RATE_HZ):
    """The times at which a sound begins after at least 0.3 s of near silence."""
    size = np.abs(samples[:, 0])
    loud = np.flatnonzero(size > 0.2 * size.max())
    return loud[np.diff(loud, prepend=-rate) > 0.3 * rate] / rate


def sound_of(path):
    """A film's samples as they are stored, their rate, and the time of the first."""
    with av.open(str(path)) as container:
        converter, frames = av.AudioResampler("fltp"), list(container.decode(audio=0))
        samples = np.hstack([piece.to_ndarray() for frame in frames for piece in converter.resample(frame)]).T
        return samples, frames[0].sample_rate, frames[0].time


def by_ebur128(path):
    """The integrated loudness and the true peak, by ffmpeg's own meter."""
    said = ffmpeg("-i", path, "-vn", "-af", "ebur128=peak=true:framelog=quiet", "-f", "null", "-")
    return tuple(float(re.findall(rf"{name}:\s+(\S+)", said)[-1]) for name in ("I", "Peak"))
