"""A simulated street, filmed by day and photographed by night. It shares no lens with what calibrates it."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property

import cv2
import numpy as np
from events import NIGHT, body, site_near
from filming import LAWS, Optics, encode, flaring, noisy, toward
from scipy.ndimage import gaussian_filter1d

from studio.astro import earth
from studio.astro.vectors import angle_deg, unit
from studio.cli import main
from studio.reduction.sightings import Site
from studio.reduction.simulator import fly

STEP_DEG, HALF_WIDTH_DEG, TOP_DEG, BOTTOM_DEG = 0.08, 110, 70, -45
SHAPE = (round((TOP_DEG - BOTTOM_DEG) / STEP_DEG), round(2 * HALF_WIDTH_DEG / STEP_DEG))
EYE_M, LEAD_S, FPS = 1.6, 0.8, 25


def axes_of(optics):
    """Rightward, downward and forward in the picture."""
    axis, level = toward(optics.azimuth, optics.altitude), toward(optics.azimuth + 90, 0)
    down, roll = np.cross(axis, level), np.radians(optics.roll)
    return np.array([np.cos(roll) * level - np.sin(roll) * down, np.sin(roll) * level + np.cos(roll) * down, axis])


def _radii_px(optics, angles):
    return LAWS[optics.law](angles) / LAWS[optics.law](np.radians(optics.field / 2)) * optics.size[0] / 2


def directions_at(optics, pixels):
    """As they are seen."""
    offsets = pixels - np.array(optics.centre) - (np.array(optics.size) - 1) / 2
    radius, angles = np.linalg.norm(offsets, axis=-1, keepdims=True), np.linspace(0, 1.5, 3000)
    angle = np.interp(radius, _radii_px(optics, angles), angles)
    return np.concatenate([offsets * np.sin(angle) / np.maximum(radius, 1e-9), np.cos(angle)], -1) @ axes_of(optics)


def pixels_of(optics, directions):
    own = directions @ axes_of(optics).T
    radius = _radii_px(optics, np.arccos(np.clip(own[:, 2:], 0.07, 1)))
    return unit(own[:, :2]) * radius + optics.centre + (np.array(optics.size) - 1) / 2


def _mottle(random, sizes_px):
    """Noise with detail at each of these sizes, and a standard deviation near 1."""
    layers = (random.standard_normal((SHAPE[0] // size + 2, SHAPE[1] // size + 2), np.float32) for size in sizes_px)
    return sum(cv2.resize(layer, SHAPE[::-1], interpolation=cv2.INTER_CUBIC) for layer in layers) / len(sizes_px) ** 0.5


def _house(random, azimuth, distance_m):
    """Its faces from the back to the front, each with its corners in metres and whether a lamp is lit in it."""
    width, eaves, ridge = random.uniform(7, 16), random.uniform(3, 10), random.choice([0.3, 2, 3, 4])
    axes = np.array([toward(azimuth + 90 + random.uniform(-35, 35), 0), toward(azimuth, 0), [0, 0, 1]])
    hip, chimney = random.choice([0, 0.2, 0.5]) * width, random.uniform(0.15, 0.7) * width

    def face(*corners):
        return distance_m * axes[1] + np.array([(x - width / 2, 0, z) for x, z in corners]) @ axes

    def box(left, bottom, across, up):
        return face((left, bottom), (left + across, bottom), (left + across, bottom + up), (left, bottom + up))

    yield box(chimney, eaves, 0.9, ridge + random.uniform(0.8, 1.6)), False
    yield face((-0.4, eaves), (width + 0.4, eaves), (width - hip, eaves + ridge), (hip, eaves + ridge)), False
    yield box(0, 0, width, eaves), False
    for left in np.arange(1, width - 1.8, random.uniform(2.2, 3.5)):
        for bottom in np.arange(1, eaves - 1.6, 2.8):
            yield box(left, bottom, 1.2, 1.4), random.random() < 0.15


def _tree(random, azimuth, distance_m):
    axes, height = np.array([toward(azimuth + 90, 0), [0, 0, 1]]), random.uniform(5, 15)
    turns, foot = np.linspace(0, 2 * np.pi, 120), distance_m * toward(azimuth, 0)
    ragged = 1 + 0.3 * gaussian_filter1d(random.standard_normal(120), 3, mode="wrap") + random.normal(0, 0.04, 120)
    crown = np.c_[random.uniform(0.2, 0.4) * np.cos(turns) * ragged, 0.62 + 0.38 * np.sin(turns) * ragged]
    for outline in (np.array([(-0.02, 0), (0.02, 0), (0.02, 0.5), (-0.02, 0.5)]), crown):
        yield foot + height * outline @ axes, False


@dataclass(frozen=True)
class Street:
    """Houses and trees before hills, about an azimuth. `step_m` is where one stands, east and north of the camera."""

    seed: int
    azimuth: float
    step_m: tuple[float, float] = (0.0, 0.0)
    gap_azimuth: float | None = None
    """Near it everything stands further off, which leaves a fireball some sky."""

    @cached_property
    def things(self):
        random = np.random.default_rng(self.seed)
        places = zip(random.uniform(-100, 100, 44), np.sort(random.uniform(35, 130, 44))[::-1], strict=True)
        if self.gap_azimuth is not None:
            gap = (self.gap_azimuth - self.azimuth + 180) % 360 - 180
            places = sorted(((turn, far * (1 + (abs(turn - gap) < 18))) for turn, far in places), key=lambda p: -p[1])
        kinds = [(_house if random.random() < 0.55 else _tree, *place) for place in places]
        return [(kind, list(kind(random, self.azimuth + turn, far))) for kind, turn, far in kinds]

    def _seen(self, points_m):
        return unit(points_m - (*self.step_m, EYE_M))

    def _places(self, directions):
        azimuth, altitude = earth.to_azimuth_altitude(directions, np.eye(3))
        across = (azimuth - self.azimuth + 180) % 360 - 180 + HALF_WIDTH_DEG
        return np.stack([across, TOP_DEG - altitude], -1).astype(np.float32) / np.float32(STEP_DEG)

    @cached_property
    def corners(self):
        """The directions of the chimneys' tops, which serve as landmarks."""
        return self._seen(np.array([faces[0][0][2] for kind, faces in self.things if kind is _house]))

    def _painted(self, is_night):
        """The scenery's light, and how much of the sky it hides. Each face is lit differently by night."""
        random, columns = np.random.default_rng([self.seed, is_night]), np.arange(SHAPE[1])
        ridge = gaussian_filter1d(np.random.default_rng(self.seed).standard_normal(SHAPE[1]), 70)
        hills = np.c_[columns, (TOP_DEG - 2 - ridge / ridge.std() * 0.8) / STEP_DEG]
        outlines = [(np.vstack([hills, SHAPE[::-1], (0, SHAPE[0])]), 4 if is_night else 95)]
        for kind, faces in self.things:
            for corners, is_lit in faces:
                edges = np.linspace(corners, np.roll(corners, -1, axis=0), 6, axis=1).reshape(-1, 3)
                by_day = random.uniform(30, 60) if kind is _tree else random.uniform(35, 190)
                by_night = 200 if is_lit else 3 + random.exponential(1.5)
                outlines.append((self._places(self._seen(edges)), by_night if is_night else by_day))
        light, cover = np.zeros(SHAPE, np.uint8), np.zeros(SHAPE, np.uint8)
        for outline, level in outlines:
            for picture, value in ((light, level), (cover, 255)):
                cv2.fillPoly(picture, [np.round(16 * outline).astype(np.int32)], int(value), cv2.LINE_AA, 4)
        return light * (1 + 0.1 * _mottle(random, (4, 12, 50))), cover / np.float32(255)

    @cached_property
    def by_day(self):
        """The light, and how much of the sky is hidden."""
        (light, cover), random = self._painted(False), np.random.default_rng(self.seed + 1)
        clouds = 22 * np.clip(_mottle(random, (40, 110, 260, 260)), 0, 2)
        light = light + (1 - cover) * (np.linspace(105, 220, SHAPE[0])[:, None] + clouds)
        return cv2.GaussianBlur(np.dstack([light, cover]).astype(np.float32), (0, 0), 0.8)

    def view(self, panorama, optics):
        pixels = np.stack(np.meshgrid(*map(np.arange, optics.size)), -1)
        places = self._places(directions_at(optics, pixels))
        return cv2.remap(
            np.asarray(panorama, np.float32), places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE
        )

    def photograph(self, optics, time_utc):
        """By night, with the stars of that time."""
        light, cover = (self.view(layer, optics) for layer in self._painted(True))
        sky = optics.sky(time_utc)
        return noisy(cv2.GaussianBlur(light + (1 - cover) * sky, (0, 0), 0.7), np.random.default_rng(self.seed), 2)


