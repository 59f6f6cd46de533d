"""Simulated meteors, and the lights that are taken for them, laid on real frames that hold no meteor."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from filming import encode

from studio.astro.vectors import norm
from studio.formats.footage import open_footage
from studio.reduction.footage.recording import Packed

# A file under footage/, its frames without a meteor, and the rows and columns that no meteor reaches in them.
BACKGROUNDS = {
    "chaligny": ("strangers/flaring.flv", np.s_[150:295], np.s_[:, :]),
    "czech_roof": ("strangers/CZ0003_20210307_021710_233167.mp4", np.s_[:], np.s_[240:, :640]),
    "beaumont_west": ("strangers/beaumont.m4v", np.s_[:], np.s_[520:, :560]),
    "cloudy_allsky": ("allsky_flare.avi", np.s_[:94], np.s_[:, :]),
    "czech_sky": ("strangers/CZ0003_20210307_021710_233167.mp4", np.s_[:], np.s_[:480, 560:]),
    "chaligny_east": ("strangers/chaligny.flv", np.s_[:], np.s_[:, :272]),
    "beaumont_east": ("strangers/beaumont.m4v", np.s_[:], np.s_[:600, 464:]),
    "moonlit_rms": ("no_meteor/FF_UK008T_20230213_025927_918_0829440.fits.gz", None, None),
}
CLEAR_SIGMAS, CLEAR_FRAMES, CLEAR_PX = 8, 6, 10
"""A meteor stands clear if its brightest pixel is so far above the noise, in so many frames, over such a length."""
QUIETEST = 1.5
"""In levels. Compression leaves less noise than this, and would wipe out a meteor that was scaled to what is left."""


@dataclass(frozen=True)
class Light:
    """Its place in pixels and the level of its brightest pixel, against the time in the clip."""

    place: Callable
    level: Callable
    blur_px: float
    wake: float = 0.0

    def shine(self, picture, time_s, step_s):
        for behind, share in ((0, 1), (1, self.wake), (2, self.wake / 2)):
            middle_s = time_s - behind * step_s
            if (level := share * self.level(middle_s)) > 0.3:
                _streak(
                    picture, self.place(middle_s - step_s / 2), self.place(middle_s + step_s / 2), level, self.blur_px
                )


def _streak(picture, start, end, level, blur_px):
    """A Gaussian core, and a halo that whitens much of the picture for a blinding light."""
    reach = blur_px * (4 + 2.5 * (0.004 * level) ** (1 / 3) * 2)
    low = np.clip(np.minimum(start, end) - reach, 0, picture.shape[::-1]).astype(int)
    high = np.clip(np.maximum(start, end) + reach + 1, 0, picture.shape[::-1]).astype(int)
    x, y = (np.arange(low[axis], high[axis], dtype=np.float32) - np.float32(start[axis]) for axis in (0, 1))
    dx, dy = (end - start).astype(np.float32)
    part = np.clip((x * dx + y[:, None] * dy) / max(dx**2 + dy**2, 1e-6), 0, 1)
    spread = ((x - part * dx) ** 2 + (y[:, None] - part * dy) ** 2) / np.float32(blur_px**2)
    halo = np.maximum((1 + spread / 6) ** -1.5 - (1 + (reach / blur_px) ** 2 / 6) ** -1.5, 0)
    picture[low[1] : high[1], low[0] : high[0]] += np.float32(level) * (np.exp(-spread / 2) + 0.004 * halo)


def _log_uniform(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _course(random, size, length_px):
    """A start and a chord that lie within the ellipse that touches the picture's sides."""
    while True:
        angle, start = random.uniform(0, 2 * np.pi), random.uniform(0, size)
        chord = length_px * np.array([np.cos(angle), np.sin(angle)])
        if all(norm(2 * end / size - 1) < 0.95 for end in (start, start + chord)):
            return start, chord
        length_px *= 0.99


