"""A figure's axes can be read, however small or large the values are."""

import pytest
from events import body, seen

from studio.render.figures.drawing import plotted
from studio.scene.film import Look
from studio.scene.staging import stage_for


@pytest.mark.parametrize(("noise_arcmin", "stray_fraction"), [(0.05, 0), (0.7, 0), (1.5, 0), (1, 0.05)])
def test_the_residuals_have_a_scale_on_both_sides_of_zero(noise_arcmin, stray_fraction):
    stage = stage_for(seen(body(), frames_per_s=10, noise_arcmin=noise_arcmin, stray_fraction=stray_fraction))
    with plotted("residuals", stage, Look(), (8, 4), 50, titled=False) as plot:
        (axes,) = plot.figure.axes
        low, high = axes.get_ylim()
        shown = [tick for tick in axes.get_yticks() if low <= tick <= high]
    assert min(shown) < 0 < max(shown) and 3 <= len(set(shown)) <= 11
