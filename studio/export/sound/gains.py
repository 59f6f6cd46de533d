"""The gains that change through a film, hop by hop: the dipping of music, and the limiting of peaks."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, minimum_filter1d, uniform_filter1d

from studio.astro.vectors import Array
from studio.export.sound.loudness import integrated_lufs, lufs
from studio.export.sound.samples import HOP_S

CEILING_DB = -2.0
"""The highest true peak in the mix. It leaves a decibel for what AAC and Opus add, under the usual limit of −1."""
_SYLLABLE_HOPS = 7
_UNDER_SPEECH_LU, _OVER_NOISE_LU = 20.0, 6.0
_LONGEST_PAUSE_HOPS, _MARGIN_HOPS = 121, 21
_DIP_S, _RISE_S = 0.35, 0.9
_RELEASE_DB_PER_S = 80.0
_MOST_MADE_UP_DB = 9.0


def factor(decibels: Array | float) -> Array:
    return np.power(10.0, np.divide(decibels, 20))


def _trailing(values: Array, fall_a_hop: float) -> Array:
    """The values, raised wherever they would fall faster than so much in a hop."""
    slope = fall_a_hop * np.arange(len(values))
    return np.maximum.accumulate(values + slope) - slope


def speaks(powers: Array) -> NDArray[np.bool]:
    """Whether each hop stands out from the recording's own hiss, and is not far below its loudness."""
    loudness = integrated_lufs(powers)
    if loudness is None:
        return np.zeros(len(powers), bool)
    levels = lufs(uniform_filter1d(powers, _SYLLABLE_HOPS))
    hiss = np.percentile(levels[levels > loudness - 3 * _UNDER_SPEECH_LU], 10)
    return levels > np.clip(hiss + _OVER_NOISE_LU, loudness - _UNDER_SPEECH_LU, loudness - _OVER_NOISE_LU)


def dip_share(speech: NDArray[np.bool]) -> Array:
    """How far down music is, from 0 to 1. It is down before the first word, and stays there through short pauses."""
    padded = np.pad(speech.astype(float), _LONGEST_PAUSE_HOPS)
    phrases = minimum_filter1d(maximum_filter1d(padded, _LONGEST_PAUSE_HOPS), _LONGEST_PAUSE_HOPS)
    held = maximum_filter1d(phrases, _MARGIN_HOPS)[_LONGEST_PAUSE_HOPS:-_LONGEST_PAUSE_HOPS]
    ramps = np.maximum(_trailing(held, HOP_S / _RISE_S), _trailing(held[::-1], HOP_S / _DIP_S)[::-1])
    return np.sin(ramps.clip(0, 1) * np.pi / 2) ** 2


def _limited_db(gain_db: float, peaks_db: Array) -> Array:
    """Each hop's gain suits its neighbours' peaks too, because the samples between them are interpolated."""
    excess_db = _trailing(np.maximum(peaks_db + gain_db - CEILING_DB, 0), _RELEASE_DB_PER_S * HOP_S)
    return gain_db - uniform_filter1d(maximum_filter1d(excess_db, 5), 3)


def mastering_db(powers: Array, peaks: Array, target_lufs: float, most_db: float) -> Array:
    """The gain in each hop that brings a mix to a loudness, within a limit, and keeps its peaks under the ceiling."""
    peaks_db, loudness = 20 * np.log10(np.maximum(peaks, 1e-10), dtype=float), integrated_lufs(powers)
    gain_db = min(0.0 if loudness is None else target_lufs - loudness, most_db)
    most_db = min(most_db, gain_db + _MOST_MADE_UP_DB)
    for _ in range(8):  # limiting takes away some loudness, which more gain makes up
        gains_db = _limited_db(gain_db, peaks_db)
        reached = integrated_lufs(powers * factor(gains_db) ** 2)
        if reached is None or abs(reached - target_lufs) < 0.02:
            break
        gain_db = min(gain_db + target_lufs - reached, most_db)
    return gains_db
