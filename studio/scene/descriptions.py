"""Longer words about an event: what each picture shows, and the fact sheet."""

from studio.scene.film import Shot, ShotKind
from studio.scene.readouts import fall_notes
from studio.scene.scene import Scene
from studio.scene.words import SIMULATED, caveat

PICTURES: dict[ShotKind, str] = {
    "approach": "The Earth from space, lit as it was at {time} on {date}. A ring marks where the fireball flew.",
    "flight": "A glowing streak slants over the ground, from {begin_height} to {end_height} up.",
    "stations": "Coloured fans of sight-lines rise from the cameras and meet along the fireball’s path.",
    "orbit": "The meteoroid’s orbit about the Sun, in orange, among those of the planets.",
    "summary": "The fireball’s path beside its key figures: {speed}, for {duration}, along {length}.",
    "journey": "The meteoroid on its way to the Earth, with the Moon’s orbit for scale.",
    "witness": "The fireball in the sky over a dark horizon, as it would have looked from {witness}.",
    "chase": "The fireball from alongside, among lines that mark well-known heights.",
    "radiant": "A star chart, on which the cameras’ tracks lead back to one point in {constellation}.",
    "fall": "Curves drop from the end of the path to the line along which stones may have landed.",
}
FATES = {
    "likely dropper": "Meteorites probably reached the ground.",
    "possible dropper": "Meteorites may have reached the ground.",
    "no meteorite": "It is unlikely that anything reached the ground.",
}


def alt_text(scene: Scene, shot: Shot) -> str:
    return scene.words.say(PICTURES[shot.kind], **scene.values(shot))


def _provenance(scene: Scene) -> str:
    event, say = scene.stage.solution.event, scene.words.say
    drawn = say("Drawn from published values") if event.published else ""
    drawn += f" ({event.published.source})" if event.published and event.published.source else ""
    return ". ".join(filter(None, (drawn, caveat(event, say))))


def picture_caption(scene: Scene, shot: Shot) -> str:
    say, values = scene.words.say, scene.placeholders
    source = _provenance(scene) or say("A reconstruction from camera measurements")
    return f"{values['title']}, {values['date']}. {alt_text(scene, shot)} {source}."


def fact_sheet(scene: Scene) -> list[str]:
    """Paragraphs, in plain words."""
    words, solution = scene.words, scene.stage.solution
    say, body, shower = words.say, solution.analysis.body, solution.analysis.shower
    values = scene.placeholders | {"hourly": words.numbers["hourly"], "slope": words.numbers["slope"]}
    values |= {"begin": words.ends[0], "end": words.ends[1], "utc": f"{solution.stated_utc:%Y-%m-%d %H:%M} UTC"}
    values["utc"] = "" if values["time"].endswith("UTC") else values["utc"]
    climbs = scene.stage.path.azimuth_and_slope_deg[1] < 0
    paragraphs = [
        say(
            "It was first seen at {time} on {date} ({utc}), {begin_height} above the ground, {begin}.", **values
        ).replace(" ()", ""),
        say("It came {whence} at {speed} ({hourly}), climbing at {slope}°.", **values)
        if climbs
        else say("It came {whence} at {speed} ({hourly}), descending at {slope}°.", **values),
        say("It shone for {duration} along a path {length} long, and was last seen {end_height} up, {end}.", **values),
    ]
    if "begin" in solution.assumed:
        values["place"] = words.place_of(scene.stage.last_known)
        paragraphs[0] = say("It was seen at {time} on {date} ({utc}), {place}.", **values).replace(" ()", "")
    if "end" in solution.assumed:
        paragraphs.pop()
    paragraphs += [say("It was brightest {height} up.", height=f"{words.peak[0]} {say.km}")] if words.peak else []
    if words.energy_kt:
        paragraphs.append(say("Its impact energy was about {energy} kilotons of TNT.", energy=words.energy_kt))
    if body:
        mass, density = say.mass(body["initial_mass_kg"], 1), f"{solution.event.assumptions.density_kg_m3:g}"
        weight = say(
            "Its braking suggests about {mass} on entry, if it was one body of {density} kg/m³; "
            "that could be out by a factor of several.",
            mass=mass,
            density=density,
        )
        paragraphs.append(f"{weight} {say(FATES[body.fate])}")
    kin = f" {say('Its orbit and date match the shower of the {shower}.', shower=shower.name)}" if shower else ""
    paragraphs += [
        values["origin"] + kin,
        f"{_provenance(scene)}."
        if solution.event.published
        else say("{cameras} recorded it, and the path is where their sight-lines meet.", **values),
    ]
    if solution.analysis.fall:
        paragraphs.append(". ".join(fall_notes(words)) + ".")
    return [f"{say(SIMULATED)}.", *paragraphs] if solution.event.simulated else paragraphs
