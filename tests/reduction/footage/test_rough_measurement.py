"""A track through a rough plate in a steadied clip, as far as its camera file and back."""

import numpy as np
import pytest
from astropy.table import Table
from events import NIGHT
from filming import toward
from PIL import Image

import studio
from studio.astro.earth import horizon_axes
from studio.formats import gfe_writer
from studio.formats.footage import open_footage
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.calibration import Calibration
from studio.reduction.footage.candidates import Point
from studio.reduction.footage.measurement import measure
from studio.reduction.plate import Plate
from studio.reduction.sightings import Rays, Site, StationChoice

SITE, SIZE = Site(lat_deg=48, lon_deg=11, height_msl_m=100), (64, 48)
TRACK = tuple(Point(frame=n, time_s=n / 25, x_px=10 + 6 * n, y_px=8 + n, flux=100) for n in range(8))


def plate(azimuth=90.0, scale=0.5):
    axes = (toward(azimuth + 90, 0), toward(azimuth, -60), toward(azimuth, 30))
    return Plate(model="test", size=SIZE, axes=np.array(axes).tolist(), xi=(0, scale, 0), eta=(0, 0, scale))


def motion(frames):
    steps = [(1, 0, frame / 100, 0, 1, 0, 0, 0, 1) for frame in range(frames)]
    errors_px = [3.0 * (frame == 4) for frame in range(frames)]
    return Motion(
        frame_size=(60, 40),
        size=SIZE,
        centre_px=(31.5, 23.5),
        homographies=steps,
        error_px=errors_px,
        stuck=[(1, 2, 9, 5)],
    )


@pytest.fixture
def sighting(tmp_path):
    (tmp_path / "frames").mkdir()
    for frame in range(8):
        Image.new("L", SIZE).save(tmp_path / "frames" / f"{frame}.png")
    recording = open_footage(tmp_path / "frames", 25)
    recording.motion, clones = motion(8), (plate(90.3), plate(90.4), plate(scale=0.505))
    known = {"photometry": None, "stars": (), "rms_arcmin": 0, "holdout_rms_arcmin": 0}
    calibration = Calibration(
        site=SITE, time_utc=NIGHT, plate=plate(), rests_on="marks", clones=clones, place_error_m=15, **known
    )
    return measure(recording, TRACK, calibration, SITE, NIGHT, "door")


def test_the_shifts_have_the_covariance_of_the_clones(sighting):
    pixels = np.array([(point.x_px, point.y_px) for point in TRACK])
    clones = (plate(90.5), plate(scale=0.505))  # the two turns together are one of 0.5°
    moves = np.array([(clone.directions(pixels) - plate().directions(pixels)).ravel() for clone in clones])
    shifts = Rays(sighting, StationChoice(id="door"), NIGHT).plate_shifts_rad @ horizon_axes(48, 11).T
    found = shifts.swapaxes(0, 1).reshape(-1, moves.shape[1])
    assert len(found) == 2 and found.T @ found == pytest.approx(moves.T @ moves, abs=1e-6)


def test_only_the_error_of_steadying_is_left_beside_the_shifts(sighting):
    left_px = 60 * np.degrees(Rays(sighting, StationChoice(id="door"), NIGHT).error_rad) / plate().arcmin_per_px
    assert left_px == pytest.approx(sighting.footage.motion.error_px, abs=0.01)


def test_the_camera_file_is_plain_ecsv_and_gives_everything_back(sighting, tmp_path):
    gfe_writer.write(sighting, tmp_path / "door.ecsv")
    table, (read,) = Table.read(tmp_path / "door.ecsv"), studio.load(tmp_path / "door.ecsv").event.sightings
    assert (table.meta["plate_basis"], table.meta["obs_place_error"]) == ("marks", 15)
    assert 60 * np.array(table["err_plus_altitude"]) == pytest.approx(sighting.error_arcmin, abs=0.001)
    assert (read.plate_shifts_arcmin, read.footage.motion) == (sighting.plate_shifts_arcmin, sighting.footage.motion)


def test_the_header_of_a_long_clip_keeps_the_motion_about_the_meteor(sighting, tmp_path):
    link = sighting.footage.but(motion=motion(9000), first_point_s=200)
    gfe_writer.write(sighting.but(footage=link), tmp_path / "door.ecsv", recorded=(NIGHT, 360))
    kept = studio.load(tmp_path / "door.ecsv").event.sightings[0].footage.motion.homographies
    assert len(kept) == 9000 and kept[4800:5500] == link.motion.homographies[4800:5500]
