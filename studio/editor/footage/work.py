"""What the user has said and marked about a recording. It is frozen, so an edit is the work before and after."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from studio.astro.vectors import Array
from studio.formats import plate_file
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.calibration import Calibration, NamedStar
from studio.reduction.footage.candidates import Candidate, Detection, Point, Track
from studio.reduction.footage.job import Setting
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.registration import with_motion
from studio.reduction.references import Reference
from studio.reduction.sightings import Site
from studio.reduction.site_height import terrain_height
from studio.scene.footage_work import Box, FootageWork, MarkedStar, MarkedTrack, Marks, RecordingLink

_plate_text = lru_cache(1)(plate_file.dumps)


def _marked(candidate: Candidate) -> MarkedTrack:
    doubts = candidate.doubts if candidate.weight > 0 else (candidate.reason,)
    return MarkedTrack(points=candidate.track, doubts=doubts, found_at=candidate.track[0])


def _shared_fields(marks: Marks) -> dict[str, Any]:
    return {name: getattr(marks, name) for name in Marks.model_fields}


def _sky(size: tuple[int, int], boxes: Sequence[Box]) -> np.ndarray | None:
    sky = np.ones(size[::-1], bool)
    for left, top, right, bottom in boxes:
        sky[top:bottom, left:right] = False
    return sky if boxes else None


def box_in_frame(corners: ArrayLike, motion: Motion, frame: int) -> Box:
    """The box of a frame's own pixels that lies between two opposite corners in the steady picture."""
    own = np.clip(motion.frame_px(np.reshape(corners, (2, 2)), frame), 0, motion.frame_size)
    left, top, right, bottom = np.sort(own, axis=0).round().astype(int).ravel().tolist()
    return left, top, right, bottom


class Work(Marks):
    named: tuple[NamedStar, ...] = ()
    saved: Calibration | None = None
    is_switched: bool = False
    """The steadying is on where the work began with it off, or the other way round."""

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

    def masked(self, recording: Recording) -> tuple[Recording, np.ndarray | None]:
        """The recording as it is searched, and where its picture is not hidden."""
        if (motion := recording.motion) and self.hidden_in_frames:
            within = with_motion(recording, motion, _sky(motion.frame_size, self.hidden_in_frames))
            return within, _sky(recording.size, self.hidden)
        return recording, _sky(recording.size, (*self.hidden, *self.hidden_in_frames))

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

    def _carried(self, carry: Callable[[Array, int], Array], frame_count: int, stars_frame: int) -> "Work":
        def carried(spot: Point | NamedStar, frame: float) -> Point | NamedStar:
            x, y = carry(np.array([spot.x_px, spot.y_px]), min(max(int(frame), 0), frame_count - 1))[0]
            return spot.but(x_px=x, y_px=y)

        tracks = tuple(track.but(points=tuple(carried(p, p.frame) for p in track.points)) for track in self.tracks)
        named = tuple(carried(star, stars_frame) for star in self.named)
        return self.but(is_switched=not self.is_switched, tracks=tracks, named=named)

    def steadied(self, motion: Motion, frame: int) -> "Work":
        """The same work in the steady picture. Stars are as in `frame`, and boxes go on hiding the same pixels."""
        work = self._carried(motion.steady_px, len(motion.error_px), frame)
        return work.but(hidden=(), hidden_in_frames=(*self.hidden_in_frames, *self.hidden))

    def unsteadied(self, motion: Motion, frame: int) -> "Work":
        """The same work in the file's own pixels. Stars and boxes are put where `frame` has them."""
        work = self._carried(motion.frame_px, len(motion.error_px), frame)
        return work.but(hidden=tuple(box_in_frame(box, motion, frame) for box in self.hidden))
