"""The evidence that a line in a photograph is a meteor. Nothing is a veto: each doubt takes away some weight."""

import numpy as np

from studio.reduction.footage.trails.company import Company
from studio.reduction.footage.trails.traits import Traits

_CHANCE_LENGTHS_PX, _CHANCE_SIGNIFICANCES = (30, 100), (12.0, 9.5)
"""Noise and chance rows of stars reach about this for a short line and for a long one, so it gives even odds."""
_SURE_SIGNIFICANCE = 27.0
"""Beyond this the line is surely there, and more light says little about what it is."""
_WORTH_TELLING = 1.0
"""A doubt that costs less weight than this is not put into words."""
_GUESS = 1.0
"""A meteor with less weight than this always carries a doubt."""
_FAINT = "it is too faint to be sure of"


def ramp(value: float, harmless: float, damning: float) -> float:
    """It goes from 0 to 1 as the value goes from `harmless` to `damning`."""
    return float(np.clip((value - harmless) / (damning - harmless), 0, 1))


def _support(line: Traits) -> float:
    """The weight of a line against which nothing counts."""
    odds = np.log(line.significance / np.interp(line.length_px, _CHANCE_LENGTHS_PX, _CHANCE_SIGNIFICANCES))
    return float(3.3 * odds - 2.7 * max(np.log(line.significance / _SURE_SIGNIFICANCE), 0))


def _light_costs(line: Traits, company: Company) -> dict[str, float]:
    """A meteor's light rises from nothing. Saturation and the edge of the picture hide some of that rise."""
    faint_end = line.faint_end - 0.12 * max(line.cut_off, line.white)
    even, level, regular = ramp(faint_end, 0.42, 0.8), ramp(faint_end, 0.24, 0.38), ramp(line.beat, 0.15, 0.32)
    spotty = ramp(line.lumpiness, 0.35, 0.7) * ramp(line.beat, 0.5, 0.3)
    # Among very many lines, two that run together can mimic a short meteor's rise.
    mimicked = ramp(company.even_lines, 4, 12) * max(ramp(line.slenderness, 25, 10), 0.5)
    among_lines = max(level * ramp(company.even_lines, 2, 5), mimicked)
    return {
        "it is dashed, like an aircraft’s lights": 8 * regular * level,
        "it shines evenly from end to end, like a satellite, an aircraft or a wire": 6.5 * even,
        "it is a row of separate spots, like lamps or stars": 6 * spotty * ramp(line.lumps, 1, 3),
        "it is one of several even lines, as in an overlay or on a building": 3 * among_lines,
    }


def _shape_costs(line: Traits) -> dict[str, float]:
    """A meteor is a point of light on a great circle. Only saturation makes it much wider than a star."""
    is_square = ramp(line.tilt_px, 1.2, 0.5) * ramp(line.length_px, 10, 100)
    return {
        "it is hardly longer than it is wide": 8 * ramp(line.slenderness, 4.5, 2.3),
        "it is so short that it may be a few stars close together": 5 * ramp(line.length_px, 22, 10),
        "it is soft, like cloud or a contrail": 7 * ramp(line.softness, 1.5, 2.6) * ramp(line.white, 0.8, 0.55),
        "it is ragged, and a meteor’s path is smooth": 6 * ramp(line.wobble, 0.1, 0.26),
        "it curves more than a lens bends a straight path": 6 * ramp(line.turn, 2.2, 4),
        "it lies exactly along a row or a column, like a fault of the sensor": 4 * is_square,
    }


def _place_costs(line: Traits, company: Company) -> dict[str, float]:
    """A meteor has the same open sky on both sides."""
    # Cloud can mimic a weak rim, so a clean line, or one well beyond it, is doubted only if the rim is plain.
    least_share = 0.18 + max(0.17 * ramp(line.rim_radii, 1.03, 1.1), 0.12 * ramp(line.wobble, 0.08, 0.04))
    on_rim = ramp(line.rim_radii, 0.9, 0.98) * ramp(line.rim_share, least_share, least_share + 0.18)
    return {
        "it runs along an edge, as of a cloud, a roof or the horizon": 6 * ramp(line.step, 0.12, 0.45),
        "it lies among clutter, such as buildings, trees or lettering": 7 * ramp(line.clutter, 1.0, 2.4),
        "it lies on or beyond the rim of an all-sky picture": 7 * max(on_rim, 0.7 * ramp(line.circling, 0.83, 0.98)),
        "it keeps to the border of the picture, as a caption does": 4 * ramp(line.border_sides, 0.045, 0.015),
        "it lies under the skyline": 7 * ramp(line.grounded, 0.4, 0.75),
        "it is one of many that run the same way, like the trails of stars": 7 * ramp(company.parallels, 2, 6),
        "it meets another line at a corner, as on a roof or in an overlay": 3.5 * ramp(company.corners, 0, 1),
        "it is a dim streak in a dark place, like sky between branches": 4 * ramp(line.shade, 0.5, 0.3),
        "it is one of the spikes of a bright light": 7 * ramp(company.spokes, 0, 2),
    }


def weigh(line: Traits, company: Company) -> tuple[float, tuple[str, ...]]:
    """A rough logarithm of the odds that the line is a meteor, and the doubts of it, the gravest first."""
    costs = _light_costs(line, company) | _shape_costs(line) | _place_costs(line, company)
    support = _support(line)
    weight = support - sum(costs.values())
    costs[_FAINT] = max(2 * _GUESS - support, 0)
    ranked = sorted(costs, key=lambda doubt: -costs[doubt])
    doubts = [doubt for doubt in ranked if costs[doubt] >= _WORTH_TELLING]
    return weight, tuple(doubts or ranked[: int(weight < _GUESS)])
