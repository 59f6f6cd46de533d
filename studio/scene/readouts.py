"""The running numbers in a frame, and its notes on what is slowed, assumed or illustrative."""

from datetime import timedelta

import numpy as np

from studio.astro.time import DAY_S
from studio.astro.vectors import interpolate, norm
from studio.scene.film import Look, Shot
from studio.scene.footage_framing import Showing
from studio.scene.words import Figure, Words

_DROPPERS = ("likely dropper", "possible dropper")


def _flight(words: Words, time_s: float) -> tuple[Figure, ...]:
    """They hold the first and last measured values outside the flight."""
    path, say = words.stage.path, words.say
    clock = say.local(words.stage.solution.time_utc + timedelta(seconds=float(np.clip(time_s, 0, path.duration_s))))
    height, speed = (
        say.per_km * np.interp(time_s, path.time_s, part) for part in (path.height_msl_km, path.speed_km_s)
    )
    return (
        Figure(say.digits(f"{clock:%H:%M:%S}.{clock.microsecond // 100_000}"), say.zone_words(clock), say("Time")),
        Figure(f"{height:.0f}", say.km, say("Above sea level")),
        Figure(say.digits(f"{speed:.1f}"), say.km_s, say("Speed")),
    )


def _orbit(words: Words, time_s: float) -> tuple[Figure, ...]:
    say, track = words.say, words.stage.orbit
    date = Figure(
        say.date(words.stage.solution.time_utc + timedelta(seconds=time_s), "dd MMM y").replace("Sept ", "Sep "),
        "",
        say("Date"),
    )
    if track is None:
        return (date,)
    millions = norm(interpolate(time_s / DAY_S, track.run_in_days, track.run_in_au)) * 149.6 * say.per_km
    return date, Figure(f"{millions:.0f}", say("million {unit}", unit=say.km), say("From the Sun"))


def _journey(words: Words, time_s: float) -> tuple[Figure, ...]:
    stage, say = words.stage, words.say
    spans = (
        (2 * DAY_S, DAY_S, say("days")),
        (7200, 3600, say("hours")),
        (120, 60, say("minutes")),
        (-np.inf, 1, say("seconds")),
    )
    _, each_s, name = next(span for span in spans if -time_s > span[0])
    left = Figure(f"{max(-time_s, 0) / each_s:.0f}", name, say("Time to go"))
    km = float(np.interp(time_s, stage.path.time_s, stage.path.height_msl_km))
    if stage.approach and time_s < 0:
        km += float(norm(stage.approach.at(time_s)) - norm(stage.approach.at(0)))
    shown = float(f"{km * say.per_km:.3g}")
    if shown >= 1e6:
        return left, Figure(
            say.digits(f"{shown / 1e6:.1f}"), say("million {unit}", unit=say.km), say("Above the Earth")
        )
    return left, Figure(say.digits(f"{shown:,.0f}"), say.km, say("Above the Earth"))


def _fall(words: Words, time_s: float) -> tuple[Figure, ...]:
    minutes, seconds = divmod(round(max(time_s - words.stage.path.duration_s, 0)), 60)
    say, ending = words.say, words.stage.solution.analysis.ending
    since = say("Since the light went out") if ending and ending.went_out else say("Since it was last seen")
    return (Figure(f"{minutes}:{seconds:02}", say("minutes"), since),)


def readouts(words: Words, shot: Shot, time_s: float) -> tuple[Figure, ...]:
    return {"orbit": _orbit, "journey": _journey, "fall": _fall}.get(shot.kind, _flight)(words, time_s)


def fall_notes(words: Words) -> tuple[str, ...]:
    solution, say = words.stage.solution, words.say
    if (fall := solution.analysis.fall) is None:
        return ()
    assumed = solution.event.assumptions
    return (
        say("The fall line is an estimate, without wind") if fall.windless else say("The fall line is an estimate"),
        *([] if solution.analysis.verdict.fate in _DROPPERS else [say("It is not known that any stones fell")]),
        *([] if fall.start.is_weighed else [say("The stones’ masses are assumed")]),
        say(
            "Masses assume {density} kg/m³ and a shape factor of {shape}",
            density=f"{assumed.density_kg_m3:g}",
            shape=say.digits(f"{assumed.shape_factor:g}"),
        ),
    )


def _pace(words: Words, shot: Shot) -> list[str]:
    say, (first, last) = words.say, shot.event_span
    rate = abs(last - first) * words.stage.path.duration_s / shot.length_s
    if not (rate and shot.timing("readouts")) or shot.kind == "fall":
        return []
    times = say.digits(f"{1 / rate:.0f}" if rate < 0.011 else f"{max(rate, 1 / rate):.2g}")
    pace = (
        say("Slowed {times}×", times=times)
        if rate < 0.95
        else say("{times}× real time", times=times)
        if rate > 1.05
        else say("Real time")
    )
    measured = words.stage.light.glow_is_measured
    glow = say("Glow follows the measured light curve") if measured else say("Glow is illustrative")
    if words.stage.solution.event.published:
        glow = say("Glow and speed along the path are illustrative")
    return [glow] if shot.kind == "journey" else [say("{pace}, in reverse", pace=pace) if last < first else pace, glow]


def footage_notes(words: Words, shot: Shot, showing: Showing, *, marked: bool) -> tuple[str, ...]:
    """What is drawn on a station's picture, and what has been done to it."""
    say, overlay = words.say, showing.framing.overlay
    found = _pace(words, shot)[:1] if overlay.is_timed else [say("A photograph")]
    found += [say("Dots are measured points; rings are matched stars")] * marked
    built_up = overlay.link.is_built_up
    found += [say("Contrast is adjusted, and the trail built up") if built_up else say("Contrast is adjusted")]
    found += [say("The camera’s mirror image is turned back")] * overlay.plate.is_mirrored
    found += [say("The lens’s curve is eased out, to match the reconstruction")] * (showing.straightened > 0)
    return tuple(found)


def _shows_a_lost_end(words: Words, shot: Shot) -> bool:
    return words.stage.solution.analysis.was_lost and shot.timing("path") is not None


def notes(words: Words, shot: Shot, look: Look, *, among_planets: bool, softened: bool) -> tuple[str, ...]:
    stage, say = words.stage, words.say
    if among_planets:
        bundle = (say("Faint orbits: others that the errors allow"),) if shot.timing("bundle") else ()
        return (*bundle, say("Planets and asteroids at their true places; sizes not to scale"))
    if shot.kind == "radiant":
        return (say("Stars at their true places; the Milky Way is drawn from its outline"),)
    found = [*(fall_notes(words) if shot.timing("fall_line") else ()), *_pace(words, shot)]
    found += [say("Its end was not seen: the path stops where it was last seen")] * _shows_a_lost_end(words, shot)
    found += [say("Flares are softened")] if softened and shot.timing("path") else []
    found += [say("Cameras’ positions are rounded")] if stage.privacy == "rounded" and shot.timing("stations") else []
    if look.theme == "light":
        return tuple(found)
    if shot.timing("horizon"):
        found.append(say("The sky is true, but cloudless; the skyline is illustrative"))
    elif look.earth_style == "day":
        found.append(say("Daylight is illustrative"))
    elif look.earth_style == "lit" and not shot.timing("credits"):
        night = stage.axes[2] @ stage.sun_direction + stage.sun_lift < 0.1
        found += [say("The low Sun’s light is brightened")] if stage.sun_lift > 0.02 else []
        found.append(say("Town lights are illustrative") if night else say("Fine ground texture is illustrative"))
    return tuple(found)
