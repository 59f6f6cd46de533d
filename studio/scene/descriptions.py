"""Longer words about an event: what each picture shows, and the fact sheet."""

from studio.scene.caveats import DOUBTFUL, SIMULATED, caveat
from studio.scene.credits import as_paragraph
from studio.scene.film import Shot, ShotKind
from studio.scene.notable import FATES
from studio.scene.readouts import fall_notes
from studio.scene.repertoire import RECIPES
from studio.scene.scene import Scene
from studio.scene.shown_media import media_credits, media_of
from studio.scene.suiting import reworded
from studio.scene.words.facts import compared_reports, one_camera_facts, reported_facts, utc
from studio.scene.words.reported import ReportedWords

PICTURES: dict[ShotKind, str] = {kind: recipe.picture for kind, recipe in RECIPES.items()}


def alt_text(scene: Scene, shot: Shot) -> str:
    return scene.words.say(reworded(PICTURES[shot.kind], scene.stage.solution), **scene.values(shot))


def _provenance(scene: Scene) -> str:
    event, say = scene.stage.solution.event, scene.words.say
    drawn = say("Drawn from published values") if event.published else ""
    drawn += f" ({event.published.source})" if event.published and event.published.source else ""
    return ". ".join(filter(None, (drawn, caveat(scene.stage.solution, say))))


def picture_caption(scene: Scene, shot: Shot) -> str:
    """What a still shows, what it rests on, and all that is illustrative in it."""
    say, values = scene.words.say, scene.placeholders
    drawn = [] if shot.setting in ("sun", "sky", "flat") else scene.words.illustrations
    shows_solution = shot.setting != "flat" or any(media.figure for media in media_of(shot))
    source = _provenance(scene) or say("A reconstruction from camera measurements")
    sources = [source] if shows_solution else [say(SIMULATED)] * bool(scene.stage.solution.event.simulated)
    small_print = as_paragraph([*sources, *[say(DOUBTFUL)] * scene.stage.is_doubtful, *drawn, *scene.remarks(shot)])
    date = "" if "date" in scene.stage.solution.assumed else f", {values['date']}"
    parts = (f"{values['title']}{date}.", alt_text(scene, shot), small_print, *media_credits([shot], say))
    return " ".join(filter(None, parts))


def _weight(scene: Scene) -> str:
    """Of two masses, neither is quoted alone where they disagree. The slowing's gives way to a greater lower limit."""
    analysis, say = scene.stage.solution.analysis, scene.words.say
    body, lit = analysis.body, analysis.light_mass
    if body and lit and analysis.masses_disagree:
        return say("Its mass is not known: its light and its braking disagree.")
    if body and not (lit and lit.why_lower_limit and lit.kg > body["initial_mass_kg"]):
        return say(
            "Its braking suggests about {mass} on entry, if it was one body of {density} kg/m³; "
            "that could be out by a factor of several.",
            mass=say.mass(body["initial_mass_kg"], 1),
            density=f"{scene.stage.solution.event.assumptions.density_kg_m3:g}",
        )
    if lit is None:
        return ""
    values = {"mass": say.mass(lit.kg, 1), "share": say.digits(f"{100 * lit.efficiency:.2g}")}
    if lit.why_lower_limit:
        return say(
            "Its light suggests at least {mass} on entry, if {share} % of its energy became light; "
            "it may have been far more.",
            **values,
        )
    return say(
        "Its light suggests about {mass} on entry, if {share} % of its energy became light; "
        "that could be out by a factor of several.",
        **values,
    )


def _fate(scene: Scene) -> str:
    analysis, say = scene.stage.solution.analysis, scene.words.say
    if analysis.verdict.fate:
        return say(FATES[analysis.verdict.fate])
    if analysis.was_lost:
        return say("Its end was not seen, so it is not known whether anything reached the ground.")
    return say("These measurements do not show whether anything reached the ground.")


def _measured_facts(scene: Scene) -> list[str]:
    words, solution = scene.words, scene.stage.solution
    say, ending, shower = words.say, solution.analysis.ending, solution.analysis.shower
    values = scene.placeholders | {"hourly": words.numbers["hourly"], "slope": words.numbers["slope"]}
    values |= {"begin": words.ends[0], "end": words.ends[1], "utc": utc(words)}
    climbs = scene.stage.path.azimuth_and_slope_deg[1] < 0
    paragraphs = [
        say(
            "It was first seen at {time} on {date} ({utc}), {begin_height} above sea level, {begin}.", **values
        ).replace(" ()", ""),
        say("It came {whence} at {speed} ({hourly}), climbing at {slope}°.", **values)
        if climbs
        else say("It came {whence} at {speed} ({hourly}), descending at {slope}°.", **values),
        say(
            "It shone for {duration} along a path {length} long, and went out {end_height} above sea level, {end}.",
            **values,
        )
        if ending and ending.went_out
        else say(
            "It was followed for {duration} along a path {length} long, "
            "and was last seen {end_height} above sea level, {end}.",
            **values,
        ),
    ]
    if "begin" in solution.assumed:
        values["place"] = words.place_of(scene.stage.last_known)
        paragraphs[0] = say("It was seen at {time} on {date} ({utc}), {place}.", **values).replace(" ()", "")
    if "end" in solution.assumed:
        paragraphs.pop()
    if words.peak and not solution.analysis.was_lost:
        paragraphs.append(say("It was brightest {height} above sea level.", height=f"{words.peak[0]} {say.km}"))
    if words.energy_kt:
        paragraphs.append(say("Its impact energy was about {energy} kilotons of TNT.", energy=words.energy_kt))
    paragraphs.append(f"{_weight(scene)} {_fate(scene)}".strip())
    shower_match = (
        f" {say('Its direction, speed and date match the shower of the {shower}.', shower=shower.name)}"
        if shower
        else ""
    )
    paragraphs += [
        values["origin"] + shower_match,
        f"{_provenance(scene)}."
        if solution.event.published
        else say("{cameras} recorded it, and the path is where their sight-lines meet.", **values),
    ]
    paragraphs += compared_reports(words)
    if solution.analysis.fall:
        paragraphs.append(". ".join(fall_notes(words)) + ".")
    return paragraphs


def fact_sheet(scene: Scene) -> list[str]:
    """The paragraphs of the fact sheet, in plain words."""
    solution, words, say = scene.stage.solution, scene.words, scene.words.say
    if isinstance(words, ReportedWords):
        paragraphs = reported_facts(words)
    else:
        paragraphs = _measured_facts(scene) if solution.has_path else one_camera_facts(words)
    if solution.analysis.doubts:
        paragraphs.insert(0, say("These figures may be wrong: the checks find that the data contradict each other."))
    return [f"{say(SIMULATED)}.", *paragraphs] if solution.event.simulated else paragraphs
