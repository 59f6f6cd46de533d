"""What the user has said and marked about a recording. It is frozen, so an edit is the work before and after."""

import numpy as np
from pydantic import AwareDatetime

from studio.reduction.footage.calibration import Calibration, NamedStar
from studio.reduction.footage.candidates import Point, Track
from studio.reduction.footage.job import Setting
from studio.reduction.footage.recording import Recording
from studio.reduction.record import Latitude, Longitude, Record
from studio.reduction.sightings import Site


class Work(Record):
    station: str = ""
    lat_deg: Latitude | None = None
    lon_deg: Longitude | None = None
    height_msl_m: float = 0.0
    start_utc: AwareDatetime | None = None
    tracks: tuple[Track, ...] = ((),)
    chosen: int = 0
    named: tuple[NamedStar, ...] = ()
    hidden: tuple[tuple[int, int, int, int], ...] = ()
    """Left, top, right and bottom of each box."""
    saved: Calibration | None = None
    trail_s: float = 0.0

    @property
    def track(self) -> Track:
        return self.tracks[self.chosen]

    @property
    def site(self) -> Site | None:
        if self.lat_deg is None or self.lon_deg is None:
            return None
        return Site(lat_deg=self.lat_deg, lon_deg=self.lon_deg, height_msl_m=self.height_msl_m)

    @property
    def setting(self) -> Setting | None:
        site, start_utc = self.site, self.start_utc
        return Setting(site, start_utc, named=self.named, saved=self.saved) if site and start_utc else None

    def sky(self, size: tuple[int, int]) -> np.ndarray | None:
        sky = np.ones(size[::-1], bool)
        for left, top, right, bottom in self.hidden:
            sky[top:bottom, left:right] = False
        return sky if self.hidden else None

    def _with_track(self, points: list[Point]) -> "Work":
        return self.but(tracks=(*self.tracks[: self.chosen], tuple(points), *self.tracks[self.chosen + 1 :]))

    def moving(self, index: int, x: float, y: float) -> "Work":
        return self._with_track([p.but(x_px=x, y_px=y) if n == index else p for n, p in enumerate(self.track)])

    def deleting(self, index: int) -> "Work":
        return self._with_track([point for n, point in enumerate(self.track) if n != index])

    def adding(self, recording: Recording, frame: int, x: float, y: float) -> "Work":
        """It replaces that frame's point. A photograph's points are kept in their order along the trail."""
        if recording.is_still:
            points = [*self.track, Point(frame=0, time_s=0, x_px=x, y_px=y)]
            places = np.array([(point.x_px, point.y_px) for point in points])
            along = places[:, np.argmax(np.ptp(places, axis=0))]
            return self._with_track([points[index] for index in np.argsort(along)])
        time_s = recording.time_s[frame] + recording.readout_s * y / recording.size[1]
        points = [point for point in self.track if point.frame != frame]
        points.append(Point(frame=frame, time_s=time_s, x_px=x, y_px=y))
        return self._with_track(sorted(points, key=lambda point: point.time_s))

    def naming(self, hip: int | None, x: float, y: float) -> "Work":
        """None forgets the name given there."""
        kept = [star for star in self.named if star.hip != hip and np.hypot(star.x_px - x, star.y_px - y) > 4]
        return self.but(named=(*kept, NamedStar(hip=hip, x_px=x, y_px=y)) if hip else tuple(kept))
