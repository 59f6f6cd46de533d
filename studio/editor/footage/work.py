"""What the user has said and marked about a recording. It is frozen, so an edit is the work before and after."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from studio.formats import plate_file
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.calibration import Calibration, NamedStar
from studio.reduction.footage.candidates import Candidate, Detection, Point, Track
from studio.reduction.footage.job import Setting
from studio.reduction.footage.recording import Recording
from studio.reduction.references import Reference
from studio.reduction.sightings import Site
from studio.reduction.site_height import terrain_height
from studio.scene.footage_work import FootageWork, MarkedStar, MarkedTrack, Marks, RecordingLink

_plate_text = lru_cache(1)(plate_file.dumps)


def _marked(candidate: Candidate) -> MarkedTrack:
    doubts = candidate.doubts if candidate.weight > 0 else (candidate.reason,)
    return MarkedTrack(points=candidate.track, doubts=doubts, found_at=candidate.track[0])


def _shared_fields(marks: Marks) -> dict[str, Any]:
    return {name: getattr(marks, name) for name in Marks.model_fields}


class Work(Marks):
    named: tuple[NamedStar, ...] = ()
    saved: Calibration | None = None
    is_unsteadied: bool = False
    """The user has switched off the steadying that was found, so the tracks are in the file's own pixels."""

    @classmethod
    def of(cls, kept: FootageWork) -> "Work":
        """The work that a project kept, apart from its plate."""
        return cls(**_shared_fields(kept), named=tuple(NamedStar(**dict(star)) for star in kept.named))

    def to_keep(self, recording: RecordingLink) -> FootageWork:
        named = tuple(MarkedStar(hip=star.hip, x_px=star.x_px, y_px=star.y_px) for star in self.named)
        plate = _plate_text(self.saved) if self.saved else None
        return FootageWork(**_shared_fields(self), recording=recording, named=named, plate=plate)

    @property
    def marked(self) -> MarkedTrack:
        return self.tracks[self.chosen]

    @property
    def track(self) -> Track:
        return self.marked.points

    @property
    def all_points(self) -> tuple[Track, ...]:
        """The points of each track that has any."""
        return tuple(track.points for track in self.tracks if track.points)

    @property
    def site(self) -> Site | None:
        if self.lat_deg is None or self.lon_deg is None or self.height_msl_m is None:
            return None
        return Site(lat_deg=self.lat_deg, lon_deg=self.lon_deg, height_msl_m=self.height_msl_m)

    @property
    def setting(self) -> Setting | None:
        site, start_utc = self.site, self.start_utc
        if site is None or start_utc is None:
            return None
        marks, error_m = self.references, self.place_error_m
        return Setting(site, start_utc, named=self.named, saved=self.saved, references=marks, place_error_m=error_m)

    @property
    def unstated(self) -> str | None:
        """What is still to be given of the place and the time."""
        if self.lat_deg is None or self.lon_deg is None:
            return "Give the camera’s latitude and longitude."
        if self.height_msl_m is None:
            return f"Give the camera’s elevation above sea level. {terrain_height(self.lat_deg, self.lon_deg).offer}."
        return None if self.start_utc else "Give the time of the first frame."

    def sky(self, size: tuple[int, int]) -> np.ndarray | None:
        sky = np.ones(size[::-1], bool)
        for left, top, right, bottom in self.hidden:
            sky[top:bottom, left:right] = False
        return sky if self.hidden else None

    def index_of(self, candidate: Candidate) -> int | None:
        """Which of the tracks was made from a candidate, if any was."""
        return next((n for n, track in enumerate(self.tracks) if track.found_at == candidate.track[0]), None)

    def finding(self, detection: Detection) -> "Work":
        """The search's meteors replace the tracks. The chosen one stays chosen if it is among them."""
        tracks = tuple(map(_marked, detection.meteors)) or (MarkedTrack(),)
        chosen = next((n for n, track in enumerate(tracks) if track.found_at == self.marked.found_at), 0)
        return self.but(tracks=tracks, chosen=chosen)

    def taking(self, candidate: Candidate) -> "Work":
        """A candidate that was set aside joins the tracks, and is chosen."""
        if (index := self.index_of(candidate)) is not None:
            return self.but(chosen=index)
        tracks = (*(track for track in self.tracks if track.points), _marked(candidate))
        return self.but(tracks=tracks, chosen=len(tracks) - 1, by_hand=True)

    def with_points(self, points: Sequence[Point]) -> "Work":
        track = self.marked.but(points=tuple(points)) if points else MarkedTrack()
        return self.but(tracks=(*self.tracks[: self.chosen], track, *self.tracks[self.chosen + 1 :]), by_hand=True)

    def moving(self, index: int, x: float, y: float) -> "Work":
        return self.with_points(
            [p.but(x_px=x, y_px=y, rough_px=0) if n == index else p for n, p in enumerate(self.track)]
        )

    def deleting(self, index: int) -> "Work":
        return self.with_points([point for n, point in enumerate(self.track) if n != index])

    def adding(self, recording: Recording, frame: int, x: float, y: float) -> "Work":
        """It replaces that frame's point. A photograph's points are kept in their order along the trail."""
        if recording.is_still:
            points = [*self.track, Point(frame=0, time_s=0, x_px=x, y_px=y)]
            places = np.array([(point.x_px, point.y_px) for point in points])
            along = places[:, np.argmax(np.ptp(places, axis=0))]
            return self.with_points([points[index] for index in np.argsort(along)])
        time_s = recording.time_s[frame] + recording.row_delay_s(x, y, frame)
        points = [point for point in self.track if point.frame != frame]
        points.append(Point(frame=frame, time_s=time_s, x_px=x, y_px=y))
        return self.with_points(sorted(points, key=lambda point: point.time_s))

    def naming(self, hip: int | None, x: float, y: float) -> "Work":
        """The same work with a star named at that pixel. With no number, the name given there is forgotten."""
        kept = [star for star in self.named if star.hip != hip and np.hypot(star.x_px - x, star.y_px - y) > 4]
        return self.but(named=(*kept, NamedStar(hip=hip, x_px=x, y_px=y)) if hip else tuple(kept))

    def with_mark(self, index: int, reference: Reference | None) -> "Work":
        """The same work with one mark of scenery replaced, or removed if it is None."""
        middle = (reference,) if reference else ()
        return self.but(references=(*self.references[:index], *middle, *self.references[index + 1 :]))

    def switched(self, motion: Motion, frame: int) -> "Work":
        """The same work with the steadying switched on or off. Stars and boxes are carried over as at `frame`."""
        carry, size = (motion.steady_px, motion.size) if self.is_unsteadied else (motion.frame_px, motion.frame_size)

        def carried(spot: Point | NamedStar, at: float) -> Point | NamedStar:
            x, y = carry(np.array([spot.x_px, spot.y_px]), min(max(int(at), 0), len(motion.error_px) - 1))[0]
            return spot.but(x_px=x, y_px=y)

        tracks = tuple(track.but(points=tuple(carried(p, p.frame) for p in track.points)) for track in self.tracks)
        boxes = (np.clip(carry(np.reshape(box, (2, 2)), frame), 0, size).round().astype(int) for box in self.hidden)
        return self.but(
            is_unsteadied=not self.is_unsteadied,
            tracks=tracks,
            named=tuple(carried(star, frame) for star in self.named),
            hidden=tuple(tuple(np.sort(box, axis=0).ravel().tolist()) for box in boxes),
        )