def meteor(random, size, noise, begin_s, duration_s):
    """From the noise to a glare that fills the picture. It bends, gains or loses pace, flickers and may flare."""
    widths = _log_uniform(random, max(0.04, 0.012 * duration_s), min(0.7, 0.6 * duration_s))
    start, chord = _course(random, size, widths * size.max())
    bend, pace = random.normal(0, 0.25) * widths, random.uniform(-0.7, 0.5)
    peak = _log_uniform(random, 4 * noise, 400) if random.random() < 0.6 else _log_uniform(random, 400, 3e7)
    top, flatness = random.uniform(0.35, 0.85), random.uniform(1.5, 4)
    flares = [
        (random.uniform(0.4, 0.95), random.uniform(0.02, 0.1), random.uniform(1, 3)) for _ in range(random.poisson(0.8))
    ]
    flicker = random.normal(0, random.uniform(0, 0.25), int(20 * duration_s) + 2)

    def place(time_s):
        part = (time_s - begin_s) / duration_s
        gone = part + pace * part * (part - 1)
        return start + gone * chord + bend * gone * (1 - gone) * np.array([-chord[1], chord[0]])

    def level(time_s):
        if not 0 <= (part := (time_s - begin_s) / duration_s) <= 1:
            return 0.0
        off_top = (top - part) / top if part < top else (part - top) / (1 - top)
        flaring = sum(rise * np.exp(-(((part - when) * duration_s / lasts_s) ** 2)) for when, lasts_s, rise in flares)
        wavering = np.interp(part, np.linspace(0, 1, len(flicker)), flicker)
        return peak * np.exp(-np.log(peak / (2 * noise)) * off_top**flatness + flaring + wavering)

    return Light(place, level, random.uniform(0.8, 1.8), wake=random.choice([0, 0.03, 0.2]))


def _crossing(random, size, slowest, fastest):
    start, heading = _course(random, size, 1.0)
    velocity = heading * _log_uniform(random, slowest, fastest) * size.max()
    return lambda time_s: start + velocity * (time_s - 3)


def satellite(random, size, noise):
    """Up to 1.3° a second through a 90° lens. It may tumble."""
    level, swing, period_s = _log_uniform(random, 5 * noise, 250), random.uniform(0, 0.5), random.uniform(2, 20)
    place = _crossing(random, size, 0.003, 0.015)
    return Light(place, lambda time_s: level * np.exp(swing * np.sin(2 * np.pi * time_s / period_s)), 1.2)


def aircraft(random, size, noise):
    """Up to 3° a second through a 90° lens, with a steady lamp and a strobe."""
    level, strobe, period_s = _log_uniform(random, 5 * noise, 600), random.uniform(3, 20), random.uniform(0.7, 1.5)
    place = _crossing(random, size, 0.003, 0.035)
    return Light(place, lambda time_s: level * (strobe if time_s % period_s < 0.09 else 1), 1.3)


def moth(random, size, noise):
    """Out of focus, on a weaving course, and beating its wings."""
    line, level = _crossing(random, size, 0.15, 1.0), _log_uniform(random, 8 * noise, 200)
    sways, phases = random.uniform(3, 14, (2, 2)), random.uniform(0, 2 * np.pi, (2, 2))
    sway_px = random.uniform(0.3, 0.7) * norm(line(1) - line(0)) / sways
    return Light(
        lambda time_s: line(time_s) + (sway_px * np.sin(sways * time_s + phases)).sum(axis=0),
        lambda time_s: level * (1 + 0.5 * np.sin(97 * time_s)),
        random.uniform(1.5, 4),
    )


def lamp(random, size, noise):
    """It is switched on, and off again."""
    place, on_s, level = _course(random, size, 1.0)[0], random.uniform(0, 3), _log_uniform(random, 20 * noise, 1e6)
    off_s = on_s + _log_uniform(random, 0.1, 5)
    return Light(lambda time_s: place, lambda time_s: level * (on_s < time_s < off_s), 2.0)


IMPOSTORS = (satellite, aircraft, moth, lamp)


@cache
def _background(footage, name):
    """A recording, its frames without a meteor, and their noise in levels."""
    file, frames, part = BACKGROUNDS[name]
    recording = open_footage(footage / file)
    if isinstance(recording, Packed):  # the greatest of 256 frames is about 2.8 deviations above their mean
        return recording, None, float(np.median(recording.maximum - recording.mean.astype(float))) / 2.8
    pixels = np.array([frame.pixels[part].copy() for frame in recording.frames(frames.start or 0, frames.stop)])
    return recording, pixels, max(float(np.median(pixels[:, ::5, ::5].std(axis=0))), QUIETEST)


