"""A Kalman filter for a point that moves across a picture at a velocity that wanders.

Both axes share one covariance, so it is a few operations on complex numbers. OpenCV's general filter takes several
times as long for each step, and a search makes tens of thousands of steps.
"""

from dataclasses import dataclass


@dataclass(slots=True)
class Kalman:
    place: complex
    velocity: complex
    place_variance: float
    covariance: float
    velocity_variance: float

    def predict(self, step_s: float, wander_px_s: float) -> None:
        """The velocity may change by `wander_px_s` in a second. A negative step goes back in time."""
        noise = abs(step_s) * wander_px_s**2
        self.place += step_s * self.velocity
        self.place_variance += step_s * (2 * self.covariance + step_s * (self.velocity_variance + noise / 3))
        self.covariance += step_s * (self.velocity_variance + noise / 2)
        self.velocity_variance += noise

    def correct(self, place: complex, variance: float) -> None:
        miss, total = place - self.place, self.place_variance + variance
        self.place += self.place_variance / total * miss
        self.velocity += self.covariance / total * miss
        self.velocity_variance -= self.covariance**2 / total
        self.covariance *= variance / total
        self.place_variance *= variance / total
