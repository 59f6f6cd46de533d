"""What can be said of an event that only one camera saw."""

from studio.astro.gazetteer import towns
from studio.reduction.sky_track import SkyTrack
from studio.scene.fan import USUAL_HEIGHTS_KM
from studio.scene.lone_stage import LoneStage, lone
from studio.scene.places import city_for_a_title, compass, place_words
from studio.scene.speaker import Speaker
from studio.scene.stage import Stage

_OVERHEAD_DEG, _FAINT_MAG, _INHABITED_KM = 80.0, -2.0, 300.0


def _altitude(track: SkyTrack, index: int) -> str:
    return f"{max(track.altitude_deg[index], 0):.0f}"


def way(track: SkyTrack, index: int, say: Speaker) -> str:
    """Where to face for a point of the track: 'in the west', or 'nearly overhead'."""
    if track.altitude_deg[index] > _OVERHEAD_DEG:
        return say("nearly overhead")
    return compass(float(track.azimuth_deg[index]), say, "in the {}")


def height_in_the_sky(track: SkyTrack, index: int, say: Speaker) -> str:
    return say("{altitude}° up", altitude=_altitude(track, index))


def _point(track: SkyTrack, index: int, say: Speaker) -> str:
    if track.altitude_deg[index] > _OVERHEAD_DEG:
        return way(track, index, say)
    return f"{height_in_the_sky(track, index, say)} {way(track, index, say)}"


def crossing(track: SkyTrack, say: Speaker) -> str:
    """A sentence on the track's two ends. That of a photograph does not say which came first."""
    first, last = (_point(track, end, say) for end in (0, -1))
    if track.is_timed:
        return say("It appeared {first}, and was last seen {last}.", first=first, last=last)
    return say("One end of its trail is {first}, and the other {last}.", first=first, last=last)


def usual_heights(say: Speaker) -> str:
    low_km, high_km = USUAL_HEIGHTS_KM
    return f"{low_km * say.per_km:.0f}–{say.length(high_km)}"


def appeal(stage: Stage, say: Speaker) -> str:
    """The sentence that asks for a second recording, from where it would help most."""
    names = [town.name for town in lone(stage).fan.towns_to_ask]
    if not names:
        return say("Footage from another place could reveal its path.")
    places = say("{some} or {last}", some=", ".join(names[:-1]), last=names[-1]) if names[1:] else names[0]
    return say("Footage from around {places} could reveal its path.", places=places)


def _country(stage: LoneStage, say: Speaker) -> str:
    """The camera's country. A hidden camera's is named too, but only if it is also that of its blurred place."""
    own, shown = (
        min(towns().within(place, _INHABITED_KM), key=lambda town: town.distance_km, default=None)
        for place in (stage.track.fit.rays.origin_ecef_km, stage.centre)
    )
    if own is None or shown is None or own.country != shown.country:
        return ""
    return say.country_in_a_phrase(own.country)


def is_faint(track: SkyTrack) -> bool:
    """Whether it looked well short of a fireball, to a camera that it did not saturate."""
    is_saturated = any(track.fit.rays.sighting.saturated)
    return track.brightest_mag is not None and track.brightest_mag > _FAINT_MAG and not is_saturated


def _title(stage: LoneStage, say: Speaker) -> str:
    if stage.privacy != "hidden" and (city := city_for_a_title(stage.centre)):
        if is_faint(stage.track):
            return say("Meteor seen from near {city}", city=city)
        return say("Fireball seen from near {city}", city=city)
    if not (country := _country(stage, say)):
        return say("A meteor") if is_faint(stage.track) else say("A fireball")
    if is_faint(stage.track):
        return say("Meteor seen from {country}", country=country)
    return say("Fireball seen from {country}", country=country)


def _place(stage: LoneStage, say: Speaker) -> str:
    if stage.privacy == "hidden":
        return say("Seen by one camera")
    return say("Seen by a camera {place}", place=place_words(stage.centre, say, country=True))


def placeholders(stage: Stage, say: Speaker) -> dict[str, str]:
    """A value for each placeholder of an event with a path, so that captions that were written for one still read."""
    track, time_utc = (stage := lone(stage)).track, stage.solution.time_utc
    seconds = f"{say.digits(f'{track.duration_s:.1f}')} {say('seconds')}" if track.duration_s else ""
    return {
        "title": _title(stage, say),
        "date": say.date(time_utc),
        "time": f"{say.local(time_utc):%H:%M} {say.zone_words(time_utc)}",
        "place": _place(stage, say),
        "speed": say("an unknown speed"),
        "begin_height": say("an unknown height"),
        "end_height": say("an unknown height"),
        "duration": seconds or say("an unknown time"),
        "length": say("an unknown distance"),
        "direction": say("an unknown direction"),
        "whence": say("from an unknown direction"),
        "cameras": say("One camera"),
        "measured": say("simulated") if stage.solution.event.simulated else say("measured"),
        "origin": say("One camera gives no orbit."),
        "headline": say("Seen by one camera"),
        "notable": crossing(track, say),
    }


def key_figures(stage: Stage, say: Speaker) -> tuple[tuple[str, str, str, str], ...]:
    """The value, the unit, the label and the key of each figure. The keys are not those of an event with a path."""
    track, up = lone(stage).track, say("above the horizon")
    first, last = (way(track, end, say) for end in (0, -1))
    if track.is_timed:
        labels = say("First seen, {place}", place=first), say("Last seen, {place}", place=last)
    else:
        labels = say("One end, {place}", place=first), say("The other end, {place}", place=last)
    figures = [
        (f"{_altitude(track, 0)}°", up, labels[0], "sky_begin"),
        (f"{_altitude(track, -1)}°", up, labels[1], "sky_end"),
        (say.digits(f"{track.sweep_deg:.{int(track.sweep_deg < 3)}f}°"), "", say("Its track across the sky"), "sweep"),
    ]
    if track.duration_s:
        figures.append((say.digits(f"{track.duration_s:.1f}"), say("seconds"), say("In the camera’s view"), "seen"))
    return tuple(figures)
