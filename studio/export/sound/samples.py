"""The one form that all sound takes: rows of a left and a right value, in single precision, 48,000 to the second."""

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]
Numbers = NDArray[np.int64]
"""The numbers of samples or of hops."""
RATE_HZ = 48_000
HOP = 480
"""Levels and gains are worked out once for so many samples, which is a hundredth of a second."""
HOP_S = HOP / RATE_HZ
PAGE = 10 * RATE_HZ
"""Sound is handled in pieces of so many samples, so that its length does not matter to memory."""


def silence(count: int) -> Samples:
    return np.zeros((count, 2), np.float32)


def in_samples(seconds: float) -> int:
    return round(seconds * RATE_HZ)


def pages_of(span: range) -> list[range]:
    return [range(first, min(first + PAGE, span.stop)) for first in span[::PAGE]]
