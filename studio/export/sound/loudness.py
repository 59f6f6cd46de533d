"""Loudness and true peaks, as ITU-R BS.1770 defines them."""

import cv2
import numpy as np

from studio.astro.vectors import Array
from studio.export.sound.samples import HOP, Samples

_K_WEIGHTING = np.array(
    [
        [1.53512485958697, -2.69169618940638, 1.19839281085285, 1, -1.69065929318241, 0.73248077421585],
        [1, -2, 1, 1, -1.99004745483398, 0.99007225036621],
    ]
)
"""The standard's two filters at 48 kHz: a shelf for the head, and a high pass."""
_BLOCK_HOPS, _STEP_HOPS = 40, 10
_ABSOLUTE_GATE_LUFS, _RELATIVE_GATE_LU = -70.0, -10.0
_OFFSET_DB = -0.691
_BETWEEN_SAMPLES = [
    (np.sinc(np.arange(-12, 13) - part) * np.cos((np.arange(-12, 13) - part) * np.pi / 26) ** 2).astype(np.float32)
    for part in (0.25, 0.5, 0.75)
]
"""Windowed sincs that give the waveform at four times the rate."""


def _by_hop(samples: np.ndarray) -> np.ndarray:
    return np.pad(samples, ((0, -len(samples) % HOP), (0, 0))).reshape(-1, 2 * HOP)


class Meter:
    """It is given the pages of a sound in their order, since its filters ring on from one to the next."""

    def __init__(self) -> None:
        self._ringing = np.zeros((2, 2, 2))

    def powers(self, page: Samples) -> Array:
        """The K-weighted mean square in each hop, summed over the channels."""
        from scipy.signal import sosfilt  # it is slow to import, and the editor should start without it

        # The offset is inaudible, and keeps the filters out of denormal numbers in silence, which are very slow.
        weighted, self._ringing = sosfilt(_K_WEIGHTING, page.astype(float) + 1e-12, axis=0, zi=self._ringing)
        hops = _by_hop(weighted)
        return np.einsum("ij,ij->i", hops, hops) / HOP


def lufs(power: Array | float) -> Array:
    return _OFFSET_DB + 10 * np.log10(np.maximum(power, 1e-20))


def integrated_lufs(powers: Array) -> float | None:
    """The gated loudness of a run of hops, or None if it is silent. A run of under 0.4 s counts as one block."""
    if not len(powers):
        return None
    width, sums = min(_BLOCK_HOPS, len(powers)), np.append(0.0, np.cumsum(powers, dtype=float))
    blocks = (sums[width:] - sums[:-width])[::_STEP_HOPS] / width
    heard = blocks[lufs(blocks) > _ABSOLUTE_GATE_LUFS]
    if not len(heard):
        return None
    return float(lufs(heard[lufs(heard) > lufs(heard.mean()) + _RELATIVE_GATE_LU].mean()))


def sample_peaks(samples: Samples) -> Array:
    """The largest sample in each hop."""
    return _by_hop(np.abs(samples)).max(axis=1)


def true_peaks(samples: Samples) -> Array:
    """The highest that the waveform goes in each hop, between its samples too."""
    between = (cv2.filter2D(samples[None], -1, taps[None], borderType=cv2.BORDER_CONSTANT) for taps in _BETWEEN_SAMPLES)
    return np.max([sample_peaks(samples), *(sample_peaks(wave[0]) for wave in between)], axis=0)
