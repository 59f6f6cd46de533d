from datetime import UTC, datetime

import numpy as np
import pytest
from events import AWKWARD, body, seen

from studio.astro.earth import to_ecef_km, to_geodetic
from studio.astro.showers import d_sh, nearest_shower, showers
from studio.astro.vectors import interpolate, norm
from studio.errors import GeometryError
from studio.formats.winds import read_winds
from studio.reduction import flight
from studio.reduction.builtin import built_in_event
from studio.reduction.radiant import Radiant, heliocentric_orbit
from studio.reduction.sightings import AirLevel, Assumptions, Fix
from studio.reduction.simulator import fly
from studio.reduction.solve import solve


@pytest.mark.parametrize(
    ("alpha", "beta", "slope", "density", "ratio", "masses", "fate"),
    [
        (4.16, 1.71, 49, 2700, 11 / 15.1, (2100, 190), "likely dropper"),
        (339, 5.27, 28.7, 1600, 17.59 / 28, (0.0431, 3e-6), "no meteorite"),
    ],
)
def test_the_papers_masses_and_fates(alpha, beta, slope, density, ratio, masses, fate):
    initial = flight.initial_mass_kg(alpha, slope, Assumptions(density_kg_m3=density))
    assert (initial, flight.final_mass_kg(initial, beta, ratio, 2 / 3)) == pytest.approx(masses, rel=0.02)
    assert flight.fate(initial, beta) == fate


def test_the_papers_diameter_and_shower():
    assert flight.diameter_from_energy_m(0.089, 15.1, 2700) == pytest.approx(1.32, abs=0.005)
    _, orbit = heliocentric_orbit(datetime(2019, 10, 25, 4, 36, 46, tzinfo=UTC), Radiant(40.5, 9.5, 26.0), np.zeros(3))
    shower, june = nearest_shower(orbit, 211.2), next(s for s in showers() if s.code == "ZPE")
    assert (shower.code, shower.parent) == ("STA", "2P/Encke")
    assert shower.parent_orbit.q_au == pytest.approx(0.336, abs=0.001)
    assert (d_sh(orbit, shower.orbit), d_sh(orbit, june.orbit)) == pytest.approx((0.16, 0.14), abs=0.006)


@pytest.mark.parametrize(
    ("name", "truth", "fate", "shower"),
    [
        ("spmn160819", (4.16, 1.71, 2100), "likely dropper", None),
        ("spmn251019b", (339, 5.27, 0.0431), "no meteorite", "STA"),
    ],
)
def test_built_in_events_give_back_their_physics_within_their_errors(name, truth, fate, shower):
    result = solve(built_in_event(name)).to_dict()
    for key, value in zip(("alpha", "beta", "initial_mass_kg"), truth, strict=True):
        assert abs(result["flight"][key] - value) < 2 * result["flight"][f"{key}_sigma"] < value
    assert (result["flight"]["fate"], result["shower"] and result["shower"]["code"]) == (fate, shower)


def test_assumptions_change_the_masses_and_a_real_atmosphere_a_little():
    event = seen(body(speed=14, end=28))
    usual, light, real = (
        solve(event.but(assumptions=Assumptions(**changes))).to_dict()["flight"]
        for changes in ({}, {"density_kg_m3": 1350}, {"atmosphere": "msis"})
    )
    assert light["initial_mass_kg"] == pytest.approx(4 * usual["initial_mass_kg"])
    assert "1350 kg/m³" in light["note"]
    assert 0.02 < abs(real["alpha"] / usual["alpha"] - 1) < 0.5


@pytest.mark.parametrize("name", ["open_orbit", "grazer"])
def test_without_measurable_braking_there_is_no_mass(name):
    result = solve(AWKWARD[name]()).to_dict()["flight"]
    assert (result["initial_mass_kg"], result["fate"]) == (None, None)
    assert "no mass" in result["note"]


