"""The real recordings of 2023 CX1, with landmarks made from their own star plates."""

import json
from dataclasses import dataclass

import numpy as np
from marked_cameras import known_directions

from studio.formats.footage import open_footage
from studio.reduction.footage.calibration import Calibration
from studio.reduction.footage.detection import detect
from studio.reduction.footage.job import Setting, calibrate_recording, viewpoint
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.stacking import stack_frames
from studio.reduction.footage.star_finding import find_sources
from studio.reduction.footage.starless.plating import calibrate_from_marks
from studio.reduction.sightings import Site

STATIONS = ("UK0079", "UK008T", "UK0045")


@dataclass
class Starry:
    recording: Recording
    setting: Setting
    calibration: Calibration
    track_px: np.ndarray

    @classmethod
    def of(cls, shared_data, station):
        observations = json.loads((shared_data / "reference" / "cx1_2023_wmpl.json").read_text())["observations"]
        seen = next(each for each in observations if each["station"] == station and "025916" not in each["source"])
        (path,) = (shared_data / "footage" / "cx1_2023").glob(f"*{seen['source'][3:-4]}*")
        recording = open_footage(path)
        site = Site(lat_deg=seen["lat_deg"], lon_deg=seen["lon_deg"], height_msl_m=seen["elev_m"])
        setting, tracks = Setting(site, recording.start_utc), detect(recording).tracks
        stack = stack_frames(recording, tracks)
        calibration, _ = calibrate_recording(recording, stack, find_sources(stack, None, "peaks"), setting)
        return cls(recording, setting, calibration, np.array([(point.x_px, point.y_px) for point in tracks[0]]))

    def five_landmarks(self, rng, layout):
        """Each has 0.2° of error along each axis, and that of a click.

        They are "spread" one to each quarter of the picture and one near its middle, or "low" across its lowest fifth.
        """
        if layout == "spread":
            middles = np.array([(0.2, 0.2), (0.8, 0.2), (0.5, 0.5), (0.2, 0.8), (0.8, 0.8)])
            places = middles + rng.uniform(-0.17, 0.17, (5, 2))
        else:
            places = np.c_[0.03 + 0.94 * (np.arange(5) + rng.uniform(size=5)) / 5, rng.uniform(0.8, 0.98, 5)]
        return known_directions(self.calibration.plate, rng, places * self.recording.size)

    def misses_and_errors_deg(self, references, **options):
        """At each point of the track, how far a plate from these marks is from the stars', and its stated error."""
        view = viewpoint(self.recording, self.setting)
        plate = calibrate_from_marks(references, view, self.calibration.time_utc, **options)[0].plate
        apart = plate.directions(self.track_px) - self.calibration.plate.directions(self.track_px)
        return np.degrees(np.linalg.norm(apart, axis=1)), plate.errors_arcmin(self.track_px) / 60
