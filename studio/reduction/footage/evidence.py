"""Weighing whether a moving thing is a meteor.

Each kind of evidence gives a rough logarithm of the odds, and they are added. None is a veto: a track that is slow
can make up for that by its light curve, and one in a restless scene by outshining all else. Speeds are in widths of
the picture a second, as the lens is not known yet, and nothing here depends on how long the recording is.
"""

from dataclasses import replace

import numpy as np

from studio.astro.vectors import Array, unit
from studio.reduction import robust
from studio.reduction.footage.blobs import PEAK, RADIUS, RELIEF, STRENGTH, WHITE_PEAK, light_of
from studio.reduction.footage.candidates import Track
from studio.reduction.footage.ground import ground_of
from studio.reduction.footage.linking import FEWEST_POINTS, Chain
from studio.reduction.footage.mover import BLINK_S, CLEAR_LEAD, EVEN_SURPRISE, PLAIN_SIGMAS, SURE, Evidence, Mover

_TRAFFIC_WIDTHS_S = 0.035
"""3° a second through a 90° lens. Satellites and most aircraft are slower, and most meteors faster."""
_HASTY_WIDTHS_S = 0.4
"""36° a second through a 90° lens, which few meteors pass."""
_STEADY = 3.0
"""The factor by which twinkling, tumbling and noise change a steady light."""
_BLINK = 1.8
"""A flash is brighter than the light before and after it by this factor."""
_FLUTTER = (0.4, 0.65)
"""From none to all of the doubt, by how far the logarithm of a frame's light usually is from its neighbours'."""
_SHARP_PX = 5.5
"""The widest that a point of light in focus is, once its frame has been binned and blurred."""
_BLOTCH_PEAK = 0.03
"""Of full scale. Compression makes blotches up to about this bright, and slides them along."""
_MARGIN_WIDTHS, _DIGIT_WIDTHS = 0.02, 0.006
_STREAMING = np.cos(np.radians(12))
_LEVEL_SLOPE, _LOW = 0.2, 0.65
"""A track is level under this slope, and low beyond this share of the way down the picture."""


def _chance(mover: Mover) -> Evidence:
    """Compression holds a blotch for many frames, so points that overlap count as one.

    Beyond being sure, more surprise only ranks one track above another.
    """
    chain = mover.chain
    apart = min(chain.length_px / (2 * np.median(chain.blobs[:, RADIUS]) * len(chain.time_s)), 1)
    weight = (mover.surprise * max(apart, mover.plainness) - EVEN_SURPRISE) / 3
    beyond = 0.2 * np.log1p(max(weight - SURE, 0))
    return Evidence(min(weight, SURE) + beyond, "noise could have made it by chance")


def _travel(mover: Mover) -> Evidence:
    """It must go much further than it jitters. Compression drags faint blotches about, so those must go further."""
    chain, radius_px = mover.chain, float(np.percentile(mover.chain.blobs[:, RADIUS], 25))
    jitter_px = float(np.median(chain.misses_px / (1 + chain.blobs[:, RADIUS] / 20)))
    enough_px = max(14 * jitter_px, 110 / mover.strength, min(5 * radius_px, 0.04 * max(mover.size)))
    return Evidence(min(8 * np.log(max(chain.length_px, 0.1) / enough_px), 0), "it hardly moves")


def _course(mover: Mover) -> Evidence:
    """A meteor follows a great circle at a pace that changes slowly. A fisheye bends a long one more than a short."""
    chain = mover.chain
    offsets, ahead = chain.pixels - chain.pixels[0], unit(chain.pixels[-1] - chain.pixels[0] + 1e-9)
    along, across = offsets @ ahead, offsets @ [-ahead[1], ahead[0]]
    length_px, count = max(float(np.ptp(along)), 1), len(along)
    blur_px = 0.2 + 0.12 * chain.blobs[:, RADIUS] + 3 / chain.blobs[:, STRENGTH] + mover.steadying_errors_px

    def fit(against: Array, values: Array, order: int, leeway_px: Array) -> tuple[Array, float]:
        design = np.vander(np.interp(against, (against.min(), against.max()), (-1, 1)), order + 1, increasing=True)
        terms = robust.linear_fit(design, values, leeway_px**-2)
        misses = np.percentile(np.abs(values - design @ terms) / leeway_px, 75)
        return terms, float(misses) * np.sqrt(count / max(count - order - 1, 1))

    curve, weaving = fit(along, across, 2, blur_px + 0.003 * length_px)
    step_px = length_px / count
    _, lurching = fit(chain.time_s, along, 3 if count > 12 else 2, 2 * blur_px + 0.25 * step_px + 0.01 * length_px)
    bending = abs(curve[2]) / (2 * np.median(blur_px) + length_px * (0.015 + 0.35 * length_px / max(mover.size)))
    curving_px = 6 * step_px**2 / max(mover.size)
    swerving = np.median(chain.misses_across_px / (blur_px + curving_px))
    # Frames that are lost or badly timed make a meteor lurch too, so that counts for less.
    weight = -6 * np.log(np.maximum([max(weaving, swerving), min(lurching, 1.5), bending], 1)).sum()
    # So does its own glare, which throws its blob about.
    return Evidence(weight / (1 + mover.blazes), "its course or its pace wavers, like an insect’s or a bird’s")


