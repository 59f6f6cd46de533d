"""Real photographs of the sky, and simulated meteors and clutter to lay on them, for the tests and the benchmark."""

from dataclasses import dataclass
from functools import cache
from itertools import islice, pairwise
from pathlib import Path

import cv2
import numpy as np

from studio.astro.vectors import norm
from studio.formats.footage import open_footage
from studio.formats.footage.pictures import Pictures
from studio.reduction.footage.recording import Packed
from studio.reduction.footage.trails import find_trails


@cache
def photograph(shared_data, part, kind="maximum"):
    """From 0 to 255. Of a video or an RMS file, `kind` is "maximum", "mean" or a frame's number."""
    (path,) = (shared_data / "footage").rglob(f"*{part}*")
    recording = open_footage(path)
    if isinstance(recording, Packed):
        return getattr(recording, kind).astype(np.float32)
    frames = (frame.pixels for frame in recording.frames())
    pixels = next(islice(frames, kind, None)) if isinstance(kind, int) else next(frames)
    for later in frames if kind == "maximum" else ():
        pixels = np.maximum(pixels, later)
    return pixels.astype(np.float32) * np.float32(255 / recording.full_scale)


def as_recording(pixels):
    """Floating-point pixels are taken as a 16-bit camera's."""
    full_scale = 255.0 if pixels.dtype == np.uint8 else 65535.0
    pixels = pixels if pixels.dtype == np.uint8 else np.clip(pixels, 0, 255) * np.float32(257)
    size = pixels.shape[::-1]
    return Pictures(
        path=Path(), size=size, time_s=np.zeros(1), full_scale=full_scale, files=[Path()], first_pixels=pixels
    )


def eight_bit(pixels):
    return np.clip(pixels + 0.5, 0, 255).astype(np.uint8)


def search(pixels, sky=None):
    return find_trails(as_recording(pixels), sky)


def places(candidate):
    return np.array([(point.x_px, point.y_px) for point in candidate.track])


def lies_on(candidate, path, within_px=4):
    return np.median(norm(places(candidate)[:, None] - path).min(axis=1)) < within_px


def noise_of(pixels, path=None):
    """The scatter of single pixels that white noise would need to be as rough, near a path or everywhere."""
    detail = np.abs(cv2.GaussianBlur(pixels, (0, 0), 1) - cv2.GaussianBlur(pixels, (0, 0), 3))
    if path is not None:
        near = cv2.polylines(np.zeros(pixels.shape, np.uint8), [path.astype(np.int32)], False, 1, 25)
        detail = detail[near > 0]
    return max(1.4826 * float(np.median(detail)) / 0.238, 0.7 if pixels.max() > 0 and (pixels % 1 == 0).all() else 0)


def starry(random, size=(640, 480), noise=2.0):
    """A simulated sky, brighter toward the bottom."""
    width, height = size
    stars = np.zeros((height, width), np.float32)
    count = width * height // 1500
    stars[random.integers(height, size=count), random.integers(width, size=count)] = 40 * random.pareto(1.1, count)
    sky = np.linspace(25, 50, height, dtype=np.float32)[:, None] + cv2.GaussianBlur(stars, (0, 0), 1.1)
    return sky + noise * random.standard_normal(sky.shape, np.float32)


def arc(start, end, sag=0.0):
    """Places half a pixel apart. The sag is a part of the length."""
    start, chord = np.array(start, float), np.subtract(end, start)
    part = np.linspace(0, 1, max(int(2 * norm(chord)), 2))[:, None]
    return start + part * chord + 4 * sag * part * (1 - part) * chord[::-1] * (-1, 1)


def random_path(random, shape, length_px):
    """It keeps within the ellipse that an all-sky picture fills, and bends as through a wide lens."""
    half, angle = np.array(shape[::-1]) / 2, random.uniform(0, 2 * np.pi)
    heading = np.array([np.cos(angle), np.sin(angle)])
    while True:
        middle = half + random.uniform(-1, 1, 2) * half
        ends = middle + np.outer([-0.5, 0.5], heading) * length_px
        if (norm((ends - half) / np.minimum(half, 1.15 * half.min())) < 0.75).all():
            outward = (middle - half) @ (heading[::-1] * (-1, 1)) / half.max()
            return arc(*ends, random.uniform(0, 0.1) * outward * length_px / half.max())
        length_px *= 0.99


