"""From H.264 videos of a known fireball to its radiant and speed."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from astropy.table import Table
from events import NIGHT, body, site_near
from filming import Optics, encode, film, flaring, noisy, remux, toward
from PIL import Image

import studio
from studio.astro.vectors import angle_deg, norm
from studio.formats.footage import open_footage
from studio.reduction.footage.detection import detect
from studio.reduction.radiant import trace_origin
from studio.reduction.simulator import fly

BODY = body(speed=22, begin=92, end=48, slope=50, alpha=120)
FLIGHT = fly(BODY)


def aimed(bearing, distance, **more):
    optics = Optics(site_near(BODY, bearing, distance))
    return replace(optics, **(optics.facing(FLIGHT.position_ecef_km[1000]) | more))


STATIONS = {
    "plain": (aimed(5, 130), {}, ()),
    "interlaced": (aimed(150, 140, size=(720, 576), aspect=0.915), {"fields": "bottom"}, ("-flags", "+ildct+ilme")),
    "fisheye": (
        aimed(290, 70, size=(800, 720), law="equisolid", field=180, altitude=88, faintest=4, mirrored=True),
        {},
        (),
    ),
}


def place(optics, lead_s=1.0):
    site, time = optics.site, BODY.time_utc - timedelta(seconds=lead_s)
    return "--lat", site.lat_deg, "--lon", site.lon_deg, "--elevation", site.height_msl_m, "--time", time.isoformat()


def misses_px(optics, track, lead_s=1.0):
    truth = optics.pixels(optics.sees(FLIGHT.position_at(np.array([point.time_s for point in track]) - lead_s)))
    return norm(truth - [(point.x_px, point.y_px) for point in track])


@pytest.mark.thorough
def test_three_videos_give_the_radiant_and_the_speed(cli, tmp_path):
    for name, (optics, how, options) in STATIONS.items():
        video = encode(film(optics, BODY, FLIGHT, **how), tmp_path / f"{name}.mp4", *options)
        status, _, errors = cli("measure", video, *place(optics), "-o", tmp_path / "event" / f"{name}.ecsv")
        assert status == 0, errors
        assert "tracks;" not in errors  # neither the aircraft nor the train
    solution = studio.reduce(studio.load(tmp_path / "event"))
    truth, found = trace_origin(BODY.time_utc, BODY.position_ecef_km, BODY.velocity_ecef_km_s), solution.origin
    turn_deg = angle_deg(found.geocentric.velocity_km_s, truth.geocentric.velocity_km_s)
    assert turn_deg < 0.2
    assert found.geocentric.speed_km_s == pytest.approx(truth.geocentric.speed_km_s, rel=0.01)
    assert all(abs(offset) < 0.01 for offset in solution.clock_offsets_s.values())
    plain, interlaced = (Table.read(tmp_path / "event" / f"{name}.ecsv") for name in ("plain", "interlaced"))
    assert len(interlaced) > 1.7 * len(plain)
    assert plain["saturated_pixels"].any()
    assert solution.to_dict()["flight"]["peak_is_lower_limit"] is True


@pytest.mark.thorough
def test_a_faint_meteor_has_its_magnitude(cli, tmp_path):
    optics = STATIONS["plain"][0]
    video = encode(film(optics, BODY, FLIGHT, light=lambda part: 1.5 + 0 * part), tmp_path / "faint.mp4")
    cli("measure", video, *place(optics), "-o", tmp_path / "faint.ecsv")
    table = Table.read(tmp_path / "faint.ecsv")
    assert np.median(table["mag"]) == pytest.approx(1.5, abs=0.3)
    assert not table["saturated_pixels"].any()


def test_white_frames_are_set_aside_and_the_track_goes_on_beyond_them(tmp_path):
    optics = STATIONS["plain"][0]
    frames = (np.full_like(f, 255) if 55 <= n < 68 else f for n, f in enumerate(film(optics, BODY, FLIGHT)))
    found = detect(open_footage(encode(frames, tmp_path / "white.mp4")))
    (track,) = found.tracks
    assert found.saturated_frames == 13
    assert track[0].frame < 35 and track[-1].frame > 85
    assert np.percentile(misses_px(optics, track), 90) < 1


def test_a_bright_wake_does_not_pull_the_head_back(tmp_path):
    optics = replace(STATIONS["plain"][0], field=35)
    (track,) = detect(open_footage(encode(film(optics, BODY, FLIGHT, aircraft=False), tmp_path / "wake.mp4"))).tracks
    step_px = np.median(norm(np.diff([(point.x_px, point.y_px) for point in track], axis=0)))
    assert np.median(misses_px(optics, track)) < 0.2 * step_px


@pytest.mark.thorough
def test_an_aircraft_alone_is_no_meteor(cli, tmp_path):
    frames = film(STATIONS["plain"][0], BODY, FLIGHT, light=lambda part: 20 + 0 * part, tail_s=4)
    status, out, _ = cli("detect", encode(frames, tmp_path / "plane.mp4"))
    assert status == 0 and "No meteor was found" in out


def test_dropped_frames_keep_their_times_and_a_rotated_video_stands_upright(tmp_path):
    optics = STATIONS["plain"][0]
    sideways = (np.ascontiguousarray(np.rot90(frame, -1)) for frame in film(optics, BODY, FLIGHT))
    gappy = encode(sideways, tmp_path / "gappy.mp4", "-vf", r"select=mod(n+1\,7)", "-fps_mode", "passthrough")
    remux("-display_rotation", "90", "-i", gappy, "-c", "copy", tmp_path / "phone.mp4")
    recording = open_footage(tmp_path / "phone.mp4")
    assert recording.size == optics.size
    assert np.percentile(misses_px(optics, detect(recording).tracks[0]), 90) < 1


def test_a_folder_of_frames_with_a_mask(cli, tmp_path):
    optics, folder = replace(STATIONS["plain"][0], size=(320, 240)), tmp_path / "frames"
    folder.mkdir()
    for number, frame in enumerate(film(optics, BODY, FLIGHT, lead_s=0.6, tail_s=0.1)):
        Image.fromarray(frame).save(folder / f"frame {number}.png", compress_level=1)
    assert "--fps" in cli("detect", folder)[2]
    (track,) = detect(open_footage(folder, 25)).tracks
    assert np.median(misses_px(optics, track, 0.6)) < 0.4
    mask = np.full((120, 160), 255, np.uint8)
    mask[20:100, 30:130] = 0
    Image.fromarray(mask).save(tmp_path / "mask.png")
    assert "No meteor" in cli("detect", folder, "--fps", 25, "--mask", tmp_path / "mask.png")[1]


def test_a_photograph_gives_an_untimed_trail_that_curves_through_a_fisheye(cli, tmp_path):
    optics = replace(STATIONS["fisheye"][0], altitude=60, azimuth=0)
    picture, times = optics.sky(NIGHT), np.linspace(0, FLIGHT.duration_s, 900)
    optics.spots(picture, optics.sees(FLIGHT.position_at(times)), flaring(times / FLIGHT.duration_s, 2.5))
    Image.fromarray(noisy(picture, np.random.default_rng(0))).save(tmp_path / "photo.jpg", quality=92)
    status, _, errors = cli("measure", tmp_path / "photo.jpg", *place(optics, 0), "-o", tmp_path / "photo.ecsv")
    assert status == 0, errors
    (sighting,) = studio.load(tmp_path / "photo.ecsv").event.sightings
    assert not sighting.is_timed and sighting.brightness_kind == "flux"
    seen, truth = toward(sighting.azimuth_deg, sighting.altitude_deg), optics.sees(FLIGHT.position_ecef_km)
    assert np.median(angle_deg(seen[:, None], truth).min(axis=1)) * 60 < 4
    assert angle_deg(seen[0], seen[-1]) > 0.6 * angle_deg(truth[0], truth[-1])


@pytest.mark.parametrize(
    ("shift", "options", "status", "words"),
    [
        (lambda n: 15 * (n < 8), (), 0, "facing"),
        (lambda n: round(2 * np.sin(n / 5)), ("--no-steady",), 0, "shakes"),
        (lambda n: n // 4, ("--no-steady",), 2, "moves"),
        (lambda n: n // 4, (), 0, "steadied"),
    ],
)
@pytest.mark.thorough
def test_a_camera_that_moves(cli, tmp_path, shift, options, status, words):
    optics = STATIONS["plain"][0]
    frames = (
        np.roll(frame, shift(n), 1) for n, frame in enumerate(film(optics, BODY, FLIGHT, lead_s=2, aircraft=False))
    )
    result = cli("measure", encode(frames, tmp_path / "a.mp4"), *place(optics, 2), *options, "-o", tmp_path / "a.ecsv")
    assert result[0] == status and words in result[2]
    if status == 0:
        table = Table.read(tmp_path / "a.ecsv")
        misses = angle_deg(toward(table["azimuth"], table["altitude"])[:, None], optics.sees(FLIGHT.position_ecef_km))
        assert np.median(misses.min(axis=1) / table["err_plus_altitude"]) < 1.5
