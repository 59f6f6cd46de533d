"""The meteor's head in each frame or field, to a fraction of a pixel, and its light."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain as chain_together
from itertools import islice

import cv2
import numpy as np

from studio.astro.vectors import Array, norm, unit
from studio.reduction import robust
from studio.reduction.footage.blobs import RADIUS
from studio.reduction.footage.cadence import has_lost_frames, repeated_frames
from studio.reduction.footage.candidates import Point
from studio.reduction.footage.changes import packed_excess
from studio.reduction.footage.linking import Chain
from studio.reduction.footage.recording import SATURATED, Packed, Recording, is_saturated, white_share
from studio.reduction.footage.steadying import steady

_LOOK_BEYOND_S = 0.4
_REFERENCE_FRAMES = 15
_FAINTEST_SIGMAS = 4.0
_SHORT_STREAK_PX = 10
_ENOUGH_LEADS = 12
_MOST_MISSED = 2
_RIPPLE_LEVELS, _LEAP = 3.0, 8.0
"""Compression ripples a smooth sky by less than the first. A head that follows has over the second times that."""


@dataclass(frozen=True, eq=False)
class _Patch:
    """The part of one frame around the meteor."""

    index: int
    corner: Array
    light: np.ndarray
    """Less the reference."""
    clipped: np.ndarray
    noise: float | None


def _head(patch: _Patch, place: Array, step: Array, radius: float, rows: slice = slice(None)) -> Array | None:
    """x, y, flux, whether it is saturated, its radius and its peak. `step` is the motion during the exposure."""
    light, clipped = patch.light.copy(), patch.clipped.copy()
    if rows != slice(None):  # one field, with the other's rows filled in between
        kept = np.zeros((len(light), 1), bool)
        kept[rows] = True
        light = cv2.filter2D(light * kept, -1, np.array([[0.5], [1], [0.5]]))
        clipped = cv2.dilate((clipped & kept).astype(np.uint8), np.ones((3, 1), np.uint8)) > 0
    length = float(norm(step))
    ahead = unit(step) if length else np.array([1.0, 0.0])
    offsets = np.moveaxis(np.indices(light.shape)[::-1], 0, -1) + patch.corner - place
    along, across = offsets @ ahead, offsets @ np.array([-ahead[1], ahead[0]])
    smooth, beside = cv2.GaussianBlur(light, (0, 0), max(1.0, 0.25 * radius)), np.abs(across) > 2 * radius + 4
    gate = (np.abs(along) < 0.6 * length + 2 + 0.7 * radius) & (np.abs(across) < 2 + 0.7 * radius)
    if not gate.any() or beside.sum() < 8:
        return None
    sky = float(np.median(smooth[beside]))
    noise = patch.noise or max(robust.scatter(smooth[beside] - sky), 0.2)
    top = np.unravel_index(np.argmax(np.where(gate, smooth, -np.inf)), smooth.shape)
    peak = float(smooth[top]) - sky
    # The longer the streak, the more room noise has to make a peak.
    if peak < (_FAINTEST_SIGMAS + max(np.log(max(length, 1) / _SHORT_STREAK_PX), 0)) * noise:
        return None

    # A clipped head is wider than its half-maximum would be, and its halo may light cloud, so only its top is taken.
    share = 0.8 if np.count_nonzero(clipped & gate) > 40 else 0.45
    labels = cv2.connectedComponents((smooth - sky > share * peak).astype(np.uint8))[1]
    core = labels == labels[top]
    if any(edge.any() for edge in (core[0], core[-1], core[:, 0], core[:, -1])) and not _has_room(patch, core, across):
        return None
    width = 4 * float(np.std(across[core])) + 1
    # The wake trails behind, so nothing further back than one exposure's streak from the front is the head.
    front = np.clip(along - (along[core].max() - 1.1 * (length + width)) + 0.5, 0, 1)
    weights = np.maximum(smooth - sky - 0.7 * share * peak, 0) * front * (cv2.dilate(core.astype(np.uint8), None) > 0)
    centre = np.tensordot(weights, offsets, 2) / weights.sum()
    if np.any(clipped & core):
        outlined = smooth - sky - share * peak
        centre += ahead * max(_behind_front(outlined, place + centre - patch.corner, ahead, length, width), 0)
    beyond = np.maximum(np.abs(along - centre @ ahead) - length / 2, 0)
    aperture = np.hypot(beyond, (offsets - centre) @ np.array([-ahead[1], ahead[0]])) < max(3.5, 1.1 * width)
    flux = float((light[aperture] - sky).sum())
    return np.r_[place + centre, flux, np.count_nonzero(clipped & aperture) > 1, width / 2, peak]


def _behind_front(light: np.ndarray, centre: Array, ahead: Array, length: float, width: float) -> float:
    """How far ahead of `centre` lies the middle of the round front of an image. `light` is 0 on its outline.

    A wake that is as white as the head pulls any centroid back, but it leaves the front alone. The front is
    drawn out by the `length` that the head moves in the exposure: in quadrature, by 0.6 of it for a halo's wings and
    0.75 for a Gaussian's.
    """
    steps = np.linspace(-1, 1, 121) * (length + width)
    grid = centre + steps[:, None, None] * ahead + steps[:, None] * np.array([-ahead[1], ahead[0]])
    labels = cv2.connectedComponents(
        (cv2.remap(light, grid.astype(np.float32), None, cv2.INTER_LINEAR) > 0).view(np.uint8)
    )[1]
    if not labels[60, 60]:
        return 0.0
    widths = (labels == labels[60, 60]).sum(axis=1) * (steps[1] - steps[0])
    return float(steps[np.flatnonzero(widths)[-1]] - np.hypot(widths[50:].max() / 2, 0.7 * length))


def _has_room(patch: _Patch, core: np.ndarray, across: Array) -> bool:
    """A long wake may run out of the patch. A head that the frame's edge cuts, or a glare that fills it, may not."""
    rim = np.ones(core.shape, bool)
    rim[1:-1, 1:-1] = False
    height, width = patch.light.shape
    return height == width and float(np.ptp(across[core & rim])) < 0.3 * width


