"""The ends of a track keep the meteor's faintest light, and lose the ripples that compression leaves beside it."""

import numpy as np
import pytest
from hand_held import recorded

from studio.reduction.footage.detection import detect

FIRST, BODY = 20, [60] * 20


def frames_found(peaks):
    """A light of these peaks crosses a sky that has no noise, as compression leaves it."""
    rows, columns = np.indices((120, 240))
    pictures = (
        np.round(90 + peak * np.exp(-((columns - 4 * frame) ** 2 + (rows - 20 - 1.5 * frame) ** 2) / 14)).astype("u1")
        for frame, peak in enumerate([0] * FIRST + peaks + [0] * 6)
    )
    track = detect(recorded(pictures)).candidates[0].track
    return track[0].frame - FIRST, track[-1].frame - FIRST


def test_ripples_beside_a_sudden_light_are_no_part_of_it():
    assert frames_found([2, 2, 2, *BODY, 2, 2]) == (3, 22)


@pytest.mark.parametrize("start", [[2, 2, 4, 10, 25], [5, 5]], ids=["it grows", "it is too bright for a ripple"])
def test_a_faint_beginning_and_end_are_kept(start):
    peaks = [*start, *BODY, *start[::-1]]
    assert frames_found(peaks) == (0, len(peaks) - 1)