@dataclass(frozen=True)
class Clip:
    """A fireball over a street. A hand-held camera shakes, and follows the fireball part of the way."""

    optics: Optics
    street: Street
    meteoroid: object
    is_hand_held: bool = False

    @cached_property
    def flight(self):
        return fly(self.meteoroid)

    @cached_property
    def poses(self):
        time_s = np.arange(0, LEAD_S + self.flight.duration_s + 0.4, 1 / FPS) - LEAD_S
        shake = gaussian_filter1d(np.random.default_rng(self.street.seed).standard_normal((3, len(time_s))), 2.5)
        first, last = (self.optics.facing(self.flight.position_ecef_km[row])["azimuth"] for row in (0, -1))
        pan = 0.5 * ((last - first + 180) % 360 - 180) * np.clip(time_s / time_s[-1], 0, 1) ** 2
        turns = self.is_hand_held * (1.2 * shake.T + np.outer(pan, (1, 0, 0)))
        still = self.optics
        return [
            replace(still, azimuth=still.azimuth + a, altitude=still.altitude + b, roll=still.roll + c)
            for a, b, c in turns
        ]

    def frames(self):
        random, duration_s = np.random.default_rng(self.street.seed), self.flight.duration_s
        for index, optics in enumerate(self.poses):
            if self.is_hand_held or not index:
                scenery, cover = np.moveaxis(self.street.view(self.street.by_day, optics), -1, 0)
            picture, times = np.zeros_like(scenery), (index + np.linspace(-0.2, 0.2, 3)) / FPS - LEAD_S
            if len(times := times[(times > 0) & (times < duration_s)]):
                optics.spots(
                    picture, optics.sees(self.flight.position_at(times)), flaring(times / duration_s, -10) / 3 - 6
                )
            yield noisy(scenery + (1 - cover) * picture, random, 2)

    def write(self, path):
        return encode(self.frames(), path, "-crf", "26", fps=FPS)

    def landmarks(self, random, count=6, error_deg=0.2):
        """Rows of x, y, azimuth and altitude in the first frame, from side to side, as a user would give them."""
        pixels = pixels_of(self.poses[0], self.street.corners)
        inside = np.flatnonzero(np.all((pixels > 5) & (pixels < np.array(self.optics.size) - 5), axis=1))
        rows = inside[np.argsort(pixels[inside, 0])][np.unique(np.linspace(0, len(inside) - 1, count).astype(int))]
        angles = np.transpose(earth.to_azimuth_altitude(self.street.corners[rows], np.eye(3)))
        angles += random.normal(0, error_deg, angles.shape)
        return np.c_[pixels[rows] + random.normal(0, 0.7, angles.shape), angles[:, 0] % 360, angles[:, 1]]

    @property
    def start_utc(self):
        return self.meteoroid.time_utc - timedelta(seconds=LEAD_S)


