"""One daylight fireball on a doorbell and on a phone in the hand, from `measure` with landmarks to `reduce`."""

import numpy as np
import pytest
from daylight import measured_pair, track_misses_deg

import studio
from studio.astro.vectors import angle_deg, norm, unit


@pytest.mark.thorough
def test_two_daylight_clips_give_the_radiant_within_two_degrees(cli, tmp_path):
    clips = measured_pair(1, tmp_path)
    solution = studio.reduce(studio.load(tmp_path / "event"))
    doorbell, phone = solution.event.sightings
    assert phone.footage.motion and not doorbell.footage.motion and phone.plate_basis == "marks"
    for clip, sighting in zip(clips, (doorbell, phone), strict=True):
        assert np.median(60 * track_misses_deg(clip, sighting) / sighting.error_arcmin) < 2.5
    error_deg = angle_deg(solution.trajectory.entry_velocity_ecef_km_s, clips[0].meteoroid.velocity_ecef_km_s)
    sigma_deg = np.degrees(norm(solution.sigma(lambda version: unit(version.trajectory.entry_velocity_ecef_km_s))))
    assert error_deg < 2 * sigma_deg < 2
    assert cli("reduce", tmp_path / "event")[0] == cli("check", tmp_path / "event")[0] == 0
