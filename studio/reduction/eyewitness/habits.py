"""How people misremember a fireball, and so how far each report lies from what a path would have shown.

People stretch a track to two or three times its length, but about its middle, and they keep its tilt. So a report is
judged by the bearing of its middle and by its tilt, and not by its two ends. Altitudes are remembered so much too high
that they say little. The figures are from half of the events in docs/measurements.md, and were tried on the rest.
"""

from copy import copy

import numpy as np

from studio.astro.vectors import Array, from_angles
from studio.reduction.witness_views import ALTITUDES, AZIMUTHS, DESCENT, Accounts, angles_between, turn_deg

_BEARING_DEG, _BEARING_OF_THE_SWEEP = 15.0, 0.2
"""The longer a track is drawn, the less sure its middle is."""
_ONE_END_DEG = 22.0
_DESCENT_DEG, _DRAWN_DESCENT_DEG = 18.0, 26.0
_ARROW_STEP_DEG, _FEWEST_ARROWS = 45.0, 5
"""The societies' older form offered only a few arrows, and any slanting track took the diagonal one."""
_FLATTENING = np.array([1.2, 0.9])
"""The tangent of a descent's angle from the vertical is stated as so many times the truth, and drawn as so many.

Single reports suggest twice this effect, but that makes whole paths too steep, as none makes them too shallow.
"""
_RECALLED_ALTITUDE_DEG, _ALTITUDE_GAIN = np.array([37.0, 14.0]), np.array([0.3, 0.55])
"""A first and a last altitude are recalled as the one, plus the other times the truth."""
_ALTITUDE_DEG = np.array([18.0, 12.0])
_USUAL_RECALLED_DEG = np.array([43.0, 19.0])
"""With these for its altitudes, a report's two azimuths alone still say which way the track leans."""
_SHARED_FLATTENING, _SHARED_ALTITUDE_DEG = 0.2, np.array([8.0, 5.0])
"""How much these habits differ between one crowd and another: in the log of the flattening, and in the altitudes."""
_UNSTATED_FACTOR, _UNDRAWN_FACTOR = 1.6, 2.0
_PRACTISED_FROM, _PRACTISED_SHARE = 4, 0.7
_WEIGHTS = np.array([1, 1, 0.5, 0.25, 0.25])
"""The tilt of the drawn track shares much of the stated one's error, as the two altitudes share theirs."""
_FREEDOM = 4
"""The degrees of freedom of Student's distribution, which describes those who are roughly right."""
_LOST_SHARES = np.array([0.1, 0.23, 0.11, 0, 0])
"""The shares of answers that are no better than chance."""
_PEAK = 0.375
"""The density of that distribution at zero."""


def _flattened(descent_deg: Array, factors: Array) -> Array:
    angle = np.radians(descent_deg)
    return np.degrees(np.arctan2(factors * np.sin(angle), np.cos(angle)))


def _misfit(misses_deg: Array, scales_deg: Array, lost_shares: Array | float) -> Array:
    """Minus twice the log of a miss's likelihood, against that of no miss. What is not given costs nothing."""
    chance = lost_shares / (1 - lost_shares) * scales_deg / (360 * _PEAK)
    likelihood = (1 + np.nan_to_num(misses_deg / scales_deg) ** 2 / _FREEDOM) ** (-(_FREEDOM + 1) / 2)
    return 2 * np.log((1 + chance) / (likelihood + chance))