def two_clips(seed, size=(640, 360)):
    """One daylight fireball, from a wide doorbell and from a phone in the hand."""
    random = np.random.default_rng(seed)
    azimuth, speed, slope = random.uniform(0, 360), random.uniform(15, 24), random.uniform(35, 60)
    noon = datetime(2022, 6, 1, 15, tzinfo=UTC)
    meteoroid = body(time=noon, speed=speed, azimuth=azimuth, slope=slope, begin=75, end=40, alpha=30)
    middle, clips = fly(meteoroid).position_ecef_km[1000], []
    for number, (side, law, field) in enumerate(((1, "equisolid", 115), (-1, "barrel", 68))):
        site = site_near(meteoroid, azimuth + 180 + side * random.uniform(45, 110), random.uniform(150, 210))
        bearing = Optics(site).facing(middle)["azimuth"]
        facing = bearing + random.uniform(-0.15, 0.15) * field
        tilt, roll = random.uniform(11, 15), random.uniform(-4, 4)
        optics = Optics(site, facing, tilt, roll, size, law, field, faintest=-5.5, blur=size[0] / 500)
        clips.append(
            Clip(optics, Street(2 * seed + number, facing, gap_azimuth=bearing), meteoroid, is_hand_held=bool(number))
        )
    return clips


def day_and_night(seed):
    """A camera's optics and its view by day, and a night photograph of that street from a step away, at NIGHT."""
    random, site = np.random.default_rng(seed), Site(lat_deg=48, lon_deg=11, height_msl_m=100)
    law, field = (("barrel", 68), ("equisolid", 120), ("pinhole", 45), ("stereographic", 95))[seed % 4]
    azimuth, tilt, roll = random.uniform(0, 360), random.uniform(0, 0.2 * field), random.uniform(-8, 8)
    optics, street = (
        Optics(site, azimuth + random.uniform(-15, 15), tilt, roll, (960, 540), law, field),
        Street(seed, azimuth),
    )
    phone = Optics(
        site, azimuth, random.uniform(15, 24), 2, (1280, 960), "barrel", random.uniform(68, 95), faintest=5.5
    )
    night = replace(street, step_m=tuple(random.normal(0, 0.25, 2))).photograph(phone, NIGHT)
    return optics, noisy(street.view(street.by_day, optics)[..., 0], random, 1), night


def measured_pair(seed, folder, size=(640, 360)):
    """Film a fireball twice, and `measure` each clip from up to six landmarks. The doorbell's clock is 40 s fast."""
    random, clips = np.random.default_rng(seed), two_clips(seed, size)
    for clip, name, late_s in zip(clips, ("doorbell", "phone"), (40, 0), strict=True):
        site, time = clip.optics.site, clip.start_utc + timedelta(seconds=late_s)
        marks = [f"--direction={az:.2f},{alt:.2f}+-0.2={x:.1f},{y:.1f}" for x, y, az, alt in clip.landmarks(random)]
        place = ("--lat", site.lat_deg, "--lon", site.lon_deg, "--elevation", site.height_msl_m)
        output = ("--time", time.isoformat(), "-o", folder / "event" / f"{name}.ecsv")
        if status := main(
            [str(part) for part in ("measure", clip.write(folder / f"{name}.mp4"), *place, *output, *marks)]
        ):
            raise RuntimeError(f"`measure` ended with {status} on {name}.mp4")
    return clips


def track_misses_deg(clip, sighting):
    """From each measured point to where the fireball was in that frame."""
    time_s = sighting.footage.first_point_s + np.array(sighting.time_s) - LEAD_S
    truth = clip.optics.sees(clip.flight.position_at(time_s))
    return angle_deg(truth, toward(sighting.azimuth_deg, sighting.altitude_deg))
