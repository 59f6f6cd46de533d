"""The measures of a line that tell a meteor from what else is long and bright. Most are ratios, and have no unit."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter, uniform_filter1d

from studio.astro.vectors import Array, norm
from studio.reduction.footage.trails.ridges import Pyramid, sample
from studio.reduction.footage.trails.scenery import Scenery
from studio.reduction.footage.trails.sections import Sections

_WHITE = 0.85
"""Of full scale. Video and some cameras clip well under their full scale."""
_SHARP_WIDTH_PX, _SHARP_SIDES = 3.0, 0.0025
"""A point of light may be this wide whatever the stars show: in the photograph's pixels, or in its longer sides."""
_BEAT_WINDOW_PX = 160


@dataclass(frozen=True)
class Traits:
    significance: float
    """Of the whole line, in standard deviations, without its brightest spots."""
    slenderness: float
    """The length of its brighter parts over their width."""
    length_px: float
    """Of its brighter parts, in the working picture."""
    softness: float
    """Its width where it is sharpest, over that of a star."""
    white: float
    """The part of it that is saturated."""
    step: float
    """The difference between its sides, over its own height."""
    shade: float
    """The light beside it, or a quarter of its own if that is more, over the picture's median light."""
    clutter: float
    """The dark detail beside it, over what the noise would give."""
    wobble: float
    """How far its middle strays from a smooth arc, in widths, beyond what the noise would give."""
    turn: float
    """How tightly it curves: the picture's shorter side over its radius."""
    circling: float
    """Its distance from the middle of the picture over its radius. Of great circles, only a horizon reaches 1."""
    faint_end: float
    """The light near its fainter end, over that of its bright part."""
    lumpiness: float
    """The scatter of its light about its own trend, beyond what the noise would give."""
    lumps: int
    """How many separate spots it breaks into."""
    beat: float
    """How regularly its light repeats, as a correlation."""
    tilt_px: float
    """How far it strays from one row or one column."""
    rim_radii: float
    """How far most of it lies from the middle of an all-sky picture, in radii."""
    rim_share: float
    """How plainly the picture has such a rim."""
    border_sides: float
    """How far most of it lies from the edge of the picture, in shorter sides."""
    cut_off: bool
    """It runs out of the picture or behind a mask, so one of its true ends is not seen."""
    grounded: float
    """The part of it that lies under a skyline."""


def _step(cuts: Sections) -> float:
    """A steady slope counts for less than a sudden step, as the sky has one beside any cloud or glare."""
    sudden, whole = (
        abs(np.median((step / cuts.height)[cuts.bright])) for step in (cuts.steps, np.diff(cuts.sides).T[0])
    )
    return float(max(min(sudden, whole), 0.35 * whole))


def _rim_radii(places: Array, scenery: Scenery) -> float:
    """A short line that touches the rim counts as lying on it, as a mast or the ray of a lamp does."""
    centre, radius_px = scenery.rim.centre, scenery.rim.radius_px
    is_short = norm(places[-1] - places[0]) < 0.2 * radius_px
    return float(np.percentile(norm(places - centre), 85 if is_short else 25) / radius_px)


def _softness(cuts: Sections, pyramid: Pyramid, scenery: Scenery) -> float:
    sharp_px = max(scenery.star_width_px, _SHARP_WIDTH_PX / min(pyramid.zoom, 1), _SHARP_SIDES * pyramid.size.max())
    clear = cuts.sigmas >= min(5, np.median(cuts.sigmas))
    return float(np.percentile(cuts.width_px[clear], 30) / sharp_px)


def _clutter(cuts: Sections, pyramid: Pyramid, scenery: Scenery) -> float:
    """Stars and glare only add light. Walls, twigs and letters have dark gaps between brighter parts."""
    layer, along_px = pyramid.layers[0], cuts.along_px[::2]
    reach_px = max(2.5 * cuts.usual_width_px, 0.015 * pyramid.size.max(), 12)
    grid = cuts.arc.grid(along_px, np.arange(-reach_px, reach_px + 0.5))
    strip = layer.read(layer.light, grid)
    # Along the line, its own beads would count, so the middle is left out of that part.
    beside = np.abs(np.arange(strip.shape[1]) - reach_px) > 1.2 * cuts.width_px[cuts.bright].max(initial=0)
    across = (np.minimum(strip[:, :-6], strip[:, 6:]) - strip[:, 3:-3]).max(axis=1)
    padded = np.pad(strip, ((2, 2), (0, 0)), mode="edge")
    along = ((np.minimum(padded[:-4], padded[4:]) - strip) * beside).max(axis=1)
    dips = np.maximum(across, along)
    return float(np.median(dips) / (2.2 * scenery.noise + 0.02 * np.median(cuts.height[cuts.bright])))