class Recollections:
    """What is taken from each report: a bearing, the stated and the drawn descent angle, and two altitudes."""

    def __init__(self, accounts: Accounts) -> None:
        self.accounts, given = accounts, accounts.angles_deg
        first, last = given[:, AZIMUTHS].T
        sweep_deg = accounts.sweep_deg
        self._has_both, self._has_first = np.isfinite(sweep_deg), np.isfinite(first)
        altitudes_deg = np.where(
            np.isnan(given[:, ALTITUDES]) & np.isnan(given[:, [DESCENT]]), _USUAL_RECALLED_DEG, given[:, ALTITUDES]
        )
        ends = (from_angles(90 - azimuth, altitudes_deg[:, end]) for end, azimuth in enumerate((first, last)))
        # The societies' form leaves the two azimuths equal when a witness does not move the second.
        drawn_deg = np.where(sweep_deg == 0, np.nan, angles_between(*ends)[:, DESCENT])
        self.said_deg: Array = np.c_[accounts.bearing_deg, given[:, DESCENT], drawn_deg, given[:, ALTITUDES]]
        care = np.where(accounts.experience >= _PRACTISED_FROM, _PRACTISED_SHARE, 1.0)
        spread_deg = np.where(self._has_both, np.hypot(_BEARING_DEG, _BEARING_OF_THE_SWEEP * sweep_deg), _ONE_END_DEG)
        steady_deg = np.tile([_DRAWN_DESCENT_DEG, *_ALTITUDE_DEG], (len(care), 1))
        stated_deg = given[np.isfinite(given[:, DESCENT]), DESCENT]
        self._chose_arrows = len(stated_deg) >= _FEWEST_ARROWS and not np.any(stated_deg % _ARROW_STEP_DEG)
        descent_deg = np.hypot(care * _DESCENT_DEG, _ARROW_STEP_DEG * self._chose_arrows)
        self._scales_deg = np.c_[care * spread_deg, descent_deg, steady_deg]

    @property
    def has_bearing(self) -> np.ndarray:
        return np.isfinite(self.said_deg[:, 0])

    @property
    def has_motion(self) -> np.ndarray:
        return np.isfinite(self.said_deg[:, 1]) | np.isfinite(self.said_deg[:, 2])

    @property
    def turn_floor_factors(self) -> Array:
        """How much more than usual they may all be wrong together about its heading and its slope.

        The tilt of a drawn track misleads more than a stated angle does, and without altitudes it hardly shows a slope.
        """
        given = np.isfinite(self.accounts.angles_deg[self.has_motion])
        states, draws = given[:, DESCENT] & (not self._chose_arrows), given[:, ALTITUDES].all(axis=1)
        unstated, undrawn = (max(1 - 2 * float(says.sum()) / max(len(says), 1), 0) for says in (states, states | draws))
        return _UNSTATED_FACTOR**unstated * np.array([1, _UNDRAWN_FACTOR**undrawn])

    def with_other_habits(self, random: np.random.Generator) -> "Recollections":
        """The reports as another crowd might have given them. This matters most when all see the path from one side."""
        other, bearing_deg, descents_deg, altitudes_deg = copy(self), *np.split(self.said_deg, [1, 3], axis=1)
        descents_deg = _flattened(descents_deg, np.exp(_SHARED_FLATTENING * random.standard_normal(2)))
        other.said_deg = np.c_[
            bearing_deg, descents_deg, altitudes_deg + _SHARED_ALTITUDE_DEG * random.standard_normal(2)
        ]
        return other

    def _expected_deg(self, ends_ecef_km: Array) -> Array:
        first, last = np.moveaxis(self.accounts.toward(ends_ecef_km), -3, 0)
        shown, middle = angles_between(first, last), first + last
        one_end_deg = np.where(self._has_first, shown[..., 0], shown[..., 1])
        bearing_deg = np.where(self._has_both, np.degrees(np.arctan2(middle[..., 0], middle[..., 1])), one_end_deg)
        descents_deg = _flattened(shown[..., [DESCENT]], _FLATTENING)
        altitudes_deg = _RECALLED_ALTITUDE_DEG + _ALTITUDE_GAIN * shown[..., ALTITUDES]
        return np.concatenate([bearing_deg[..., None], descents_deg, altitudes_deg], axis=-1)

    def misses(self, ends_ecef_km: Array) -> Array:
        """For each pair of ends, each report's misses, softened so that their squares add up to the misfit."""
        misses_deg = np.nan_to_num(turn_deg(self.said_deg - self._expected_deg(ends_ecef_km)))
        return np.sign(misses_deg) * np.sqrt(_WEIGHTS * _misfit(misses_deg, self._scales_deg, _LOST_SHARES))

    def bearing_misfit(self, points_ecef_km: Array) -> Array:
        """How badly the bearings alone point at each of some places."""
        misses_deg = self.accounts.bearing_misses_deg(points_ecef_km)
        return _misfit(misses_deg, self._scales_deg[:, 0], _LOST_SHARES[0]).sum(axis=-1)