def _is_in_view(seen: np.ndarray, place: Array, radius: float) -> bool:
    """The frame's own edge, which wanders over a steady picture, does not cut the head."""
    (left, top), (right, bottom) = np.maximum([place - radius - 1, place + radius + 2], 0).astype(int)
    return bool(seen[top:bottom, left:right].all())


def _patches(recording: Recording, guides: dict[int, tuple[Array, Array, float]], step_s: float) -> Iterator[_Patch]:
    boxes = {}
    for index, (place, velocity, radius) in guides.items():
        reach = round(3 * radius + 0.8 * float(norm(velocity)) * step_s + 10)
        low = np.clip(np.round(place) - reach, 0, recording.size).astype(int)
        high = np.clip(np.round(place) + reach + 1, 0, recording.size).astype(int)
        if (high - low).min() > 6:
            boxes[index] = (low, np.s_[low[1] : high[1], low[0] : high[0]])
    if isinstance(recording, Packed):
        excess, usual = packed_excess(recording)
        for index, (corner, box) in boxes.items():
            own = recording.frame_of_maximum[box] == index
            clipped = own & (recording.maximum[box] >= SATURATED * recording.full_scale)
            # A pixel shows only if the meteor beat its usual maximum, so that much counts as noise.
            yield _Patch(index, corner, excess[box] * own, clipped, 0.12 * float(np.median(usual[box])))
        return
    # The reference is the median of the frames before the meteor, or of the first ones, through which it moves on.
    frames = recording.frames(max(min(guides) - _REFERENCE_FRAMES, 0), max(max(guides) + 1, _REFERENCE_FRAMES))
    early = list(islice(frames, _REFERENCE_FRAMES))
    always_white = min((white_share(frame.pixels, recording.full_scale) for frame in early), default=0.0)
    for frame in chain_together(early, frames):
        if frame.index in boxes and not is_saturated(frame.pixels, recording.full_scale, always_white):
            corner, box = boxes[frame.index]
            if frame.seen is not None and not _is_in_view(frame.seen, *guides[frame.index][::2]):
                continue
            light = (frame.pixels[box] - np.median([other.pixels[box] for other in early], axis=0)).astype(np.float32)
            yield _Patch(frame.index, corner, light, frame.pixels[box] >= SATURATED * recording.full_scale, None)


def _rows(patch: _Patch, parity: int) -> slice:
    return slice((parity - int(patch.corner[1])) % 2, None, 2)


def _first_field(recording: Recording, leads: list[float]) -> int | None:
    """0 for the even rows, 1 for the odd, None if progressive. Files mislabel this, so the meteor's motion decides.

    `leads` is how far the odd rows' image is ahead of the even rows', in frames.
    """
    flagged = {"top": 0, "bottom": 1}.get(recording.fields or "")
    if len(leads) < 4:
        return flagged
    lead = float(np.median(leads))
    if 1.25 * robust.scatter(np.array(leads) - lead) / np.sqrt(len(leads)) > 0.08:
        return flagged
    return None if abs(lead) < 0.25 else int(lead < 0)


def _is_progressive(leads: list[float]) -> bool:
    """Enough frames agree on it that the fields of the rest need not be measured."""
    return len(leads) >= _ENOUGH_LEADS and bool(np.percentile(np.abs(leads), 80) < 0.12)


