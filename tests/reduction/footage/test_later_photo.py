"""A daylight view, given directions by a night photograph through another lens."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from daylight import day_and_night, directions_at, pixels_of
from events import NIGHT
from filming import Optics, noisy, toward
from PIL import Image

from studio.astro.vectors import angle_deg
from studio.errors import InputError
from studio.formats.footage import open_footage
from studio.reduction.camera_motion import Motion
from studio.reduction.footage.later_photo import calibrate_photograph, match_scenery, paired_direction


def photographed(pixels, site, folder):
    Image.fromarray(pixels).save(folder / "night.png")
    return calibrate_photograph(open_footage(folder / "night.png"), site, NIGHT)


@pytest.fixture(scope="module")
def street(tmp_path_factory):
    optics, day, night = day_and_night(20)
    return optics, day, photographed(night, optics.site, tmp_path_factory.mktemp("night"))


def misses_deg(marks, optics, offset_px=(0, 0)):
    truth = directions_at(optics, np.array([(mark.x_px, mark.y_px) for mark in marks]) + offset_px)
    return angle_deg(truth, toward([mark.azimuth_deg for mark in marks], [mark.altitude_deg for mark in marks]))


def test_the_marks_are_right_within_their_errors_and_in_the_pixels_of_a_frame(street):
    optics, day, photo = street
    frames = [(1, 0, left, 0, 1, 0, 0, 0, 1) for left in (0, 360)]
    motion = Motion(
        frame_size=(600, 540), size=optics.size, centre_px=(479.5, 269.5), homographies=frames, error_px=(1, 1)
    )
    found = match_scenery(day, photo, motion)
    marks = found.references
    assert len(marks) >= 10 and {mark.frame for mark in marks} == {0, 1} and "parallax" in found.warnings[0]
    misses = misses_deg(marks, optics, [(360 * mark.frame, 0) for mark in marks])
    assert misses.max() < 3 * np.hypot(marks[0].error_deg, marks[0].shared_error_deg) < 1.5


def test_the_same_street_in_a_mirror_is_refused(street):
    with pytest.raises(InputError, match="cannot be found in the clip"):
        match_scenery(street[1][:, ::-1], street[2])


@pytest.mark.thorough
def test_a_clip_without_scenery_is_refused(street):
    with pytest.raises(InputError, match="pair a few points by hand"):
        match_scenery(np.zeros((90, 160)), street[2])


@pytest.mark.thorough
def test_a_real_road_matches_its_silhouette_and_no_other_street(street, shared_data, tmp_path):
    colours = next(open_footage(shared_data / "footage" / "strangers" / "road.mp4").colour_frames()).pixels
    is_sky = (colours[..., 2] > 175) & (colours[..., 2] >= colours[..., 0]) & (np.arange(540)[:, None] < 300)
    dashcam = Optics(street[0].site, 170, 3, 1, (960, 540), "pinhole", 60)
    phone = replace(
        dashcam, azimuth=176, altitude=18, roll=-3, size=(1280, 960), law="equisolid", field=85, faintest=5.5
    )
    places = pixels_of(dashcam, directions_at(phone, np.mgrid[:1280, :960].T.reshape(-1, 2))).reshape(960, 1280, 2)
    sky = cv2.remap(np.float32(is_sky), np.float32(places), None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    photo = photographed(noisy(sky * phone.sky(NIGHT), np.random.default_rng(0), 2), phone.site, tmp_path)
    assert np.median(misses_deg(match_scenery(colours.mean(axis=2), photo).references, dashcam)) < 0.1
    with pytest.raises(InputError, match="cannot be found"):
        match_scenery(colours.mean(axis=2), street[2])


def test_a_clicked_pair_takes_the_photographs_direction(street):
    calibration = street[2].calibration
    mark = paired_direction(calibration, (700, 800), (12, 34), 5)
    assert (mark.x_px, mark.y_px, mark.frame) == (12, 34, 5) and 0.25 < mark.shared_error_deg < 0.5
    assert calibration.plate.pixels(toward([mark.azimuth_deg], [mark.altitude_deg]))[0] == pytest.approx(
        (700, 800), abs=0.1
    )
    with pytest.raises(InputError, match="outside the photograph"):
        paired_direction(calibration, (1300, 5), (12, 34))


def test_a_photograph_without_stars_is_named(street, tmp_path):
    with pytest.raises(InputError, match=r"night\.png: It shows too few stars.*clear night"):
        photographed(np.full((90, 160), 30, np.uint8), street[0].site, tmp_path)