def _blinks(mover: Mover) -> bool:
    """Three flashes or more keep a beat, of which some may be missed. A meteor's flares keep none."""
    flashing = light_of(mover.chain.blobs) > _BLINK * mover.glow
    times = mover.chain.time_s[flashing]
    intervals = np.diff(times[np.diff(times, prepend=-np.inf) > BLINK_S])
    if len(intervals) < 2 or not 0.4 < (beat_s := float(np.median(intervals))) < 2.5:
        return False
    on_beat = np.abs(intervals - beat_s * np.maximum(np.round(intervals / beat_s), 1)) < 0.1
    return bool(on_beat.mean() > 0.75 and (len(intervals) + 2) * beat_s > 0.7 * mover.chain.duration_s)


def _ends_seen(mover: Mover) -> Array:
    """Whether it appears, and whether it vanishes, within the recording and the picture.

    What is there from the first frame is part of the reference, and seems to appear as it leaves its place.
    """
    chain, ends = mover.chain, mover.chain.pixels[[0, -1]]
    margin_px = 4 * np.median(chain.blobs[:, RADIUS])
    leaving_s = margin_px * chain.duration_s / max(chain.length_px, 1)
    in_time = [chain.time_s[0] - mover.span_s[0] > leaving_s, mover.span_s[1] > chain.time_s[-1]]
    return in_time & (np.minimum(ends, mover.size - ends).min(axis=1) > margin_px)


def _traffic(mover: Mover) -> Evidence:
    """Aircraft and satellites are slow, and shine steadily or blink. A meteor kindles, swells and dies."""
    chain, glow = mover.chain, mover.glow
    widths_s = max(chain.length_px, 0.1) / chain.duration_s / mover.width_px
    pace = min(5 * np.log(widths_s / _TRAFFIC_WIDTHS_S), 2)
    faint, bright = np.percentile(glow, [10, 95])
    change = np.log(bright / faint / _STEADY)
    # To be steady says little in a second, and much in several.
    swelling = 2.2 * change * (1 if change > 0 else min(chain.duration_s / 1.2, 4))
    fading_ends = _ends_seen(mover) & (glow[[0, -1]] < bright / _STEADY)
    # A satellite's glint swells and dies too, so only a blaze makes up for the slowest pace.
    light = min(swelling + 1.5 * fading_ends.sum(), 4.5)
    # A window or a digit swells and dies as well, so that counts only on a track that is many times its own width.
    light = min(light, light * chain.length_px / (20 * mover.middle[RADIUS])) if light > 0 else light
    light += 3 * mover.blazes
    if _blinks(mover) and widths_s < 3 * _TRAFFIC_WIDTHS_S:
        return Evidence(min(pace + light - 6, 0), "it blinks, like an aircraft")
    manner = "is slow" if light > 0 else "shines steadily" if pace > 0 else "is slow and steady"
    return Evidence(min(pace + light, 0), f"it {manner}, like an aircraft or a satellite")


def _nearness(mover: Mover) -> Evidence:
    """A meteor begins faint, and is sharp while it is faint. An insect near the lens is blurred, bright and hasty."""
    chain, blobs = mover.chain, mover.chain.blobs
    swell = float(mover.glow.max() / light_of(blobs[:2]).min())
    is_abrupt = _ends_seen(mover)[0] and blobs[0, STRENGTH] > PLAIN_SIGMAS and swell < 2
    haste = max(np.log(max(chain.speed_px_s, 1) / mover.width_px / _HASTY_WIDTHS_S), 0) * (swell < _STEADY)
    # A streak of length s and width w has an area of s w + π w² / 4.
    streak_px, area = chain.speed_px_s * np.median(np.diff(chain.time_s)), np.pi * blobs[:, RADIUS] ** 2
    width_px = np.percentile(2 * (np.sqrt(streak_px**2 + np.pi * area) - streak_px) / np.pi, 20) / mover.binning
    blur = np.clip(np.log(width_px / _SHARP_PX) / np.log(1.3), 0, 1) * (np.median(blobs[:, PEAK]) < WHITE_PEAK)
    return Evidence(-2.5 * (is_abrupt + haste + blur), "it is abrupt or blurred, like something near the lens")


def _fluttering(mover: Mover) -> Evidence:
    """Wings beat faster than frames are taken, so each frame catches another light. A meteor's changes by degrees.

    A packed recording gives each pixel to one frame, which makes any faint track flutter, so it says nothing.
    """
    flutter = np.median(np.abs(np.diff(np.log(light_of(mover.chain.blobs)), 2))) / 2
    can_tell = len(mover.chain.time_s) > 7 and not mover.is_packed
    weight = float(np.interp(flutter, _FLUTTER, (0, -4))) * mover.plainness * can_tell
    return Evidence(weight / (1 + mover.blazes), "its light flutters from frame to frame, like beating wings")


