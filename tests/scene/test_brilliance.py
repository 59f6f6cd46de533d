"""The magnitude at which a fireball is drawn, against published events and the product's own masses."""

import csv

import numpy as np
import pytest

import studio
from studio.reduction.flight import JOULES_A_KILOTON
from studio.reduction.light_mass import radiated_j
from studio.reduction.solve import solve
from studio.scene.brilliance import brilliance_of
from tests.support.events import AWKWARD, body, seen


def lit(event, peak_mag, **changes):
    """Each camera sees a curve that rises by four magnitudes to a peak."""

    def with_light(sighting):
        curve = peak_mag + 4 * np.linspace(-1, 1, len(sighting.time_s)) ** 2
        flags = {"saturated": (changes["saturated"],) * len(curve)} if changes else {}
        return sighting.but(brightness_kind="magnitude", brightness=tuple(curve), **flags)

    return event.but(sightings=tuple(map(with_light, event.sightings)))


def test_radiated_energy_agrees_with_the_cneos_table(shared_data):
    with (shared_data / "solved" / "cneos.csv").open(encoding="utf-8") as file:
        rows = [(float(row[-1]), float(row[-2])) for row in list(csv.reader(file))[1:]]
    ratios = [radiated_j(impact_kt * JOULES_A_KILOTON) / light_j for impact_kt, light_j in rows]
    assert np.percentile(ratios, [10, 90]) == pytest.approx(1, abs=0.06)


def test_chelyabinsk_peaks_near_the_magnitude_of_popova_2013(shared_data):
    project = studio.load(shared_data / "solved" / "cneos.csv", time="2013-02-15T03:20:33")
    found = brilliance_of(studio.reduce(project))
    assert (found.basis, found.peak_mag) == ("energy", pytest.approx(-27.3, abs=0.5))
    assert found.magnitude[0] > -3


def test_saturated_winchcombe_is_brightened_by_its_mass_and_keeps_its_flare(winchcombe_solution):
    found, light = brilliance_of(winchcombe_solution), winchcombe_solution.analysis.light
    assert (found.basis, found.peak_mag) == ("energy", pytest.approx(-10, abs=1))
    assert found.magnitude.argmin() == light.glow_below_peak_mag.argmin()
    assert found.magnitude.max() == pytest.approx(light.peak[0] + light.glow_below_peak_mag.max(), abs=0.01)


@pytest.mark.parametrize(
    ("peak_mag", "saturated", "basis", "is_limit"),
    [(-5, False, "measured", False), (-5, True, "energy", False), (-16, True, "measured", True)],
)
def test_an_estimate_replaces_only_a_lower_limit_that_it_exceeds(peak_mag, saturated, basis, is_limit):
    solution = solve(lit(seen(body(), frames_per_s=8), peak_mag, saturated=saturated))
    found, measured = brilliance_of(solution), solution.analysis.light.peak[0]
    assert (found.basis, found.is_lower_limit) == (basis, is_limit)
    assert found.peak_mag < measured - 3 if basis == "energy" else found.peak_mag == measured


def test_a_high_meteor_with_no_light_or_mass_is_not_drawn_as_a_fireball():
    event = AWKWARD["brief"]()
    first_half = (
        s.but(time_s=s.time_s[:7], azimuth_deg=s.azimuth_deg[:7], altitude_deg=s.altitude_deg[:7])
        for s in event.sightings
    )
    found = brilliance_of(solve(event.but(sightings=tuple(first_half))))
    assert found.basis == "assumed" and found.peak_mag > -3
