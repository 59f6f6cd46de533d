"""Real recordings, against what RMS and WMPL made of them."""

import csv
import json

import numpy as np
import pytest
from astropy.table import Table
from filming import toward

import studio
from studio.astro.vectors import angle_deg, from_angles, norm
from studio.render.layout.whole_frame import lay_out
from studio.scene.cut import cut_scene

TACKLEY = ("--lat", 51.8831, "--lon", -1.30616, "--elevation", 80)


def footage(shared_data, part):
    (path,) = (shared_data / "footage").rglob(f"*{part}*")
    return path


def across(points, reference):
    """From the line, or the great circle, through the reference's points."""
    centre = reference.mean(axis=0) * (reference.shape[1] == 2)
    return np.abs((points - centre) @ np.linalg.svd(reference - centre)[2][-1])


@pytest.mark.parametrize(
    "stamp",
    ["212840", "002555", *(pytest.param(s, marks=pytest.mark.thorough) for s in ("194911", "212224", "212112"))],
)
def test_tackley(cli, shared_data, tmp_path, stamp):
    status, _, errors = cli("measure", footage(shared_data, stamp), *TACKLEY, "-o", tmp_path / "m.ecsv")
    assert status == 0 and "tracks;" not in errors
    table = Table.read(tmp_path / "m.ecsv")
    with (shared_data / "reference" / "footage_rms.csv").open() as file:
        rows = np.array([row[2:] for row in csv.reader(file) if stamp in row[0]], float)
    pixels = np.c_[table["x_image"], table["y_image"]]
    nearest = norm(rows[:, None, :2] - pixels).argmin(axis=1)
    assert table.meta["astrometry_number_stars"] >= 40
    assert np.median(norm(pixels[nearest] - rows[:, :2])) <= 1
    assert np.median(angle_deg(toward(table["azimuth"], table["altitude"])[nearest], toward(*rows[:, 4:6].T))) * 60 <= 3
    assert np.median(angle_deg(from_angles(table["ra"], table["dec"])[nearest], from_angles(*rows[:, 2:4].T))) * 60 <= 3
    assert np.median(np.abs(table["mag"][nearest] - rows[:, 6])) <= 0.5


def test_the_all_sky_track_runs_through_its_flare_and_lit_cloud_is_no_meteor(cli, shared_data):
    (track,) = json.loads(cli("detect", footage(shared_data, "allsky_flare"), "--json")[1])["tracks"]
    first, *_, last = points = track["points"]
    assert (first["frame"], first["x_px"], first["y_px"]) == pytest.approx((97, 338, 311), abs=2)
    assert (last["frame"], last["x_px"], last["y_px"]) == pytest.approx((131, 364, 358), abs=2)
    assert {point["frame"] for point in points} >= set(range(98, 130))


@pytest.mark.parametrize(("part", "words"), [("025927", "No meteor was found"), ("025916", "saturated white")])
def test_no_track_and_a_plain_message(cli, shared_data, tmp_path, part, words):
    status, out, errors = cli("detect", footage(shared_data, part), "--json")
    assert (status, json.loads(out)["tracks"]) == (0, []) and words in errors
    status, _, errors = cli("measure", footage(shared_data, part), *TACKLEY, "-o", tmp_path / "m.ecsv")
    assert status == 2 and words in errors and not list(tmp_path.iterdir())


@pytest.mark.thorough
def test_the_fisheye_solves_blind_and_its_plate_serves_under_cloud(cli, shared_data, tmp_path):
    found = json.loads(cli("calibrate", footage(shared_data, "clear.fits"), "--json", "-o", tmp_path / "p.json")[1])
    assert found["stars_matched"] >= 100
    assert found["holdout_rms_arcmin"] < found["arcmin_per_px"]
    assert found["centre"]["altitude_deg"] > 80
    status, _, errors = cli("calibrate", footage(shared_data, "overcast"), "--plate", tmp_path / "p.json")
    assert status == 2 and "match no part of the sky" in errors and "used unchecked" in errors


@pytest.mark.thorough
def test_a_wrong_hemisphere_is_refused(cli, shared_data):
    status, _, errors = cli("calibrate", footage(shared_data, "194911"), *TACKLEY, "--lat", -51.88, "--fov", 90)
    assert status == 2 and "Check the place" in errors


@pytest.mark.thorough
def test_a_lens_from_another_night_and_another_camera_and_the_papers_way(cli, shared_data, tmp_path):
    def solved(stamp, *options):
        return json.loads(cli("calibrate", footage(shared_data, stamp), *options, "--json")[1])

    solved("194911", *TACKLEY, "-o", tmp_path / "p.json")
    blind = solved("002555", *TACKLEY)
    for other in (solved("002555", "--plate", tmp_path / "p.json"), solved("002555", *TACKLEY, "--method", "paper")):
        assert other["centre"] == pytest.approx(blind["centre"], abs=0.3)
    assert other["model"] in ("cubic", "quartic", "quintic")
    assert other["holdout_rms_arcmin"] > blind["holdout_rms_arcmin"]


@pytest.mark.thorough
def test_2023_cx1_from_three_raw_recordings_to_a_film(cli, shared_data, tmp_path):
    reference = json.loads((shared_data / "reference" / "cx1_2023_wmpl.json").read_text())
    for seen in (seen for seen in reference["observations"] if "025916" not in seen["source"]):
        place = ("--lat", seen["lat_deg"], "--lon", seen["lon_deg"], "--elevation", seen["elev_m"])
        output = tmp_path / "cx1" / f"{seen['station']}.ecsv"
        assert cli("measure", footage(shared_data, seen["source"][3:-4]), *place, "-o", output)[0] == 0
        if seen["station"] == "UK0079":
            table = Table.read(output)
            misses = across(toward(table["azimuth"], table["altitude"]), toward(seen["az_deg"], seen["alt_deg"]))
            assert np.degrees(np.percentile(misses, 90)) * 60 < 5
    assert cli("reduce", tmp_path / "cx1", "--inset", "UK008T", "-o", tmp_path / "cx1.fireball")[0] == 0
    project, orbit = studio.load(tmp_path / "cx1.fireball"), reference["orbit"]
    radiant = studio.reduce(project).origin.geocentric
    assert (
        angle_deg(from_angles(radiant.lon_deg, radiant.lat_deg), from_angles(orbit["ra_g_deg"], orbit["dec_g_deg"])) < 2
    )
    assert radiant.speed_km_s == pytest.approx(orbit["v_g_m_s"] / 1000, abs=0.4)

    scene, size = cut_scene(project)
    lit = []
    for seconds in (8.2, 12, 15):  # before, during and at the end of the flight
        (picture, *_) = (piece for piece in lay_out(scene.state_at(seconds), size).pieces if piece.key == "footage")
        lit.append(np.count_nonzero(picture.sprite.pixels[4:-4, 4:-4, 0] > 245))
    assert lit[0] < 20 < lit[1] < lit[2]


def test_a_satellite_that_was_set_aside_is_measured_on_request(cli, shared_data, tmp_path):
    command = ("measure", footage(shared_data, "212112"), *TACKLEY, "-o", tmp_path / "m.ecsv", "--take")
    status, _, errors = cli(*command, "z")
    assert status == 2 and "Choose from A, B" in errors
    status, _, errors = cli(*command, "a")
    assert status == 0 and "Track A may not be a meteor" in errors
    assert Table.read(tmp_path / "m.ecsv")["x_image"].max() < 210
