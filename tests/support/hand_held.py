"""Footage from a hand or from a car, with the truth of how the camera moved. It shares no code with the steadying."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import cv2
import numpy as np
from filming import encode, noisy
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from studio.reduction.footage.recording import Frame, Recording

FPS = 25


def texture(random, size, finest_px=2, coarsest_px=64):
    """Blotches of every size between the two, with a deviation of 1."""
    total, grain = np.zeros(size[::-1], np.float32), finest_px
    while grain <= coarsest_px:
        cells = random.normal(size=(size[1] // grain + 2, size[0] // grain + 2)).astype(np.float32)
        total += grain**0.3 * cv2.resize(cells, size, interpolation=cv2.INTER_CUBIC)
        grain *= 2
    return total / total.std()


@dataclass(eq=False, kw_only=True)
class Frames(Recording):
    """A recording that was never compressed."""

    pictures: list

    def frames(self, first=0, stop=None):
        for index in range(len(self.pictures))[first:stop]:
            yield Frame(index, self.time_s[index], self.pictures[index])


def recorded(pictures, **facts):
    pictures = list(pictures)
    time_s = np.arange(len(pictures)) / FPS
    return Frames(path=Path("clip"), size=pictures[0].shape[::-1], time_s=time_s, pictures=pictures, **facts)


@dataclass(frozen=True)
class World:
    """All that lies far away, as a picture in azimuth and altitude. Directions are right, down and ahead."""

    picture: np.ndarray
    px_per_deg: float

    def pixels(self, directions):
        x, y, z = np.moveaxis(directions, -1, 0)
        angles = np.stack([np.arctan2(x, z), np.arctan2(y, np.hypot(x, z))], -1)
        return np.degrees(angles) * self.px_per_deg + np.array(self.picture.shape[::-1], np.float32) / 2

    def seen(self, directions):
        places = self.pixels(directions).astype(np.float32)
        return cv2.remap(self.picture, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)


def world(kind, seed, px_per_deg=10):
    """A "day" with a skyline 8° under the middle and an empty sky, a "night" with only stars, or "cloud" alone."""
    random, size = np.random.default_rng(seed), (round(220 * px_per_deg), round(130 * px_per_deg))
    rows = np.arange(size[1], dtype=np.float32)[:, None]
    if kind == "cloud":
        return World(120 + 25 * texture(random, size, 16, 128), px_per_deg)
    if kind == "night":
        points, count = np.zeros(size[::-1], np.float32), 700
        points[random.integers(size[1], size=count), random.integers(size[0], size=count)] = np.minimum(
            45 * random.uniform(size=count) ** -0.8, 1500
        )
        return World(25 + cv2.GaussianBlur(points, (0, 0), 1.0), px_per_deg)
    roofs = np.repeat(random.uniform(0, 4, size[0] // 30 + 1), 30)[: size[0]] * px_per_deg
    land = cv2.GaussianBlur((rows > size[1] / 2 + 8 * px_per_deg - roofs).astype(np.float32), (0, 0), 0.7)
    return World((1 - land) * (110 + 60 * rows / size[1]) + land * (55 + 14 * texture(random, size)), px_per_deg)


@dataclass(frozen=True)
class Phone:
    size: tuple[int, int] = (640, 360)
    count: int = 60
    field_deg: float = 64.0
    shake_deg: float = 0.8
    pan_deg: float = 0.0
    lift_deg: float = 0.0
    """It looks up by this much half-way through, and comes down again."""
    zoom: float = 1.0
    barrel: float = 0.01
    """The distortion at the side of the picture."""
    readout: float = 0.5
    """The rolling shutter's, in frames."""
    seed: int = 0

    @cached_property
    def _angles_deg(self):
        """Yaw, pitch and roll, at each quarter of a frame."""
        random, part = np.random.default_rng(self.seed), np.linspace(0, 1, 4 * self.count)
        sway, tremor = (gaussian_filter1d(random.normal(size=(len(part), 3)), it, axis=0) for it in (25, 4))
        shake = self.shake_deg * ((sway - sway.mean(axis=0)) / sway.std() + 0.2 * tremor / tremor.std())
        lift = self.lift_deg * np.exp(-(((part - 0.5) / 0.17) ** 4))
        return shake + np.c_[-self.pan_deg / 2 * np.cos(np.pi * part), lift, 0 * part]

    def turn(self, frame):
        angles = [np.interp(4 * frame, np.arange(4 * self.count), column) for column in self._angles_deg.T]
        return Rotation.from_euler("YXZ", angles, degrees=True).as_matrix()

    def directions(self, pixels, frame):
        plane = (pixels - (np.array(self.size) - 1) / 2) / (self.size[0] / 2)
        plane = plane * (1 + self.barrel * np.sum(plane**2, axis=-1, keepdims=True))
        plane *= np.tan(np.radians(self.field_deg / 2)) / self.zoom ** (frame / self.count)
        own, down = np.concatenate([plane, np.ones_like(plane[..., :1])], -1), pixels[..., 1:] / self.size[1]
        rays = (1 - down) * own @ self.turn(frame - self.readout / 2).T + down * own @ self.turn(
            frame + self.readout / 2
        ).T
        return rays / np.linalg.norm(rays, axis=-1, keepdims=True)

    def pixel(self, direction, frame):
        """Where a direction is seen in a frame, or NaN."""
        pixel = np.array(self.size) / 2.0
        if self.directions(pixel, frame) @ direction < np.cos(np.radians(0.6 * self.field_deg)):
            return pixel * np.nan
        for _ in range(5):
            here, *beside = self.directions(pixel + np.eye(3, 2, -1), frame)
            pixel += np.linalg.lstsq((beside - here).T, direction - here)[0]
        return pixel if np.all((pixel > 0) & (pixel < self.size)) else pixel * np.nan

    def rays(self, frame):
        """The direction of every pixel."""
        nodes = np.meshgrid(*((np.arange(-1, side // 8 + 1) + 0.5) * 8 - 0.5 for side in self.size))
        coarse = self.directions(np.stack(nodes, -1), frame).astype(np.float32)
        return cv2.resize(coarse, None, fx=8, fy=8)[8:-8, 8:-8]

    def fireball(self, frame):
        """Its direction and its light. It falls across the sky where the camera pans, and flares once."""
        part = (frame / self.count - 0.2) / 0.65
        ends = Rotation.from_euler("YX", [(-12 - 0.4 * self.pan_deg, 13), (12 + 0.4 * self.pan_deg, 2)], degrees=True)
        direction = np.array([1 - part, part]) @ ends.apply([0, 0, 1])
        light = 400 * np.sin(np.pi * part) ** 2 + 30 + 3000 * np.exp(-(((part - 0.6) / 0.04) ** 2))
        return direction / np.linalg.norm(direction), light * (0 < part < 1)

    def film(self, seen, *, has_fireball=True, has_clock=False, white=(), noise=2.5):
        """`seen` gives the picture for some rays in a frame. The exposure jumps, and a flare lights the scene."""
        random, (rows, columns) = np.random.default_rng(self.seed), np.indices(self.size[::-1], np.float32)
        for frame in range(self.count):
            picture = sum(seen(self.rays(frame + late), frame) for late in (-0.15, 0.15)) / 2
            direction, light = self.fireball(frame)
            if has_fireball and light and np.isfinite(place := self.pixel(direction, frame)).all():
                spread = ((columns - float(place[0])) ** 2 + (rows - float(place[1])) ** 2) / 4
                picture += float(light) * (np.exp(-np.minimum(spread, 50) / 2) + 0.01 / (1 + spread / 8) + 0.008)
            picture = picture * (0.75 if frame > 0.62 * self.count else 1) + 255 * (frame in white)
            pixels = noisy(picture, random, noise)
            if has_clock:
                clock = f"2024-05-18 22:46:{frame / FPS:05.2f}"
                cv2.putText(pixels, clock, (14, 30), cv2.FONT_HERSHEY_SIMPLEX, self.size[0] / 1200, 255, 1, cv2.LINE_AA)
            yield pixels

    def clip(self, path, seen, *options, **how):
        return encode(self.film(seen, **how), Path(path), "-threads", "1", *options, fps=FPS)

    def misses_px(self, motion):
        """For each frame, how far its pixels lie from the anchor's for the same direction, as an rms along one axis.

        Where the anchor did not look, its lens is carried on as the pinhole that fits it best.
        """
        spots = np.array([(x, y) for x in (0.15, 0.5, 0.85) for y in (0.15, 0.5, 0.85)]) * self.size
        middle = (np.array(self.size) - 1) / 2
        anchor = int(
            np.argmin([np.linalg.norm(motion.steady_px(middle, it) - motion.centre_px) for it in range(self.count)])
        )
        axes = self.turn(anchor)

        def plane(frame):
            own = self.directions(spots, frame) @ axes
            return own[:, :2] / own[:, 2:]

        lens = np.linalg.lstsq(np.c_[plane(anchor), np.ones(9)], motion.steady_px(spots, anchor))[0]
        misses = [np.c_[plane(it), np.ones(9)] @ lens - motion.steady_px(spots, it) for it in range(self.count)]
        misses = np.array(misses)
        return np.sqrt(np.mean((misses - misses[anchor]) ** 2, axis=(1, 2)))

    def is_its_fireball(self, track, motion):
        """The track has half of the frames in which the fireball is in view, and lies on it in the file's pixels."""
        shining = [frame for frame in range(self.count) if self.fireball(frame)[1]]
        truth = {frame: self.pixel(self.fireball(frame)[0], frame) for frame in shining}
        truth = {frame: pixel for frame, pixel in truth.items() if np.isfinite(pixel).all()}
        found = {int(it.frame): motion.frame_px(np.array([it.x_px, it.y_px]), int(it.frame))[0] for it in track}
        misses = [np.linalg.norm(found[frame] - truth[frame]) for frame in found.keys() & truth.keys()]
        return len(misses) > len(truth) / 2 and np.median(misses) < 2.5


def still(scenery):
    return lambda rays, frame: scenery.seen(rays)


def refilmed(recording, field_deg):
    """The first frame of real footage as a scene, taken to be a pinhole picture that is so wide."""
    picture = recording.frame(0).pixels.astype(np.float32)
    focal_px, middle = recording.size[0] / 2 / np.tan(np.radians(field_deg / 2)), (np.array(recording.size) - 1) / 2

    def seen(rays, frame):
        places = (rays[..., :2] / rays[..., 2:] * focal_px + middle).astype(np.float32)
        return cv2.remap(picture, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT)

    return seen


def drive(seed, speed_m_s=22.0, px_per_deg=10):
    """A road between hedges, 1.3 m under the camera, with wooded hills 3 km ahead."""
    random, far = np.random.default_rng(seed), world("day", seed, px_per_deg)
    far, grain = replace(far, picture=np.roll(far.picture, -9 * px_per_deg, 0)), texture(random, (512, 512), 4)

    def seen(rays, frame):
        (x, y, z), gone_m = np.moveaxis(rays, -1, 0), np.float32(speed_m_s * frame / FPS)
        to_road, to_hedge = 1.3 / np.maximum(y, 1e-4), 12 / np.maximum(np.abs(x), 1e-4)
        reach_m = np.minimum(to_road, to_hedge)
        places = np.stack([(reach_m * z + gone_m) * 3 % 512, reach_m * (x + y) * 12 % 512], -1)
        near = 70 + 18 * cv2.remap(grain, places, None, cv2.INTER_LINEAR) / (1 + reach_m / 60)
        return np.where(
            (reach_m * y > -1.5) & (reach_m < 400), near, far.seen(3000 * rays + np.float32([0, 0, gone_m]))
        )

    return seen


DASHCAM = Phone(field_deg=80, shake_deg=0.15, count=100)
