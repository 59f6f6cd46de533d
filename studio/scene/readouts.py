"""The running numbers in a frame, and its notes on what is slowed, assumed or illustrative."""

from studio.scene.film import Look, Shot
from studio.scene.footage_framing import Showing
from studio.scene.repertoire import RECIPES
from studio.scene.words import Figure, Words

_DROPPERS = ("likely dropper", "possible dropper")


def readouts(words: Words, shot: Shot, time_s: float) -> tuple[Figure, ...]:
    return RECIPES[shot.kind].readouts(words, time_s)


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


def footage_notes(words: Words, shot: Shot, showing: Showing, *, marked: bool) -> tuple[str, ...]:
    """What is drawn on a station's picture, and what has been done to it."""
    say, overlay = words.say, showing.framing.overlay
    found = RECIPES[shot.kind].pace_notes(words, shot)[:1] if overlay.is_timed else [say("A photograph")]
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
    if only_notes := RECIPES[shot.kind].only_notes:
        return only_notes(words)
    found = [*(fall_notes(words) if shot.timing("fall_line") else ()), *RECIPES[shot.kind].pace_notes(words, shot)]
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
