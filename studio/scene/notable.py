"""What is notable about an event, in words. Each claim is made only where the solution supports it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from studio.astro.gazetteer import is_land, towns
from studio.scene.character import BRIEF_S, grazed, has_known_ends, has_stated_peak
from studio.scene.speaker import Speaker
from studio.scene.stage import Stage

FATES = {
    "likely dropper": "Meteorites probably reached the ground.",
    "possible dropper": "Meteorites may have reached the ground.",
    "no meteorite": "It is unlikely that anything reached the ground.",
}
DROPPERS = ("likely dropper", "possible dropper")
_OFFSHORE_KM = 40
"""Stones from a path that ends further than this from any town, and over water, will hardly reach land."""
LIGHTS_MAG = {"the Sun": -26.7, "the full Moon": -12.7, "Venus": -4.9}
"""Apparent magnitudes, with Venus at its brightest."""
_MARGIN_MAG = {"measured": 0.5, "published": 0.5, "energy": 1.0}
"""By how much it must outshine a light before the film says that it did. An assumed brightness supports nothing."""
_ABSOLUTE_KM, _NEAREST_KM = 100.0, 10.0


@dataclass(frozen=True)
class Fact:
    heading: str
    support: str
    """The sentence that goes under that heading."""
    aside: str = ""
    """The sentence that states the fact under another's heading, if it is worth the room."""


def _from_below_mag(stage: Stage, height_msl_km: float) -> float:
    """The apparent magnitude at sea level, right under a peak at some height."""
    return stage.brilliance.peak_mag + 5 * float(np.log10(max(height_msl_km, _NEAREST_KM) / _ABSOLUTE_KM))


def _brightness(stage: Stage, say: Speaker) -> tuple[str, Fact] | None:
    """The brightest familiar light that it outshone for someone right below, and the words for that."""
    basis, path, light = stage.brilliance.basis, stage.path, stage.light
    if basis not in _MARGIN_MAG:
        return None
    is_placed = basis == "measured" or has_stated_peak(stage.solution)
    peak_s = light.peak_s if basis == "measured" else path.time_s[np.argmin(stage.brilliance.magnitude)]
    # A peak that nobody placed may have been anywhere, so the claim must hold at the top of the path.
    height_km = np.interp(peak_s, path.time_s, path.height_msl_km) if is_placed else path.height_msl_km.max()
    magnitude = _from_below_mag(stage, float(height_km))
    margin = max(_MARGIN_MAG[basis], light.peak[1] if light.peak else 0)
    name = next((name for name, its_mag in LIGHTS_MAG.items() if magnitude + margin < its_mag), None)
    if name is None:
        return None
    ratio = float(f"{10 ** (0.4 * (LIGHTS_MAG[name] - magnitude)):.1g}")
    values = {"light": say(name), "times": say.digits(f"{ratio:,.0f}")}
    is_estimate = basis == "energy"
    heading = say("Probably brighter than {light}", **values) if is_estimate else say("Brighter than {light}", **values)
    if is_placed and (basis != "measured" or light.peak_is_lower_limit is False):
        words = (
            say("Its energy suggests that, from below, it was about {times} times as bright as {light}.", **values)
            if is_estimate
            else say("Seen from below, it was about {times} times as bright as {light}.", **values)
        )
        return name, Fact(heading, words, words)
    # The peak may have been lower, or the cameras saturated, so only a limit is known.
    limit = f"{np.ceil(magnitude):.0f}".replace("-", "−")
    if is_estimate:
        words = say("Its energy suggests about magnitude {limit} or brighter, seen from below.", limit=limit)
        return name, Fact(heading, words, say("Its energy suggests that, from below, it outshone {light}.", **values))
    words = say("Seen from below, it reached magnitude {limit} or brighter.", limit=limit)
    return name, Fact(heading, words, say("Seen from below, it outshone {light}.", **values))


def _shower_member(name: str, say: Speaker) -> str:
    """English has a word for one meteor of a shower. Other languages quote the shower's untranslated name."""
    if say.language == "en" and name.endswith("ids"):
        return f"{'An' if name[0].upper() in 'AEIOU' else 'A'} {name[:-1]}"
    return say("One of the {shower}", shower=name)


def _facts(stage: Stage, say: Speaker, values: dict[str, str]) -> Iterator[Fact]:
    """The facts that hold, with the rarest first."""
    solution, path, analysis = stage.solution, stage.path, stage.solution.analysis
    outshone, brightness = _brightness(stage, say) or ("", None)
    if grazed(solution):
        lowest = say.length(float(path.height_msl_km.min()))
        words = say("It came down to {height}, and was climbing again when last seen.", height=lowest)
        yield Fact(say("It grazed the atmosphere"), words, words)
    if brightness and outshone != "Venus":
        yield brightness
    if (fate := analysis.verdict.fate) in DROPPERS:
        words = say("It was still shining {end_height} above sea level.", **values)
        over_land = is_land(stage.last_known) or bool(towns().within(stage.last_known, _OFFSHORE_KM))
        aside = say(FATES[fate]) if over_land else say("Any meteorites probably fell into the water.")
        yield Fact(say("Meteorites may have fallen"), words, aside)
    if shower := analysis.shower:
        words = say("Its direction, speed and date match the shower of the {shower}.", shower=shower.name)
        yield Fact(_shower_member(shower.name, say), words, words)
    if brightness and outshone == "Venus":
        yield replace(brightness, aside="")
    if stage.course == "shallow" and has_known_ends(solution):
        yield Fact(
            say("A long, shallow flight"), say("It flew {length}, at only {slope}° to the horizontal.", **values)
        )
    if stage.course == "steep":
        yield Fact(say("A steep dive"), say("It flew at {slope}° to the horizontal.", **values))
    if path.duration_s < BRIEF_S and "duration" not in solution.assumed:
        yield Fact(say("A brief streak"), say("It was in view for only {duration}.", **values))


def notable_values(stage: Stage, say: Speaker, values: dict[str, str]) -> dict[str, str]:
    """The values of {headline} and {notable}, given the event's other figures. A doubtful solution claims nothing."""
    facts = [] if stage.is_doubtful else list(_facts(stage, say, values))
    if not facts:
        return {"headline": say("Through the atmosphere"), "notable": ""}
    asides = [fact.aside for fact in facts[1:] if fact.aside]
    return {"headline": facts[0].heading, "notable": "\n".join([facts[0].support, *asides[:1]])}
