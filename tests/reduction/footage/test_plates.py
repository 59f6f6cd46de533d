import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from events import NIGHT
from filming import Optics, midnight, noisy, random_optics, toward

from studio.astro.apparent import extinction_mag, refracted, unrefracted
from studio.astro.vectors import angle_deg, from_angles, norm
from studio.errors import InputError
from studio.formats import plate_file
from studio.reduction.footage.calibration import NamedStar, calibrate, star_number
from studio.reduction.footage.identification import Hints
from studio.reduction.footage.photometry import trail_loss_mag
from studio.reduction.footage.plate import grid_pixels
from studio.reduction.footage.plate_choice import best_plate, paper_plate
from studio.reduction.footage.stacking import Stack
from studio.reduction.footage.star_finding import find_sources
from studio.reduction.sightings import Site

SITE = Site(lat_deg=40, lon_deg=-3, height_msl_m=700)


def sources_of(optics, sky=None, when=NIGHT):
    return find_sources(Stack(noisy(optics.sky(when), np.random.default_rng(0), 1.2).astype(np.float32), 0, 255), sky)


def errors_px(optics, plate, pixels):
    return norm(optics.pixels(unrefracted(plate.directions(pixels), optics.site.height_msl_m)) - pixels)


@pytest.mark.parametrize(
    ("table", "fit", "left_out"),
    [
        ("251019B,Eivissa", 6.7, 41),
        ("251019B,Folgueroles", 6.7, 50),
        ("251019B,Montseny", 15.1, 144),
        ("160819,Eivissa", 80, 115),
    ],
)
def test_the_papers_star_tables(shared_data, table, fit, left_out):
    with (shared_data / "reference" / "spmn_stars.csv").open() as file:
        rows = np.array([row[3:] for row in csv.reader(file) if ",".join(row[:2]) == f"SPMN{table}"], float)
    pixels, stars = rows[:, :2], from_angles(rows[:, 2], rows[:, 3])
    quadratic, (chosen, _) = (
        paper_plate((768, 576), pixels, stars),
        best_plate((768, 576), pixels, stars, np.ones(len(rows))),
    )
    assert round(quadratic.rms_arcmin, int(fit < 50)) <= fit
    assert chosen.holdout_rms_arcmin <= left_out


@pytest.mark.parametrize("seed", range(6))
def test_any_lens_solves_blind(seed):
    optics = random_optics(np.random.default_rng(seed))
    night = midnight(optics.site, NIGHT)
    found = calibrate(sources_of(optics, when=night), optics.size, optics.site, night)
    assert found.plate.is_mirrored == optics.mirrored
    pixels = np.array([(star.x_px, star.y_px) for star in found.stars])
    assert np.nanpercentile(errors_px(optics, found.plate, pixels), 80) < 0.4
    assert np.nanmax(norm(found.plate.pixels(found.plate.directions(pixels)) - pixels)) < 0.01


@pytest.mark.thorough
def test_points_that_are_not_the_sky_are_refused():
    optics = Optics(SITE)
    sources = sources_of(optics)
    scattered = replace(sources, pixels=np.random.default_rng(1).random(sources.pixels.shape) * optics.size)
    with pytest.raises(InputError, match="match no part"):
        calibrate(scattered, optics.size, SITE, NIGHT, hints=Hints(field_deg=70))


def test_the_error_grows_beyond_the_stars_and_covers_the_truth():
    optics, sky = Optics(SITE, faintest=5.5), np.zeros((480, 640), bool)
    sky[:300, :260] = True
    plate = calibrate(sources_of(optics, sky), optics.size, SITE, NIGHT).plate
    among, beyond = plate.errors_arcmin(np.array([(130.0, 150), (630, 470)]))
    assert beyond > 3 * among
    grid = grid_pixels(optics.size)
    assert np.nanmean(errors_px(optics, plate, grid) * plate.arcmin_per_px < 3 * plate.errors_arcmin(grid)) > 0.9


@pytest.mark.thorough
def test_three_named_stars_lead_to_the_rest_and_a_wrong_name_is_caught():
    optics = Optics(SITE, aspect=0.62)  # no blind guess has these pixels
    sources = sources_of(optics)
    truth = calibrate(sources_of(replace(optics, aspect=1)), optics.size, SITE, NIGHT)
    middle_y = 239.5 + optics.centre[1]
    bright = [star for star in sorted(truth.stars, key=lambda star: star.magnitude) if abs(star.y_px - middle_y) < 140][
        :5
    ]
    named = tuple(NamedStar(hip=s.hip, x_px=s.x_px + 1, y_px=middle_y + (s.y_px - middle_y) / 0.62) for s in bright)
    assert len(calibrate(sources, optics.size, SITE, NIGHT, named=named[:4]).stars) > 40
    with pytest.raises(InputError, match=r"Polaris is \d+"):
        calibrate(sources, optics.size, SITE, NIGHT, named=(*named[:4], named[4].but(hip=star_number(" polaris"))))


def test_refraction_is_undone_exactly_and_extinction_follows_greens_table():
    directions = toward(30, np.array([0.0, 5, 45, 90]))
    assert angle_deg(refracted(directions, 0), directions) * 60 == pytest.approx([29, 9.7, 1, 0], abs=0.25)
    assert angle_deg(unrefracted(refracted(directions, 900), 900), directions).max() < 1e-9
    assert extinction_mag(toward(0, np.array([90.0, 30, 10])), 0) == pytest.approx([0.28, 0.56, 1.59], abs=0.01)


def test_the_declination_correction_is_the_papers_for_long_trails_only():
    equator, sixty = trail_loss_mag(np.array([0.0, 60]), 3600, 1e-3)
    assert equator - sixty == pytest.approx(2.5 * 0.75 * np.log10(2))
    assert trail_loss_mag(np.array([0.0]), 10, 1e-3) == 0


def test_a_version_1_plate_opens_whole(tmp_path):
    sample = Path(__file__).parents[2] / "plates" / "version-1.json"
    saved = plate_file.read(sample)
    plate_file.save(saved, tmp_path / "again.json")
    again, first = (json.loads(path.read_text()) for path in (tmp_path / "again.json", sample))
    assert all(again[key] == value for key, value in first.items() if key != "version")
    assert errors_px(Optics(SITE, faintest=3.5), saved.plate, grid_pixels(saved.plate.size, 5)[6:9]).max() < 0.3