@dataclass(frozen=True, eq=False)
class Clip:
    recording: object
    meteor: Light | None
    impostor: str | None
    noise: float

    @property
    def clear_s(self):
        """The times of the frames in which the meteor stands clear of the noise."""
        return np.array([t for t in self.recording.time_s if self.meteor.level(t) > CLEAR_SIGMAS * self.noise])

    @property
    def stands_clear(self):
        times = self.clear_s
        return (
            len(times) >= CLEAR_FRAMES and norm(self.meteor.place(times[-1]) - self.meteor.place(times[0])) > CLEAR_PX
        )

    def misses_px(self, track):
        times = self.recording.time_s[[int(point.frame) for point in track]]
        return norm(np.array([self.meteor.place(t) for t in times]) - [(point.x_px, point.y_px) for point in track])

    def is_meteor(self, track):
        step_px = norm(self.meteor.place(track[1].time_s) - self.meteor.place(track[1].time_s + 0.04))
        return np.median(self.misses_px(track) - [point.radius_px / 2 for point in track]) < 2 + step_px / 2

    def share_found(self, track):
        return np.isin(self.clear_s, self.recording.time_s[[int(point.frame) for point in track]]).mean()


def _packed(recording, lights, noise, random):
    maximum, frame = recording.maximum.copy(), recording.frame_of_maximum.copy()
    sharers = np.ones(maximum.shape)
    for index, time_s in enumerate(recording.time_s):
        added = np.zeros(maximum.shape, np.float32)
        for light in lights:
            light.shine(added, time_s, recording.step_s)
        lit = np.flatnonzero(added > 0.5)
        levels = np.clip(recording.mean.flat[lit] + added.flat[lit] + random.normal(0, noise, len(lit)), 0, 255)
        # RMS picks at random among the frames that share the maximum.
        beats, ties = levels.round() > maximum.flat[lit], levels.round() == maximum.flat[lit]
        sharers.flat[lit] = np.where(beats, 1, sharers.flat[lit] + ties)
        wins = (beats | ties) & (random.random(len(lit)) * sharers.flat[lit] < 1)
        maximum.flat[lit[wins]], frame.flat[lit[wins]] = levels[wins].round(), index
    return replace(recording, maximum=maximum, frame_of_maximum=frame)


def _frames(pixels, lights, count, step_s, random):
    """The background plays forward and back. Half the cameras turn their gain down in a glare."""
    first, gain, has_gain_control = random.integers(len(pixels)), 1.0, random.random() < 0.5
    for index in range(count):
        turn = (first + index) % (2 * len(pixels) - 2)
        picture = pixels[min(turn, 2 * len(pixels) - 2 - turn)].astype(np.float32)
        usual = picture[::8, ::8].mean()
        for light in lights:
            light.shine(picture, index * step_s, step_s)
        picture = np.clip(picture * gain + 0.5, 0, 255).astype(np.uint8)
        if has_gain_control:
            gain = min(gain * float(usual / picture[::8, ::8].mean()) ** 0.1, 1.0)
        yield picture


def make_clip(footage: Path, name, seed, path, *, with_meteor):
    """Half the clips hold an impostor. Some begin after the meteor has, or end before it does."""
    random = np.random.default_rng([seed, list(BACKGROUNDS).index(name), with_meteor])
    source, pixels, noise = _background(footage, name)
    size = np.array(source.size if pixels is None else pixels.shape[:0:-1], float)
    duration_s = _log_uniform(random, 0.3, 15)
    lead_s, tail_s = random.uniform(-0.15 * duration_s, 3, 2)
    light = meteor(random, size, noise, lead_s, duration_s) if with_meteor else None
    impostor = IMPOSTORS[random.integers(len(IMPOSTORS))] if random.random() < 0.5 else None
    lights = [*([light] if light else []), *([impostor(random, size, noise)] if impostor else [])]
    if pixels is None:
        recording = _packed(source, lights, noise, random)
    else:
        fps = int(random.choice([15, 25, 25, 30]))
        count = int(max(lead_s + duration_s + tail_s, 1 if with_meteor else 4) * fps)
        frames = _frames(pixels, lights, count, 1 / fps, random)
        recording = open_footage(encode(frames, path, "-crf", str(random.integers(16, 29)), fps=fps))
    return Clip(recording, light, impostor and impostor.__name__, noise)
