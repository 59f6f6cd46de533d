"""The five real cameras against King et al. (2022) and McMullan et al. (2023)."""

import numpy as np
import pytest

import studio
from studio.astro.earth import to_ecef_km
from studio.astro.vectors import angle_deg, from_angles, norm
from studio.reduction.builtin import built_in_event
from studio.reduction.solve import solve


def check_published(result):
    end, radiant, orbit = result["trajectory"]["end"], result["radiant"]["geocentric"], result["orbit"]
    assert norm(to_ecef_km(end["lat_deg"], end["lon_deg"]) - to_ecef_km(51.9401, -2.0963)) < 0.5
    assert end["height_km"] == pytest.approx(27.55, abs=0.6)
    assert angle_deg(from_angles(radiant["ra_deg"], radiant["dec_deg"]), from_angles(56.5, 17.7)) < 0.35
    assert orbit["a_au"] == pytest.approx(2.586, abs=0.12)
    assert orbit["e"] == pytest.approx(0.618, abs=0.02)
    assert orbit["i_deg"] == pytest.approx(0.460, abs=0.1)


@pytest.mark.parametrize("method", ["joint", "paper"])
def test_path_orbit_and_clock(winchcombe, method):
    result = studio.reduce(winchcombe, method=method).to_dict()
    check_published(result)
    offsets = {station["id"]: station["clock_offset_s"] for station in result["stations"]}
    assert offsets["Loughborou_SW"] - offsets["UK000X"] == pytest.approx(3.6, abs=0.4)


def test_the_simulated_winchcombe_agrees_too():
    check_published(solve(built_in_event("winchcombe")).to_dict())


def test_the_stray_loughborough_point_does_no_harm(winchcombe, winchcombe_solution):
    index, sighting = next((i, s) for i, s in enumerate(winchcombe.event.sightings) if s.id == "Loughborou_SW")
    stray = int(np.flatnonzero(np.diff(sighting.time_s) == 0)[0]) + 1
    assert not winchcombe_solution.stations[index].inliers[stray]
    without = solve(winchcombe.event.choosing(sighting.id, excluded=(stray,)))
    ours, theirs = winchcombe_solution.trajectory, without.trajectory
    assert norm(ours.entry_velocity_ecef_km_s - theirs.entry_velocity_ecef_km_s) < 0.01
    assert norm(ours.position_ecef_km[-1] - theirs.position_ecef_km[-1]) < 0.02


def test_the_order_of_the_files_does_not_matter(winchcombe, winchcombe_solution):
    backward = solve(winchcombe.event.but(sightings=winchcombe.event.sightings[::-1]))
    assert backward.origin.orbit.a_au == pytest.approx(winchcombe_solution.origin.orbit.a_au, abs=0.002)


def test_desert_fireball_network_files_give_the_networks_ends(shared_data):
    path = studio.reduce(studio.load(shared_data / "dfn_2014")).trajectory
    assert norm(path.position_ecef_km[-1] - np.array([-3856.010, 3918.534, -3282.558])) < 1
    assert norm(path.position_ecef_km[0] - np.array([-3808.870, 3976.291, -3364.152])) < 1