def test_light_curves_are_put_at_100_km_and_a_bare_flux_gives_the_shape():
    meteoroid = body()
    event, path = seen(meteoroid), fly(meteoroid)

    def apparent(sighting):
        time = np.array(sighting.time_s)
        return (
            -9 + (time - 2.5) ** 2 + 5 * np.log10(norm(path.position_at(time) - sighting.site.position_ecef_km) / 100)
        )

    first, second, third = event.sightings
    early = first.but(
        brightness_kind="magnitude",
        brightness=tuple(m if t < 1.5 else None for m, t in zip(apparent(first), first.time_s, strict=True)),
    )
    flux = second.but(brightness_kind="flux", brightness=tuple(7 * 10 ** (-0.4 * apparent(second))))
    assert solve(event.but(sightings=(early, flux, third))).analysis.light.peak[0] == pytest.approx(-9, abs=0.05)
    shape = solve(event.but(sightings=(first, flux, third))).analysis.light
    assert shape.peak is None
    assert shape.glow_is_measured


@pytest.mark.parametrize("method", ["joint", "paper"])
def test_one_video_a_photograph_and_a_satellite_fix(method):
    event = built_in_event("spmn160819").but(method=method)
    video, coast, _ = event.sightings
    photograph = coast.but(
        time_s=(0,) * 12, azimuth_deg=coast.azimuth_deg[:96:8][::-1], altitude_deg=coast.altitude_deg[:96:8][::-1]
    )
    mixed = event.but(sightings=(video, photograph), fixes=(Fix(lat_deg=38.9, lon_deg=7.0, height_msl_km=36),))
    result = solve(mixed).to_dict()
    assert result["trajectory"]["entry_speed_km_s"] == pytest.approx(15.1, abs=0.15 if method == "joint" else 1)
    assert result["trajectory"]["slope_deg"] == pytest.approx(49.5, abs=0.7)
    assert result["stations"][1]["clock_offset_s"] is None

    sure = Fix(lat_deg=38.9, lon_deg=7.002, height_msl_km=36, horizontal_sigma_km=0.01, vertical_sigma_km=0.01)
    loose, held = (solve(mixed.but(fixes=fixes)).trajectory for fixes in ((), (sure,)))
    misses = [norm(path.position_at(np.linspace(0, 4, 20000)) - sure.position_ecef_km).min() for path in (loose, held)]
    assert misses[1] < 0.3 * misses[0]
    with pytest.raises(GeometryError, match="no speed"):
        solve(mixed.but(sightings=(video.but(time_s=(0,) * len(video.time_s)), photograph)))


@pytest.mark.thorough
def test_winchcombe_holds_without_any_one_camera_and_is_a_dropper(winchcombe, winchcombe_solution):
    result = winchcombe_solution.to_dict()
    speed, sigma = (result["radiant"]["geocentric"][key] for key in ("speed_km_s", "speed_km_s_sigma"))
    assert result["orbit"]["a_au"] == pytest.approx(2.586, abs=0.05)
    assert result["orbit"]["integrated"]["a_au"] == pytest.approx(result["orbit"]["a_au"], abs=0.005)
    assert result["flight"]["fate"] == "likely dropper"
    assert result["dark_flight"] is None
    assert sigma < 0.12
    for sighting in winchcombe.event.sightings:
        assert (
            abs(solve(winchcombe.event.choosing(sighting.id, used=False)).origin.geocentric.speed_km_s - speed)
            < 3 * sigma
        )


def test_the_winchcombe_fall_line_passes_the_driveway(winchcombe, shared_data):
    event = winchcombe.event.but(winds=read_winds(shared_data / "winds" / "winchcombe.csv"), dark_flight=True)
    fall = solve(event).analysis.fall
    line = interpolate(np.linspace(0, len(fall.masses_kg) - 1, 500), np.arange(len(fall.masses_kg)), fall.line_ecef_km)
    assert norm(line - to_ecef_km(51.9512, -1.9757)).min() < 1.5
    assert not fall.windless


def test_heavy_stones_fly_further_and_light_ones_drift_with_the_wind():
    event = seen(body(speed=14, azimuth=270, end=28)).but(dark_flight=True)
    southerly = tuple(AirLevel(height_msl_m=height, wind_m_s=20, wind_from_deg=180) for height in (0, 30_000))
    calm, windy = solve(event).analysis.fall, solve(event.but(winds=southerly)).analysis.fall
    assert calm.windless
    assert np.all(np.diff(to_geodetic(calm.line_ecef_km)[1]) > 0)
    north_km = 111 * (to_geodetic(windy.line_ecef_km)[0] - to_geodetic(calm.line_ecef_km)[0])
    assert np.all(np.diff(north_km) < 0)
    assert 4 < north_km[3] < 8  # 100 g falls for about five minutes