def _joined_to(frames: list[int], first: int, last: int) -> set[int]:
    """The faint ends count only as far as they run on from the track with few frames missed."""
    for frame in sorted(frames):
        last = frame if last < frame <= last + _MOST_MISSED else last
    for frame in sorted(frames, reverse=True):
        first = frame if first > frame >= first - _MOST_MISSED else first
    return {frame for frame in frames if first <= frame <= last}


def _ripples(peaks: list[float]) -> int:
    """How many of the first peaks of an 8-bit track are the codec's, and not the meteor's.

    Compression wipes the noise from a smooth sky, and leaves ripples of a level or two in the frames beside a sudden
    light, which then seem significant. A true beginning that is as faint grows into the track, with no such leap.
    """
    count = next((number for number, peak in enumerate(peaks) if peak >= _RIPPLE_LEVELS), 0)
    return count if count and peaks[count] > _LEAP * max(peaks[:count]) else 0


def _without_ripples(peaks: dict[int, float]) -> list[int]:
    """The frames that are left once both ends have lost their ripples."""
    frames, levels = list(peaks), list(peaks.values())
    return frames[_ripples(levels) : len(frames) - _ripples(levels[::-1])]


def measure_heads(recording: Recording, chain: Chain, sky: np.ndarray | None) -> tuple[Point, ...]:
    first, last = recording.index_at(chain.time_s[0]), recording.index_at(chain.time_s[-1])
    beyond = max(round(_LOOK_BEYOND_S / recording.step_s), 1)
    # Where every frame is repeated, the chain holds one of each, and an exposure spans them all.
    step_s = recording.step_s * max(round(np.percentile(np.diff(chain.time_s), 15) / recording.step_s), 1)
    indices = range(max(first - beyond, 0), min(last + beyond + 1, len(recording.time_s)))
    times, sizes = recording.time_s[indices], chain.blobs[:, RADIUS]
    radii = np.interp(times, chain.time_s, np.maximum(sizes, np.minimum(np.r_[sizes[1:], 0], np.r_[0, sizes[:-1]])))
    guides = dict(zip(indices, zip(*chain.at(times), radii.tolist(), strict=True), strict=True))
    whole, fields, leads = {}, {}, list[float]()
    for patch in _patches(recording, guides, step_s):
        place, velocity, radius = guides[patch.index]
        if (head := _head(patch, place, velocity * step_s, radius)) is None:
            continue
        if head[2] <= 0 and not first <= patch.index <= last:
            continue  # beyond the ends of the track, a peak with no light in it is noise
        whole[patch.index] = head
        if not (isinstance(recording, Packed) or _is_progressive(leads)):
            even, odd = fields[patch.index] = [
                _head(patch, place, velocity * step_s * 0.75, radius, _rows(patch, parity)) for parity in (0, 1)
            ]
            if even is not None and odd is not None:
                leads.append(float((odd - even)[:2] @ velocity / (step_s * max(velocity @ velocity, 1e-9))))
    places = {index: head[:2] for index, head in whole.items()}
    repeats = repeated_frames(places, {index: float(norm(guides[index][1])) * step_s for index in whole})
    if repeats:
        recording.warn(
            "Frames repeat, as they do after a change of frame rate. The original would time the meteor better."
        )
        whole = {index: head for index, head in whole.items() if index not in repeats}
    elif has_lost_frames(places, recording.time_s):
        recording.warn(
            "The meteor moves by uneven steps, as if frames were lost without a gap in the time stamps. "
            "Its direction holds, but its speed does not. The original recording would time it better."
        )
    parity, points = None if _is_progressive(leads) else _first_field(recording, leads), []
    peaks = {index: float(whole[index][5]) for index in sorted(_joined_to(list(whole), first, last))}
    for index in _without_ripples(peaks) if recording.full_scale == 255 else peaks:
        heads = [whole[index]] if parity is None else fields[index][:: 1 - 2 * parity]
        for half, head in enumerate(heads):
            if head is not None and (sky is None or sky[round(head[1]), round(head[0])]):
                late_s = half * recording.step_s / 2 + recording.row_delay_s(head[0], head[1], index)
                points.append(
                    Point(
                        frame=index + half / 2,
                        time_s=recording.time_s[index] + late_s,
                        x_px=head[0],
                        y_px=head[1],
                        flux=head[2] if head[2] > 0 else None,
                        saturated=bool(head[3]),
                        radius_px=head[4],
                    )
                )
    rows = np.array([(point.time_s, point.x_px, point.y_px, point.radius_px) for point in points]).reshape(-1, 4)
    return tuple(points[index] for index in steady(rows[:, 0], rows[:, 1:3], rows[:, 3]))
