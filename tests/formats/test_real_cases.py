"""Real events with saturation, half-exposed frames, a lost end and two poor cameras."""

from contextlib import suppress

import numpy as np
import pytest

import studio
from studio.errors import GeometryError
from studio.formats.collection import gather
from studio.reduction.solve import solve
from studio.scene.cut import cut_scene
from studio.scene.descriptions import fact_sheet


@pytest.fixture
def case(shared_data):
    return lambda name: studio.load(shared_data / "cases" / name)


def test_a_half_exposed_last_frame_does_not_stop_a_perseid(case):
    result = studio.reduce(case("perseid_2023.csv")).to_dict()
    assert result["trajectory"]["end_speed_km_s"] == pytest.approx(59, abs=1.5)
    assert result["shower"]["code"] == "PER"
    assert (result["flight"]["initial_mass_kg"], result["flight"]["fate"]) == (None, "no meteorite")
    assert 1e-4 < result["flight"]["photometric_mass_kg"] < 1e-2


@pytest.mark.parametrize("method", ["joint", "paper"])
def test_a_meteorite_fall_that_was_lost_high_up_has_no_stated_fate(case, method):
    project = case("cx1_points.csv")
    scene = cut_scene(project.but(event=project.event.but(method=method)))[0]
    result = scene.stage.solution.to_dict()
    assert (result["trajectory"]["ending"], result["flight"]["fate"]) == ("last seen", None)
    assert result["trajectory"]["end_speed_km_s"] > 8
    assert result["trajectory"]["end"]["height_km"] == pytest.approx(45, abs=1)
    assert result["flight"]["photometric_mass_is_lower_limit"]
    assert any("end was not seen" in warning for warning in result["warnings"])
    assert "not known whether anything reached the ground" in " ".join(fact_sheet(scene))


def test_two_cameras_are_not_turned_to_suit_the_drag(case):
    solution = studio.reduce(case("croatia_2017.csv"))
    assert max(np.median(np.abs(fit.misses.across_arcmin)) for fit in solution.stations) < 5
    assert solution.trajectory.height_msl_km[0] == pytest.approx(78, abs=2)
    assert solution.trajectory.height_msl_km[-1] == pytest.approx(42.5, abs=0.7)
    assert not any("leave it out" in warning for warning in solution.warnings)
    result = solution.to_dict()["flight"]
    assert (result["initial_mass_kg"], result["photometric_mass_kg"], result["fate"]) == (None, None, None)


@pytest.mark.parametrize("lowest_km", [70, 55, 42, 34])
def test_winchcombe_cut_short_is_never_told_that_nothing_fell(winchcombe, winchcombe_solution, lowest_km):
    event, path = winchcombe.event, winchcombe_solution.trajectory
    for fit in winchcombe_solution.stations:
        below = fit.rays.rows[np.interp(fit.time_s, path.time_s, path.height_msl_km) < lowest_km]
        event = event.choosing(fit.id, excluded=tuple(below.tolist()))
    result = solve(event).to_dict()
    assert (result["trajectory"]["ending"], result["flight"]["fate"]) == ("last seen", None)


@pytest.mark.thorough
def test_no_fast_high_meteor_of_a_night_loses_a_quarter_of_its_speed(shared_data):
    kept = []
    for entry in gather([shared_data / "uk_night"]).entries:
        with suppress(GeometryError):
            path = solve(entry.project().event).trajectory
            if path.entry_speed_km_s > 30 and path.height_msl_km[-1] > 70:
                kept.append(path.speed_km_s[-1] / path.entry_speed_km_s)
    assert len(kept) > 30
    assert min(kept) > 0.75