def glow(shape, path, peaks, blur_px=1.1):
    """The light of a point that moves along a path, with a lens's wide wings. `peaks` is its height at each place."""
    light, corner = np.zeros(shape, np.float32), np.floor(path).astype(int)
    for step in ((0, 0), (0, 1), (1, 0), (1, 1)):
        (x, y), share = (corner + step).T, np.prod(1 - np.abs(path - corner - step), axis=1)
        inside = (x >= 0) & (y >= 0) & (x < shape[1]) & (y < shape[0])
        np.add.at(light, (y[inside], x[inside]), (share * peaks * 0.5 * np.sqrt(2 * np.pi) * blur_px)[inside])
    return sum(share * cv2.GaussianBlur(light, (0, 0), wide * blur_px) for share, wide in ((1, 1), (0.1, 3), (0.03, 9)))


def light_curve(random, count, flares=0):
    """A rise from nothing and a fall, or a sudden end, with 1 at the brightest."""
    part, top = np.linspace(0, 1, count), random.uniform(0.4, 0.9)
    fall = random.uniform(0.5, 4)
    magnitude = np.where(
        part < top, random.uniform(3, 5) * np.abs(1 - part / top) ** 1.6, fall * ((part - top) / (1 - top)) ** 2
    )
    for _ in range(flares):
        magnitude -= random.uniform(1, 2.5) * np.exp(-(((part - random.uniform(0.5, 0.97)) / 0.025) ** 2))
    return 10 ** (-0.4 * magnitude)


def dashes(count, period_px, duty=0.5):
    return np.arange(count) / 2 % period_px < duty * period_px


@dataclass(frozen=True)
class Laid:
    pixels: np.ndarray
    path: np.ndarray


METEORS = ("plain", "short", "flaring", "chopped", "long", "veiled")


def with_meteor(sky, random, kind, sigmas):
    """Its peak, without flares, is `sigmas` times the noise of a pixel."""
    side = max(sky.shape)
    lengths = {"short": (25, 50), "long": (0.5 * side, 0.8 * side), "chopped": (0.15 * side, 0.4 * side)}
    path = random_path(random, sky.shape, random.uniform(*lengths.get(kind, (0.08 * side, 0.35 * side))))
    peaks = sigmas * noise_of(sky, path) * light_curve(random, len(path), 2 * (kind == "flaring"))
    if kind == "chopped":
        peaks *= dashes(len(path), random.uniform(8, 24), random.uniform(0.5, 0.7))
    if kind == "veiled":
        peaks *= np.interp(np.linspace(0, 7, len(path)), range(8), 10 ** random.uniform(-0.9, 0, 8))
    return Laid(sky + glow(sky.shape, path, peaks, random.uniform(0.9, 1.5)), path)


def _line(sky, random, shape_light, lengths=(0.15, 0.5)):
    path = random_path(random, sky.shape, random.uniform(*lengths) * max(sky.shape))
    return sky + glow(sky.shape, path, noise_of(sky) * 10 ** random.uniform(0.7, 1.5) * shape_light(len(path)))


def _satellite(sky, random):
    return _line(sky, random, lambda count: np.linspace(1, random.uniform(0.8, 1.2), count))


def _dashed(sky, random):
    return _line(sky, random, lambda count: dashes(count, random.uniform(8, 25)) * np.linspace(1, 0.75, count))


def _beaded(sky, random):
    return _line(sky, random, lambda count: 0.5 + 4 * dashes(count, random.uniform(10, 30), 0.1))


