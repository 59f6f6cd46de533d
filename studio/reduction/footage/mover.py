"""Something that moves in a recording, and the evidence so far that it is a meteor."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studio.astro.vectors import Array
from studio.reduction import robust
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.blobs import PEAK, RADIUS, RIVAL, STRENGTH, WHITE_PEAK, light_of
from studio.reduction.footage.candidates import Candidate, Track
from studio.reduction.footage.linking import Chain

EVEN_SURPRISE = 9.0
"""With this surprise, a track is as likely to be chance as not."""
SURE = 4.0
"""The weight of a track that is surely there, with nothing against it."""
_DIM_SIGMAS, PLAIN_SIGMAS = 6.0, 25.0
CLEAR_LEAD = 3.0
"""A track with this many times the light of anything else in its frames stands out from them."""
BLINK_S = 0.25
"""An aircraft's flash is over within this time."""
_WORTH_SAYING, _MOST_DOUBTS = -1.0, 2


@dataclass(frozen=True)
class Evidence:
    weight: float
    doubt: str
    """What to tell the user if it weighs against the track."""


@dataclass(frozen=True, eq=False)
class Mover:
    """A chain of blobs, and what is known about its recording."""

    chain: Chain
    surprise: float
    size: tuple[int, int]
    binning: int
    is_packed: bool
    span_s: tuple[float, float]
    """From the first frame that was searched to the last."""
    evidence: tuple[Evidence, ...] = ()
    motion: Motion | None = None
    frame_times_s: Array | None = None

    @property
    def steadying_errors_px(self) -> Array | float:
        """How well the frame of each blob was placed, if the footage was steadied."""
        if self.motion is None or self.frame_times_s is None:
            return 0.0
        return np.interp(self.chain.time_s, self.frame_times_s, self.motion.error_px)

    @property
    def width_px(self) -> int:
        """The longer side of the camera's own picture, in which speeds are judged."""
        return max(self.motion.frame_size if self.motion else self.size)

    @property
    def weight(self) -> float:
        return sum(piece.weight for piece in self.evidence)

    @cached_property
    def middle(self) -> Array:
        """The median of each column of its blobs."""
        return np.median(self.chain.blobs, axis=0)

    @property
    def strength(self) -> float:
        return float(self.middle[STRENGTH])

    @property
    def plainness(self) -> float:
        """0 for a track that is near the noise, and 1 for one that is far above it."""
        return float(np.clip(np.log(self.strength / _DIM_SIGMAS) / np.log(PLAIN_SIGMAS / _DIM_SIGMAS), 0, 1))

    @property
    def lead(self) -> float:
        """How many times it outshines all else in its frames, while it is bright."""
        blobs = self.chain.blobs
        return float(np.percentile(light_of(blobs) / np.maximum(blobs[:, RIVAL], 1e-9), 70))

    @property
    def swells(self) -> bool:
        """It is far brighter than at one of its ends, and for longer than a flash."""
        return bool(np.percentile(self.glow, 75) > 4 * self.glow[[0, -1]].min())

    @property
    def blazes(self) -> bool:
        """It turns white, and swells to several times its size."""
        small, large = np.percentile(self.chain.blobs[:, RADIUS], [10, 90])
        return bool(large > 2.5 * small and self.chain.blobs[:, PEAK].max() > WHITE_PEAK)

    @cached_property
    def glow(self) -> Array:
        """Its light, without blinks."""
        frames = round(BLINK_S / float(np.median(np.diff(self.chain.time_s))))
        return robust.running(light_of(self.chain.blobs), 2 * min(frames, len(self.chain.time_s) // 8) + 1)

    def candidate(self, track: Track, *more: Evidence) -> Candidate:
        """The doubts about a track that is nearly sure are not worth the user's time."""
        evidence = sorted((*self.evidence, *more), key=lambda piece: piece.weight)
        weight = round(sum(piece.weight for piece in evidence), 2)
        doubts = tuple(
            piece.doubt for piece in evidence[:_MOST_DOUBTS] if piece.weight < _WORTH_SAYING and weight < SURE - 1
        )
        return Candidate(track=track, weight=weight, doubts=doubts)
