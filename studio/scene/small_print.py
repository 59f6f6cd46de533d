"""What is slowed, estimated or illustrative in a shot. A frame carries one line of it, and the credits the rest."""

from studio.scene import camera_shot
from studio.scene.film import Look, Shot
from studio.scene.fireball_colour import fireball_colour
from studio.scene.readouts import fall_notes
from studio.scene.repertoire import RECIPES
from studio.scene.words import Words

_NIGHT_SINE, _NOTICEABLE_LIFT = 0.1, 0.02


def _orbit_notes(words: Words, shot: Shot) -> list[str]:
    bundle = [words.say("Faint orbits: others that the errors allow")] if shot.timing("bundle") else []
    return [*bundle, words.say("Planets and asteroids at their true places; sizes not to scale")]


def _unknown_hour_note(words: Words) -> str:
    return words.say("The time is not known, so the light is illustrative")


def _skyline_note(words: Words) -> str:
    if not words.stage.solution.has_time:
        return _unknown_hour_note(words)
    if words.stage.solution.event.maps.terrain:
        return words.say("The sky and the skyline are true, but without clouds")
    return words.say("The sky is true, but cloudless; the skyline is from a coarse elevation model")


def _light_notes(words: Words, look: Look) -> list[str]:
    if look.theme == "light":
        return []
    if not words.stage.solution.has_time:
        return [_unknown_hour_note(words)]
    if look.earth_style == "day":
        return [words.say("Daylight is illustrative")]
    is_lifted = look.earth_style == "lit" and words.stage.sun_lift > _NOTICEABLE_LIFT
    return [words.say("The low Sun’s light is brightened")] * is_lifted


def _ground_notes(words: Words, look: Look) -> list[str]:
    stage, say = words.stage, words.say
    if look.theme == "light" or look.earth_style != "lit" or not stage.solution.has_time:
        return []
    if stage.axes[2] @ stage.sun_direction + stage.sun_lift >= _NIGHT_SINE:
        return [say("Fine ground texture is illustrative")]
    if stage.solution.event.maps.night_lights:
        return [say("Street-scale lights are illustrative")]
    return [say("Town lights are illustrative")]


def _footage_remarks(words: Words, shot: Shot) -> list[str]:
    """What has been done to a station's picture, and what is drawn on it."""
    say, overlay = words.say, words.stage.overlay(camera_shot.station_of(shot))
    if overlay is None:
        return []
    built_up = overlay.link.is_built_up
    found = [
        say("Footage: contrast is adjusted, and the trail built up")
        if built_up
        else say("Footage: contrast is adjusted")
    ]
    if shot.timing("overlay"):
        has_stars = bool(overlay.link.stars)
        found += [
            say("Dots are measured points; rings are matched stars") if has_stars else say("Dots are measured points")
        ]
    found += [say("Hand-held footage is steadied")] * bool(overlay.link.motion)
    found += [say("The camera’s mirror image is turned back")] * overlay.plate.is_mirrored
    return found + [say("The lens’s curve is eased out, to match the reconstruction")] * camera_shot.dissolves(shot)


def _rounding_notes(words: Words, shot: Shot) -> list[str]:
    is_rounded = words.stage.privacy == "rounded" and shot.timing("stations") is not None
    return [words.say("Cameras’ positions are rounded")] * is_rounded


def remarks(words: Words, shot: Shot, look: Look, *, softened: bool) -> list[str]:
    """What the credits must say because of this shot, beyond what they say for any film of the event."""
    say = words.say
    if only_notes := RECIPES[shot.kind].only_notes:
        return [*only_notes(words)]
    found = _orbit_notes(words, shot) if shot.setting in ("sun", "journey") else []
    if shot.setting == "sun":
        return found
    found += fall_notes(words) if shot.timing("fall_line") else ()
    if shot.timing("path"):
        found += [
            say("Its end was not seen: the path stops where it was last seen")
        ] * words.stage.solution.analysis.was_lost
        found += [say("Flares are softened")] * softened
        is_filmed = fireball_colour(words.stage, look.fireball_colour).basis == "footage"
        found.append(say("Its colour is from footage") if is_filmed else say("Its colour is illustrative"))
    found += _footage_remarks(words, shot) if shot.setting == "footage" else []
    found += _rounding_notes(words, shot)
    found += [say("Witnesses’ places are rounded")] * (shot.kind == "witnesses")
    return found + ([_skyline_note(words)] if shot.timing("horizon") else _light_notes(words, look))


def line_on_screen(words: Words, shot: Shot, look: Look, *, among_planets: bool) -> tuple[str, ...]:
    """The one note that best keeps a frame from misleading, if there is any.

    Someone may go searching by the fall line, so that comes first. The pace is next, because a running clock invites
    the viewer to judge the speed.
    """
    if among_planets:
        return (_orbit_notes(words, shot)[0],)
    recipe = RECIPES[shot.kind]
    if recipe.only_notes:
        return recipe.only_notes(words)[:1]
    if shot.timing("fall_line") and (warnings := fall_notes(words)):
        made_up = _ground_notes(words, look)[: not words.stage.solution.event.maps.imagery]
        return (" · ".join([warnings[0], *[words.say("Fine ground texture is illustrative")] * len(made_up)]),)
    found = [*recipe.pace_notes(words, shot)]
    if not words.stage.solution.has_time and look.theme != "light" and not shot.timing("credits"):
        found.insert(0, _unknown_hour_note(words))
    if shot.setting == "ground" and shot.timing("horizon"):  # this picture could pass for a photograph
        return (" · ".join([words.say("A reconstruction"), *found[:1]]),)
    if not shot.timing("credits"):
        found += _rounding_notes(words, shot)
        found += (
            [_skyline_note(words)] if shot.timing("horizon") else _light_notes(words, look) + _ground_notes(words, look)
        )
    return tuple(found[:1])


def line_on_footage(words: Words, shot: Shot, *, is_timed: bool) -> tuple[str, ...]:
    """The note on a station's own picture, which must own up to its adjustment wherever it is shown."""
    kind = RECIPES[shot.kind].pace_notes(words, shot)[:1] if is_timed else [words.say("A photograph")]
    return (" · ".join([*kind, words.say("Contrast is adjusted")]),)