def _faintness(mover: Mover) -> Evidence:
    peak = float(np.percentile(mover.chain.blobs[:, PEAK], 85))
    weight = min(5 * np.log(max(peak, 1e-6) / _BLOTCH_PEAK), 0) * (1 - mover.plainness) * (not mover.is_packed)
    return Evidence(max(weight, -3), "it is as faint as the blotches that compression makes")


def _margin(mover: Mover) -> Evidence:
    inset_px = np.minimum(mover.chain.pixels, mover.size - mover.chain.pixels).min(axis=1).max()
    weight = -3.5 if inset_px < _MARGIN_WIDTHS * max(mover.size) else 0.0
    return Evidence(weight, "it keeps to the edge of the picture, where clocks and captions are")


def _roadway(mover: Mover) -> Evidence:
    across_px, down_px = np.ptp(mover.chain.pixels, axis=0)
    is_so = down_px < _LEVEL_SLOPE * across_px and mover.chain.pixels[:, 1].min() > _LOW * mover.size[1]
    return Evidence(-3.0 * is_so, "it runs level and low in the picture, like a car’s lamp")


def _roadside(mover: Mover) -> Evidence:
    """From a vehicle, all that stands by the road streams straight away from the point ahead."""
    if mover.motion is None or not mover.motion.ahead_px:
        return Evidence(0.0, "")
    ahead = mover.motion.steady_px(np.array(mover.motion.ahead_px), len(mover.motion.error_px) // 2)[0]
    first, last = mover.chain.pixels[[0, -1]]
    streams = abs(unit(last - first + 1e-9) @ unit((first + last) / 2 - ahead + 1e-9)) > _STREAMING
    return Evidence(-5 * streams / (1 + mover.blazes), "it moves as the roadside does, like a street lamp")


def _burnt_in(mover: Mover) -> Evidence:
    """The changing digits of a clock cross the steady picture as the camera pans. No hand follows a meteor so well."""
    if (motion := mover.motion) is None or mover.frame_times_s is None:
        return Evidence(0.0, "")
    frames = np.searchsorted(mover.frame_times_s, mover.chain.time_s)
    own = np.vstack([motion.frame_px(pixel, frame) for pixel, frame in zip(mover.chain.pixels, frames, strict=True)])
    wander_px = np.percentile(np.hypot(*(own - np.median(own, axis=0)).T), 75)
    keeps_place = wander_px < min(_DIGIT_WIDTHS * mover.width_px, 0.05 * mover.chain.length_px)
    return Evidence(-8 * keeps_place / (1 + mover.blazes), "it keeps its place in the frame, like a clock or a logo")


def _relief(mover: Mover) -> Evidence:
    """A new light stands as far above its surroundings as it has brightened."""
    low, high = np.percentile(mover.chain.blobs[:, RELIEF], [35, 65])
    if low > 1.5:
        return Evidence(max(4 * (1.5 - low), -4), "it is the flicker of lights that are always there")
    return Evidence(float(np.clip(8 * (high - 0.6), -4, 0)), "it is no brighter than what lies around it")


def on_the_ground(mover: Mover, pixels: np.ndarray) -> Evidence:
    """`pixels` is any frame of its recording. Only a skyline that is sharp from side to side counts."""
    ground = ground_of(pixels.astype(np.float32))
    cells = np.clip(mover.chain.pixels / mover.size, 0, 0.999)[:, ::-1] * ground.shape
    return Evidence(-4.0 * (ground[*cells.astype(int).T].mean() > 0.9), "it lies under the skyline")


def closer_look(mover: Mover, track: Track) -> Evidence:
    """A faint track must be found again at full size, on a fine line, and moving. A plain one needs no such proof."""
    chain, is_confirmed = mover.chain, False
    if len({int(point.frame) for point in track}) >= max(FEWEST_POINTS, 0.5 * len(chain.time_s)):
        closer = Chain(np.array([point.time_s for point in track]), np.array([(p.x_px, p.y_px) for p in track]))
        is_fine = np.median(closer.misses_across_px) < 0.7 + 0.2 * np.median(chain.blobs[:, RADIUS])
        is_confirmed = bool(is_fine and closer.speed_px_s > 0.5 * chain.speed_px_s)
    proof = max(mover.surprise, 0) * mover.strength / 600
    return Evidence(0.0 if is_confirmed else -6 / (1 + proof**2), "a closer look does not find it again")


def weighed(mover: Mover) -> Mover:
    """The same, with all the evidence that it gives by itself."""
    weighers = (_chance, _travel, _course, _traffic, _nearness, _fluttering, _faintness, _margin, _roadway, _relief)
    return replace(mover, evidence=tuple(weigh(mover) for weigh in (*weighers, _roadside, _burnt_in)))


def is_worth_weighing(mover: Mover) -> bool:
    """It moves, or it is the brightest change in its frames."""
    return _travel(mover).weight > -SURE or (mover.plainness == 1 and mover.lead > CLEAR_LEAD)


def is_worth_showing(mover: Mover) -> bool:
    """It came near to being taken, or a person would see it and wonder why it was not."""
    return mover.weight > -SURE / 2 or (mover.plainness > 0.1 and _chance(mover).weight >= SURE)