def _lamps(sky, random):
    path = random_path(random, sky.shape, random.uniform(60, 200))
    lamps = path[random.integers(len(path), size=len(path) // 18)]
    peaks = noise_of(sky) * 10 ** random.uniform(1.5, 2.7, len(lamps))
    return sky + glow(sky.shape, lamps + random.normal(0, 0.8, lamps.shape), peaks, 1.3)


def _drawn(sky, random, draw):
    ink = np.zeros(sky.shape, np.uint8)
    draw(ink)
    return sky + ink * np.float32(noise_of(sky) * random.uniform(15, 60) / 255)


def _caption(sky, random):
    corner = (int(random.uniform(0, 0.4) * sky.shape[1]), int(random.uniform(0.05, 0.98) * sky.shape[0]))
    words, size = "CAM 1 / 2021-07-14 23:41:17 UTC __ Mill Hill", random.uniform(0.35, 1.3)
    return _drawn(sky, random, lambda ink: cv2.putText(ink, words, corner, 0, size, 255, 1, cv2.LINE_AA))


def _overlay(sky, random):
    middle = np.array(sky.shape[::-1]) / 2

    def draw(ink):
        for _ in range(4):
            corners = middle * random.uniform(0.4, 1.6, 2) + np.cumsum(random.normal(0, 45, (5, 2)), axis=0)
            cv2.polylines(ink, [corners.astype(np.int32)], False, 255, 1, cv2.LINE_AA)
        for radius in (0.4, 0.8):
            cv2.circle(ink, middle.astype(int), int(radius * middle.min()), 160, 1, cv2.LINE_AA)

    return _drawn(sky, random, draw)


def _building(sky, random):
    """A dark house with a lit roof line and windows, a mast and a wire."""
    (height, width), picture, bright = sky.shape, sky.copy(), noise_of(sky) * random.uniform(10, 40)
    left, wide, eaves = (
        random.uniform(0.1, 0.5) * width,
        random.uniform(0.2, 0.4) * width,
        random.uniform(0.6, 0.8) * height,
    )
    roof = np.array([(left, eaves), (left + wide / 2, eaves - wide / 4), (left + wide, eaves + 9)])
    wall = cv2.fillPoly(np.zeros(sky.shape, np.float32), [np.int32([*roof, (left + wide, height), (left, height)])], 1)
    picture -= cv2.GaussianBlur(wall, (0, 0), 1) * 0.5 * sky
    for start, end in pairwise(roof):
        path = arc(start, end)
        picture += glow(sky.shape, path, bright * np.linspace(random.uniform(0.4, 1), 1, len(path)))
    for x in np.arange(left + 15, left + wide - 30, 40).astype(int):
        picture[int(eaves) + 25 : int(eaves) + 45, x : x + 12] += bright
    mast, wire = arc(roof[1], roof[1] - (3, 70)), arc(roof[2], (width + 5, eaves - 60), 0.04)
    return picture + glow(sky.shape, mast, bright) + glow(sky.shape, wire, bright / 2)


def _spikes(sky, random):
    hub, arms, turn = random_path(random, sky.shape, 2)[0], random.choice([4, 6, 8]), random.uniform(0, np.pi)
    bright, length_px = noise_of(sky) * random.uniform(30, 150), random.uniform(60, 160)
    picture = sky + glow(sky.shape, hub[None], 2000 * bright, 3)
    for angle in turn + np.arange(arms) * 2 * np.pi / arms:
        path = arc(hub, hub + length_px * random.uniform(0.8, 1.2) * np.array([np.cos(angle), np.sin(angle)]))
        picture += glow(sky.shape, path, bright * np.linspace(1, 0, len(path)) ** 2)
    return picture


def _star_trails(sky, random):
    size = np.array(sky.shape[::-1])
    pole, turn = size * random.uniform(-0.3, 1.3, 2), random.uniform(0.04, 0.25)
    paths, peaks = [], []
    for offset in size * random.uniform(0, 1, (250, 2)) - pole:
        angles = np.arctan2(*offset[::-1]) + np.linspace(0, turn, int(2 * turn * norm(offset)) + 2)
        paths.append(pole + norm(offset) * np.c_[np.cos(angles), np.sin(angles)])
        peaks.append(np.full(len(angles), 1 + 2 * random.pareto(1.2)))
    return sky + glow(sky.shape, np.vstack(paths), noise_of(sky) * np.concatenate(peaks))


def _column(sky, random):
    picture, top = sky.copy(), random.integers(sky.shape[0] // 2)
    picture[top:, random.integers(50, sky.shape[1] - 50)] += noise_of(sky) * random.uniform(5, 40)
    return picture


def _contrail(sky, random):
    path = random_path(random, sky.shape, random.uniform(0.2, 0.5) * max(sky.shape))
    peaks = noise_of(sky) * random.uniform(3, 12) * light_curve(random, len(path))
    return sky + glow(sky.shape, path, peaks, random.uniform(4, 8))


CLUTTER = {
    "satellite": _satellite,
    "dashed aircraft": _dashed,
    "beaded aircraft": _beaded,
    "lamps": _lamps,
    "caption": _caption,
    "overlay": _overlay,
    "building": _building,
    "spikes": _spikes,
    "star trails": _star_trails,
    "column": _column,
    "contrail": _contrail,
}