def _wobble(cuts: Sections) -> float:
    offsets = np.abs(cuts.offsets_px[cuts.bright]) / np.maximum(cuts.width_px[cuts.bright], 2.5)
    return float(np.percentile(offsets, 75) - 0.5 / max(np.median(cuts.sigmas[cuts.bright]), 1))


def _turn(cuts: Sections, pyramid: Pyramid) -> float:
    start, middle, end = cuts.arc.spread(3)
    sag_px = max(float(norm(middle - (start + end) / 2)) - 0.3 * cuts.usual_width_px, 0)
    return float(8 * sag_px / (cuts.arc.length_px**2 + 4 * sag_px**2) * pyramid.size.min())


def _faint_end(cuts: Sections) -> float:
    """The very ends are left out, since the lens blurs even an abrupt one."""
    blurred = min(round(float(np.percentile(cuts.width_px[cuts.bright], 20))), len(cuts.flux) // 6)
    flux = cuts.flux[blurred : len(cuts.flux) - blurred]
    flux = np.minimum(flux, 1.5 * np.percentile(flux, 88))  # a star on the line is not its light
    part = max(len(flux) // 8, 2)
    trend = median_filter(uniform_filter1d(flux, min(part, 21)), part | 1, mode="reflect")
    ratio = min(flux[:part].mean(), flux[-part:].mean()) / max(np.percentile(trend, 90), 1e-9)
    return float(ratio - 0.8 / max(np.median(cuts.sigmas[cuts.bright]), 1))  # a faint line's ends are lost in noise


def _beat(ripple: Array) -> float:
    """The best correlation at a lag beyond the first dip. It is sought in stretches, as perspective changes the lag."""
    beats = []
    for part in np.array_split(ripple, max(round(len(ripple) / _BEAT_WINDOW_PX), 1)):
        part = np.clip(part - part.mean(), -2.5 * part.std(), 2.5 * part.std())
        echo = np.correlate(part, part, "full")[len(part) - 1 :][: len(part) // 3] / max(part @ part, 1e-18)
        dips = np.flatnonzero(echo < 0)
        beats.append(max(echo[dips[0] :].max() - 1.5 / np.sqrt(len(part)), 0) if len(dips) else 0.0)
    return float(np.mean(beats))


def _ripples(cuts: Sections) -> tuple[float, int, float]:
    """The lumpiness, the count of lumps and the beat."""
    flux = gaussian_filter1d(cuts.flux, 1)
    trend = gaussian_filter1d(flux, max(2.5 * cuts.usual_width_px, 8))
    ripple = (flux - trend) / np.maximum(trend, 0.3 * max(trend.max(), 1e-9))
    noise = 1.2 / max(np.median(cuts.sigmas[cuts.bright]), 1)
    marks = np.sign(ripple[np.abs(ripple) > 0.3 + noise])
    lumps = int(np.count_nonzero(np.diff(np.r_[-1, marks]) > 0))
    return float(np.sqrt(max(ripple.var() - noise**2, 0))), lumps, _beat(ripple)


def measure_traits(cuts: Sections, pyramid: Pyramid, scenery: Scenery) -> Traits:
    places = cuts.arc.spread(15)
    length_px = float(np.count_nonzero(cuts.height > 0.25 * np.percentile(cuts.height, 85)))
    lumpiness, lumps, beat = _ripples(cuts)
    sky, turn = cuts.sides.mean(axis=1), _turn(cuts, pyramid)
    return Traits(
        significance=cuts.significance,
        slenderness=length_px / cuts.usual_width_px,
        length_px=length_px,
        softness=_softness(cuts, pyramid, scenery),
        white=float(np.mean(sky + cuts.height > _WHITE)),
        step=_step(cuts),
        shade=float(max(np.median(sky), np.median(sky + cuts.height) / 4) / scenery.level)
        if scenery.level > 0
        else 1.0,
        clutter=_clutter(cuts, pyramid, scenery),
        wobble=_wobble(cuts),
        turn=turn,
        circling=turn * float(np.median(norm(places - pyramid.size / 2)) / pyramid.size.min()),
        faint_end=_faint_end(cuts),
        lumpiness=lumpiness,
        lumps=lumps,
        beat=beat,
        tilt_px=float(np.ptp(places, axis=0).min()),
        rim_radii=_rim_radii(places, scenery),
        rim_share=scenery.rim.share,
        border_sides=float(np.percentile(np.c_[places, pyramid.size - places].min(axis=1), 75) / pyramid.size.min()),
        cut_off=not pyramid.shows(cuts.arc.at(cuts.along_px[[0, -1]] + (-6, 6))).all(),
        grounded=float(sample(scenery.ground, (places / pyramid.size * scenery.ground.shape[::-1])[None]).mean()),
    )
