"""What follows from a solved path: its light, masses, shower, approach and fall. Each is found on first use."""

from functools import cached_property

import numpy as np

from studio.astro.ephemeris import planet_state
from studio.astro.frames import ECLIPTIC_FROM_J2000
from studio.astro.kepler import Orbit
from studio.astro.showers import LEAST_RADIUS_DEG, SPEED_SHARE, Shower, shower_of
from studio.astro.time import tt_days
from studio.astro.vectors import Array, norm, to_angles, unit
from studio.reduction import flight
from studio.reduction.backward import Approach, fly_backward
from studio.reduction.brightness import LightCurve, light_curve
from studio.reduction.dark_flight import Fall, dark_flight
from studio.reduction.ending import Ending, ending_of
from studio.reduction.fall_start import fall_start
from studio.reduction.fate import Verdict, masses_disagree, published_verdict, verdict_of
from studio.reduction.fragments import Fragment, fragments_of
from studio.reduction.light_mass import LightMass, mass_from_light
from studio.reduction.slowing_mass import Body, body_from_slowing, least_mass_left_kg
from studio.reduction.solved_path import SolvedPath, Version
from studio.reduction.witness_views import WitnessViews

_NEAR_THE_PEAK = 0.9
_WITHOUT_PHYSICS = {
    "eyewitnesses": "Eyewitnesses cannot tell how it slowed, so nothing measures its mass.",
    "one_camera": "One camera gives no path, so nothing measures its mass.",
}


class Physics:
    def __init__(self, solution: SolvedPath) -> None:
        self.solution = solution

    @cached_property
    def light(self) -> LightCurve:
        return light_curve(self.solution)

    @cached_property
    def fragments(self) -> tuple[Fragment, ...]:
        return fragments_of(self.solution) if self.solution.basis == "cameras" else ()

    @cached_property
    def witnesses(self) -> WitnessViews | None:
        testimony = self.solution.event.testimony
        return WitnessViews(testimony, self.solution.trajectory) if testimony and self.solution.has_path else None

    @cached_property
    def air(self) -> flight.Air:
        return flight.Air.over(
            self.solution.trajectory, self.solution.time_utc, self.solution.event.assumptions.atmosphere
        )

    def dynamic_pressure_mpa(self, version: Version) -> Array:
        """The pressure of the air, ρv², at each point of the path."""
        return self.air.density_at(version.trajectory.height_msl_km) * version.trajectory.speed_km_s**2

    @cached_property
    def _slowing(self) -> Body | str:
        if self.solution.basis in _WITHOUT_PHYSICS:
            return _WITHOUT_PHYSICS[self.solution.basis]
        return body_from_slowing(self.solution, self.air)

    @property
    def body(self) -> Body | None:
        return self._slowing if isinstance(self._slowing, Body) else None

    @property
    def why_no_body(self) -> str | None:
        return self._slowing if isinstance(self._slowing, str) else None

    @cached_property
    def _least_left_kg(self) -> float:
        return least_mass_left_kg(self.solution, self.air)

    @cached_property
    def ending(self) -> Ending | None:
        """How the flight ended. It is None unless cameras' tracks gave the path."""
        if self.solution.basis != "cameras":
            return None
        left_kg = max(self._least_left_kg, self.body["final_mass_kg"] if self.body else 0)
        return ending_of(self.solution, self.light, left_kg, is_weighed=self.body is not None)

    @property
    def was_lost(self) -> bool:
        return self.ending is not None and not self.ending.went_out

    @property
    def pressure_is_lower_limit(self) -> bool:
        """Whether the pressure was at or near its peak when the meteor was lost."""
        pressure = self.dynamic_pressure_mpa(self.solution)
        return self.was_lost and bool(pressure[-1] > _NEAR_THE_PEAK * pressure.max())

    @cached_property
    def light_mass(self) -> LightMass | None:
        return mass_from_light(self.solution, self.light, not self.was_lost) if self.ending else None

    @property
    def masses_disagree(self) -> bool:
        return masses_disagree(self.body, self.light_mass)

    @cached_property
    def verdict(self) -> Verdict:
        if given := self.solution.event.published:
            return published_verdict(self.solution, given)
        if self.ending is None:
            return Verdict(None, _WITHOUT_PHYSICS[self.solution.basis])
        return verdict_of(self.solution, self.ending, self.body, self.light_mass, self._least_left_kg)

    @cached_property
    def shower(self) -> Shower | None:
        origin = self.solution.origin
        if origin.geocentric is None or origin.orbit is None or self.why_shower_is_unknown:
            return None
        solar_longitude = to_angles(-planet_state("Earth", tt_days(self.solution.time_utc))[0])[0]
        velocity = ECLIPTIC_FROM_J2000 @ origin.geocentric.velocity_km_s
        return shower_of(velocity, origin.orbit, float(solar_longitude), self._geocentric_errors[0])

    @cached_property
    def _geocentric_errors(self) -> tuple[float, float]:
        """The error of the geocentric radiant in degrees, and that of its speed as a share of the speed."""

        def measure(version: Version) -> Array:
            radiant = version.origin.geocentric
            return np.r_[unit(radiant.velocity_km_s), np.log(radiant.speed_km_s)] if radiant else np.full(4, np.nan)

        sigmas = self.solution.sigma(measure)
        return float(np.degrees(norm(sigmas[:3]))), float(sigmas[3])

    @cached_property
    def why_shower_is_unknown(self) -> str | None:
        """A rough radiant can neither name a shower nor rule one out."""
        if not (self.solution.has_speed and self.solution.has_time):
            return f"Its {'time' if self.solution.has_speed else 'speed'} is not known."
        if self.solution.origin.orbit is None:
            return "It has no orbit about the Sun."
        sigma_deg, share = self._geocentric_errors
        if sigma_deg > LEAST_RADIUS_DEG:
            return f"Its radiant is uncertain by {sigma_deg:.0f}°."
        return f"Its geocentric speed is uncertain by {share:.0%}." if share > SPEED_SHARE else None

    @cached_property
    def approach(self) -> Approach | None:
        return fly_backward(self.solution)

    @property
    def integrated_orbit(self) -> Orbit | None:
        return self.approach.orbit if self.approach else None

    @cached_property
    def _dark_flight(self) -> Fall | str | None:
        if not self.solution.event.dark_flight:
            return None
        if self.solution.basis in _WITHOUT_PHYSICS:
            return "Only a path from two or more cameras is exact enough to send people to look for stones."
        body = self.body if self.verdict.fate and not self.masses_disagree else None
        surviving_kg = flight.final_mass_kg(body["initial_mass_kg"], body["beta"], 0, 0) if body else None
        start = fall_start(self.solution, self.verdict, surviving_kg)
        return start if isinstance(start, str) else dark_flight(self.solution, start)

    @property
    def fall(self) -> Fall | None:
        """Where stones would land. It is worked out only when the user has asked."""
        return self._dark_flight if isinstance(self._dark_flight, Fall) else None

    @property
    def why_no_fall(self) -> str | None:
        """Why there is no fall line, though the user has asked for one."""
        return self._dark_flight if isinstance(self._dark_flight, str) else None
