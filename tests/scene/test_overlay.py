"""The solution in the pixels of a station's footage, against lenses and refraction that share no code with it."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from astropy.table import Table
from filmed import BODY, FAST_CLOCK_S, LEAD_S, OPTICS, truth_px
from scipy.ndimage import map_coordinates

import studio
from studio.astro.earth import to_geodetic
from studio.astro.vectors import norm, unit
from studio.formats import project_file
from studio.formats.footage import open_footage
from studio.scene.overlay import miss_words, overlays, why_no_overlay
from studio.scene.staging import stage_for


def overlay_of(event, station):
    return overlays(stage_for(event).solution)[station]


def true_time_s(overlay, time_s):
    """The solution's clock may follow either video's."""
    fast_s = overlay.solution.clock_offsets_s["fisheye"]
    return time_s + (overlay.solution.time_utc - BODY.time_utc).total_seconds() - fast_s


def test_the_plate_and_the_stars_travel_in_the_camera_file_and_the_project(filmed, filmed_folder, tmp_path):
    path = filmed_folder / "event" / "fisheye.ecsv"
    link = next(sighting.footage for sighting in filmed.event.sightings if sighting.id == "fisheye")
    assert link.plate.is_mirrored and len(link.stars) == Table.read(path).meta["astrometry_number_stars"] > 50
    project_file.save(filmed, tmp_path / "p.fireball")
    assert studio.load(tmp_path / "p.fireball") == filmed
    # WMPL takes any line of the header in which one of these comes before a colon.
    header = [line.split(":")[0] for line in path.read_text().splitlines() if line.startswith("#") and ":" in line]
    for key in ("obs_latitude", "obs_longitude", "obs_elevation", "camera_id", "image_file"):
        assert sum(key in start for start in header) == 1


@pytest.mark.parametrize(
    "damage", [(r"(?s)# - \{footage_frames.*(?=# schema)", ""), ("plate_axes: ", "plate_axes: 7"), ("_xi: ", "_xi: x")]
)
def test_a_camera_file_with_no_sound_plate_opens_whole_and_says_why(filmed_folder, tmp_path, damage):
    path = filmed_folder / "event" / "colour.ecsv"
    (tmp_path / "old.ecsv").write_text(re.sub(*damage, path.read_text()))
    (whole,), (old,) = (studio.load(file).event.sightings for file in (path, tmp_path / "old.ecsv"))
    assert old.but(footage=None) == whole.but(footage=None) and old.footage.x_px == whole.footage.x_px
    assert "Measure its footage again" in why_no_overlay(old) and why_no_overlay(whole) is None


@pytest.mark.parametrize("station", OPTICS)
def test_the_path_is_drawn_where_the_lens_put_the_fireball(filmed, station):
    overlay = overlay_of(filmed.event, station)
    truth = truth_px(station, true_time_s(overlay, overlay.path_time_s))
    assert norm(overlay.path_px - truth).max() < 0.8
    assert overlay.miss.median_px < 0.3 and overlay.is_good


def test_a_fast_clock_does_not_put_the_path_out_of_step_with_the_frames(filmed):
    offsets_s = stage_for(filmed.event).solution.clock_offsets_s
    assert offsets_s["fisheye"] - offsets_s["colour"] == pytest.approx(FAST_CLOCK_S, abs=0.02)
    for station in ("colour", "fisheye"):
        overlay = overlay_of(filmed.event, station)
        assert overlay.first_light_s - true_time_s(overlay, 0) == pytest.approx(LEAD_S, abs=0.02)


def test_heights_are_marked_where_the_path_has_them_in_either_unit(filmed):
    overlay = overlay_of(filmed.event, "photo")
    for per_km, wanted in ((1, [90, 80, 70, 60]), (1 / 1.609344, [55, 50, 45, 40, 35])):
        marks = overlay.height_marks(25, per_km)
        assert [mark.height for mark in marks] == wanted
        heights_km = to_geodetic(overlay.path.position_at(np.array([mark.time_s for mark in marks])))[2]
        assert heights_km * per_km == pytest.approx(wanted, abs=0.01)


def moved(event, station, east_deg):
    site = OPTICS[station].site
    return event.choosing(station, used=False, site=site.but(lon_deg=site.lon_deg + east_deg))


def test_a_wrong_site_or_clock_shows_as_a_miss(filmed):
    right, wrong = (overlay_of(moved(filmed.event, "photo", east_deg), "photo") for east_deg in (0, 0.1))
    assert right.miss.median_px < 0.5 and wrong.miss.median_px > 10 and not wrong.is_good
    assert f"{wrong.miss.median_px:.1f} px" in miss_words(wrong) and "not used" in miss_words(wrong)
    assert "only two stations" in miss_words(overlay_of(moved(filmed.event, "photo", 0), "colour"))
    pinned = filmed.event.choosing("colour", clock_offset_s=-FAST_CLOCK_S + 0.2).choosing("fisheye", clock_offset_s=0)
    assert max(overlay_of(pinned, station).miss.timed_px for station in ("colour", "fisheye")) > 2


def test_the_path_is_cut_where_it_leaves_the_picture(filmed):
    overlay = overlay_of(moved(filmed.event, "photo", -1.0), "photo")
    shown = overlay.path_px[np.isfinite(overlay.path_px[:, 0])]
    assert 0 < len(shown) < len(overlay.path_px)
    assert -1.1 < np.minimum(shown, np.array(overlay.plate.size) - 1 - shown).min() < 1


def test_the_plate_turns_with_the_sight_lines_when_a_clock_is_corrected(filmed):
    """Where the solver goes by RA and Dec, a correction to the clock turns every direction about the pole."""
    sightings = [s.but(sky_only=True) if s.id == "colour" else s for s in filmed.event.sightings]
    event = filmed.event.but(sightings=sightings).choosing("colour", used=False, clock_offset_s=600)
    overlay = overlay_of(event, "colour")
    assert norm(overlay.directions_ecef(overlay.points_px) - overlay.fit.rays.directions).max() < 2e-5


@pytest.mark.thorough
def test_on_2023_cx1_the_path_lies_on_the_fireball_in_all_three_recordings(cli, shared_data, tmp_path):
    reference = json.loads((shared_data / "reference" / "cx1_2023_wmpl.json").read_text())
    for seen in (seen for seen in reference["observations"] if "025916" not in seen["source"]):
        footage = next((shared_data / "footage" / "cx1_2023").glob(f"FF_{seen['source'][3:-4]}*"))
        place = ("--lat", seen["lat_deg"], "--lon", seen["lon_deg"], "--elevation", seen["elev_m"])
        assert cli("measure", footage, *place, "-o", tmp_path / f"{seen['station']}.ecsv")[0] == 0
    found = overlays(studio.reduce(studio.load(tmp_path)))
    assert len(found) == 3
    for overlay in found.values():
        miss, ridge_px = overlay.miss, np.median(np.abs(ridge_offsets_px(overlay)))
        assert miss.median_px < 1 and miss.worst_px < 3.5 and miss.timed_px < 1.5 and ridge_px < 1.2


def ridge_offsets_px(overlay):
    """From the drawn path to the middle of the light across it, in the FF file itself, with no measured point."""
    recording, across = open_footage(Path(overlay.link.path)), np.linspace(-12, 12, 97)
    path = overlay.path_px[np.isfinite(overlay.path_px[:, 0])]
    normals = unit(np.gradient(path, axis=0))[:, ::-1] * [-1, 1]
    places = path[:, None] + across[:, None] * normals[:, None]
    light = map_coordinates(recording.maximum.astype(float) - recording.mean, places[..., ::-1].T, order=1).T
    light -= np.median(light[:, [0, -1]], axis=1, keepdims=True)
    bright = light[light.max(axis=1) > 50]
    assert len(bright) > 0.4 * len(path)
    cores = bright > 0.5 * bright.max(axis=1, keepdims=True)
    return cores @ across / cores.sum(axis=1)
