"""The blobs of a track as points, for the frames in which its head could not be measured more finely."""

import numpy as np

from studio.reduction.footage.blobs import PEAK, RADIUS, WHITE_PEAK, X, Y
from studio.reduction.footage.candidates import Point, Track
from studio.reduction.footage.linking import Chain
from studio.reduction.footage.recording import Recording

_ENOUGH = 0.85
"""If the fine points cover this share of the frames, the rest were dropped as strays, and are not wanted back."""
_LEAST_ERROR_PX, _ERROR_RADII = 0.5, 0.3


def rough_track(recording: Recording, chain: Chain) -> Track:
    """Each point's error grows with its blob's size and with its distance from where its neighbours put it."""
    errors_px = np.hypot(_LEAST_ERROR_PX + _ERROR_RADII * chain.blobs[:, RADIUS], chain.misses_px)
    return tuple(
        Point(
            frame=frame,
            time_s=time_s + recording.row_delay_s(blob[X], blob[Y], frame),
            x_px=blob[X],
            y_px=blob[Y],
            saturated=bool(blob[PEAK] > WHITE_PEAK),
            radius_px=blob[RADIUS],
            rough_px=error_px,
        )
        for frame, time_s, blob, error_px in zip(
            np.searchsorted(recording.time_s, chain.time_s), chain.time_s, chain.blobs, errors_px, strict=True
        )
    )


def chain_of(recording: Recording, track: Track) -> Chain:
    """Rough points as a chain again, with their places and sizes."""
    blobs = np.zeros((len(track), RADIUS + 1))
    blobs[:, [X, Y, RADIUS]] = [(point.x_px, point.y_px, point.radius_px) for point in track]
    return Chain(recording.time_s[[int(point.frame) for point in track]], blobs)


def finest(track: Track) -> Track:
    """The points that are worth solving. Glare biases rough ones, so they serve only where most points are rough."""
    fine = tuple(point for point in track if not point.rough_px)
    return fine if 2 * len(fine) >= len(track) and track and track[0].frame != track[-1].frame else track


def filled_in(fine: Track, rough: Track) -> Track:
    measured = {int(point.frame) for point in fine}
    lacking = [point for point in rough if point.frame not in measured]
    if len(lacking) <= (1 - _ENOUGH) * len(rough):
        return fine
    return tuple(sorted((*fine, *lacking), key=lambda point: point.frame))
