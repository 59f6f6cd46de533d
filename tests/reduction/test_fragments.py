"""Fragments are placed from their own sight-lines, and leave the solution alone."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

import studio
from studio.astro.vectors import norm
from studio.formats import project_file
from studio.reduction.solve import solve
from tests.support.events import NIGHT, gfe_text
from tests.support.fragments import shedding


def worst_miss_km(solution, truth):
    (fragment,) = solution.analysis.fragments
    return norm(fragment.position_ecef_km - truth.position_at(fragment.time_s)).max()


def changed(event, station, **changes):
    sightings = list(event.sightings)
    sightings[station] = sightings[station].but(other_fragments=[sightings[station].other_fragments[0].but(**changes)])
    return event.but(sightings=tuple(sightings))


@pytest.mark.parametrize(("cameras", "within_km"), [(3, 0.1), (1, 1.3)])
def test_a_fragment_is_placed_where_it_flew_despite_wrong_clocks(cameras, within_km):
    event, truth = shedding(cameras)
    assert worst_miss_km(solve(event), truth) < within_km


def test_the_solution_is_the_same_with_and_without_fragments():
    with_them, without = solve(shedding()[0]), solve(shedding(0)[0])
    assert with_them.analysis.fragments and not without.analysis.fragments
    assert np.array_equal(with_them.trajectory.position_ecef_km, without.trajectory.position_ecef_km)
    assert with_them.clock_offsets_s == without.clock_offsets_s


def test_a_cameras_pointing_error_does_not_part_a_fragment_from_its_parent():
    solution = solve(shedding(1, lag_km=0, aside_km=0, bias_arcmin=12)[0])
    assert worst_miss_km(solution, solution.trajectory) < 0.1


def test_cameras_that_number_different_things_alike_are_not_blended():
    event, _ = shedding(2)
    late = event.sightings[1].other_fragments[0].start_utc + timedelta(seconds=0.6)
    assert solve(changed(event, 1, start_utc=late)).analysis.fragments[0].stations == ("CAM0",)


def test_something_far_from_the_path_is_not_drawn():
    assert solve(shedding(aside_km=120)[0]).analysis.fragments == ()
    assert solve(changed(shedding(1)[0], 0, start_utc=NIGHT + timedelta(minutes=5))).analysis.fragments == ()


def test_fragments_come_from_gfe_files_and_stay_in_the_project(tmp_path):
    event, truth = shedding()
    for main in event.sightings:
        (piece,) = main.other_fragments
        rows = (
            f"{piece.start_utc + timedelta(seconds=seconds):%Y-%m-%dT%H:%M:%S.%f},,,0,{azimuth},{altitude}\n"
            for seconds, azimuth, altitude in zip(piece.time_s, piece.azimuth_deg, piece.altitude_deg, strict=True)
        )
        text = gfe_text(main).replace("x_image", "x_image,azimuth1,altitude1").replace(",0.0\n", ",0.0,,\n")
        (tmp_path / f"{main.id}.ecsv").write_text(text + "".join(rows))
    saved = project_file.read(project_file.dumps(studio.load(tmp_path)), Path("a.fireball"))
    assert worst_miss_km(solve(saved.event), truth) < 0.1


def test_a_fragment_with_ragged_columns_is_refused():
    with pytest.raises(ValueError, match="differ in number"):
        changed(shedding()[0], 0, azimuth_deg=(1.0,))
