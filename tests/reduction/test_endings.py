"""How a path ended, what it weighed, and what may be said of its fate."""

import numpy as np
import pytest
from events import body, seen
from rough_events import score

from studio.astro.vectors import norm
from studio.formats.summary import summary
from studio.reduction import flight
from studio.reduction.sightings import Assumptions
from studio.reduction.simulator import fly
from studio.reduction.solve import solve
from studio.reduction.trajectory import Trajectory
from studio.scene.cut import cut_scene
from studio.scene.descriptions import fact_sheet
from studio.scene.project import Project

FAST = body(speed=45, begin=108, end=82, alpha=20_000)


def shining(meteoroid, absolute, **more):
    """`absolute` gives the magnitude from the share of the flight that has passed."""
    event, path = seen(meteoroid), fly(meteoroid)

    def lit(sighting):
        time_s = np.array(sighting.time_s)
        range_km = norm(path.position_at(time_s) - sighting.site.position_ecef_km)
        apparent = absolute(time_s / path.duration_s) + 5 * np.log10(range_km / 100)
        columns = {name: (value,) * len(time_s) for name, value in more.items()}
        return sighting.but(brightness_kind="magnitude", brightness=tuple(apparent), **columns)

    return event.but(sightings=tuple(map(lit, event.sightings)))


def fading(part):
    return 16 * (part - 0.5) ** 2 - 1


@pytest.mark.parametrize(
    ("event", "ending", "fate"),
    [
        (lambda: shining(FAST, fading), "went out", "no meteorite"),
        (lambda: shining(FAST, lambda part: 3 - 5 * part), "last seen", None),
        (lambda: seen(body(speed=45, begin=108, end=82)), "went out", None),
        (lambda: seen(body(speed=14, end=24)), "went out", "likely dropper"),
        (lambda: seen(body(speed=14, end=45)), "last seen", None),
        (lambda: shining(body(speed=14, end=60), fading), "last seen", None),
    ],
)
def test_a_fate_is_stated_only_on_evidence(event, ending, fate):
    result = solve(event()).to_dict()
    assert (result["trajectory"]["ending"], result["flight"]["fate"]) == (ending, fate)
    assert result["trajectory"]["ending_note"] and result["flight"]["fate_note"]


@pytest.mark.parametrize(("end_km", "is_lost"), [(45, True), (24, False)])
def test_the_film_and_the_fact_sheet_say_when_the_end_was_not_seen(end_km, is_lost):
    scene = cut_scene(Project(event=seen(body(speed=14, end=end_km))))[0]
    shot = next(shot for shot in scene.film.shots if shot.kind == "flight")
    texts = (
        scene.remarks(shot),
        fact_sheet(scene),
        [check.message for check in scene.stage.solution.analysis.checks],
    )
    assert [("end was not seen" in " ".join(text)) for text in texts] == [is_lost] * 3
    assert any("fate not known" in figure.label for figure in scene.words.key_figures) == is_lost


def test_the_mass_from_light_follows_its_stated_efficiency():
    event, part = shining(FAST, fading), np.linspace(0, 1, 500)
    joules = np.trapezoid(1500 * 10 ** (-0.4 * fading(part)), part * fly(FAST).duration_s)
    usual, given = (solve(event.but(assumptions=Assumptions(luminous_efficiency=e))).to_dict() for e in (None, 0.05))
    for result in (usual["flight"], given["flight"]):
        assert result["photometric_mass_kg"] == pytest.approx(
            2 * joules / result["luminous_efficiency"] / 45e3**2, 0.05
        )
        assert result["photometric_mass_is_lower_limit"] is False
    assert given["flight"]["luminous_efficiency"] == 0.05


def test_saturated_light_gives_only_a_lower_limit():
    solution = solve(shining(FAST, fading, saturated=True))
    assert solution.to_dict()["flight"]["photometric_mass_is_lower_limit"]
    assert "at least" in summary(solution)


@pytest.mark.parametrize(("peak", "status"), [(-9, "pass"), (-17, "warn")])
def test_the_two_masses_are_compared(peak, status):
    scene = cut_scene(Project(event=shining(body(speed=14, end=24), lambda part: fading(part) + peak)))[0]
    assert [check.status for check in scene.stage.solution.analysis.checks if check.name == "masses"] == [status]
    assert ("Its mass is not known" in " ".join(fact_sheet(scene))) == (status == "warn")


def test_a_slowing_that_no_beta_can_follow_is_at_a_bound():
    path = fly(body(speed=14, end=28))
    air = flight.Air.over(path, None, "exponential")
    even = Trajectory(
        path.time_s, path.position_ecef_km, np.linspace(14, 7, len(path.time_s)), path.entry_velocity_ecef_km_s
    )
    assert [flight.AlphaBeta(p, air).is_at_a_bound for p in (path, even)] == [False, True]


@pytest.mark.thorough
def test_errors_and_fates_hold_on_rough_events():
    scores = list(filter(None, (score(3, number) for number in range(100))))
    for name in scores[0].misses:
        assert np.mean([abs(s.misses[name][0]) < 2 * s.misses[name][1] for s in scores]) >= 0.9, name
    stated = [s.is_wrong for s in scores if s.fate]
    assert len(stated) > 40
    assert np.mean(stated) < 0.05


@pytest.mark.parametrize("meteoroid", [body(speed=14, end=68), body(speed=35, end=52, alpha=8)])
def test_a_dim_last_frame_does_not_make_a_lost_meteor_go_out(meteoroid):
    result = solve(shining(meteoroid, lambda part: -2 - 6 * part + 1.5 * (part == part[-1]))).to_dict()
    assert (result["trajectory"]["ending"], result["flight"]["fate"]) == ("last seen", None)
    assert result["flight"]["peak_is_lower_limit"] and result["flight"]["peak_dynamic_pressure_is_lower_limit"]


def test_a_heavy_body_lost_at_any_speed_is_last_seen_without_photometry():
    assert solve(seen(body(speed=35, end=40, alpha=5))).analysis.was_lost
