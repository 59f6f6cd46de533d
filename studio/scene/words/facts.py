"""The paragraphs of the fact sheet for events that cameras did not fix, and on reports beside a measured path."""

import math

from studio.reduction.witness_views import AGREES_WITHIN_DEG
from studio.scene import lone_words
from studio.scene.lone_stage import lone
from studio.scene.places import place_words
from studio.scene.words.measured import Words
from studio.scene.words.reported import ReportedWords


def _agreement(words: Words) -> list[str]:
    views, say = words.stage.solution.analysis.witnesses, words.say
    if views is None or not views.has_direction.any():
        return []
    agreeing, count = (say.digits(f"{int(rows.sum()):,}") for rows in (views.agrees, views.has_direction))
    return [
        say(
            "Of the {count} that give a direction, {agreeing} point within {limit}° of the path.",
            agreeing=agreeing,
            count=count,
            limit=f"{AGREES_WITHIN_DEG:g}",
        )
    ]


def compared_reports(words: Words) -> list[str]:
    """A paragraph on the reports of an event whose path does not rest on them, if it has any."""
    if words.stage.solution.event.testimony is None:
        return []
    sent = words.say("Eyewitnesses sent {reports}, on which the path does not rest.", **words.placeholders)
    return [" ".join([sent, *_agreement(words)])]


def _when_reported(words: Words) -> str:
    solution, say, values = words.stage.solution, words.say, words.placeholders
    if "date" in solution.assumed:
        return say("Eyewitnesses sent {reports} of a fireball. Its date and time are not known.", **values)
    if not solution.has_time:
        return say("Eyewitnesses sent {reports} of a fireball on {date}. The time of day is not known.", **values)
    sent = say("Eyewitnesses sent {reports} of a fireball at about {time} on {date} ({utc}).", **values, utc=utc(words))
    return sent.replace(" ()", "")


def utc(words: Words) -> str:
    """The time in UTC, to follow a local one. It is empty where the audience's clock is UTC already."""
    return "" if words.placeholders["time"].endswith("UTC") else f"{words.stage.solution.stated_utc:%Y-%m-%d %H:%M} UTC"


def _course(words: ReportedWords) -> str:
    """The direction and the slope, as far as their errors allow them to be told."""
    say, values = words.say, words.numbers | words.placeholders
    if not words.has_slope:
        if not words.has_direction:
            return say("The reports do not show which way it flew, nor how steeply.")
        return say("The reports suggest that it came {whence}, but do not show how steeply.", **values)
    if words.stage.path.azimuth_and_slope_deg[1] >= 0:
        return say("The reports suggest that it came {whence}, descending at {slope}° ± {slope_error}°.", **values)
    return say("The reports suggest that it came {whence}, climbing at {slope}° ± {slope_error}°.", **values)


def _cautions(words: ReportedWords) -> list[str]:
    """A paragraph on what the checks found that anyone who quotes the path should know, if they found anything."""
    say, raised = words.say, {check.name for check in words.stage.solution.analysis.checks if check.status != "pass"}
    cautions = {
        "witness_count": say("The path rests on few reports, so a few more could move it far."),
        "witness_spread": say("Most or all of the witnesses were on one side of it, so its distance is poorly known."),
        "witnesses": say("Many reports disagree with the path, and may be of something else."),
        "witness_places": say("Some reports come from too far away to be of this fireball."),
        "witness_errors": say("The path is so uncertain that only the region should be quoted."),
    }
    found = [text for name, text in cautions.items() if name in raised]
    return [" ".join(found)] if found else []


def reported_facts(words: ReportedWords) -> list[str]:
    solution, say, values = words.stage.solution, words.say, words.numbers | words.placeholders
    method = [say("The path is the one that best fits all the reports together."), *_agreement(words)]
    method += [say("One camera recorded it too.")] * bool(words.stage.stations)
    method += [say("Each margin is one standard error, so the truth may well lie outside it.")]
    speed = (
        say("Its speed is taken to be {speed}, since witnesses cannot judge it.", **values)
        if solution.has_speed
        else ""
    )
    unknown = say("Its mass and brightness are not known, nor whether anything reached the ground.")
    return [
        _when_reported(words),
        f"{_course(words)} {words.ending}",
        *_cautions(words),
        " ".join(method),
        f"{say('Witnesses cannot judge heights, so the pictures show typical ones.')} {unknown}",
        f"{speed} {values['origin']}".strip(),
        say("Videos from two places some tens of kilometres apart would measure its path, its speed and its orbit."),
    ]


def one_camera_facts(words: Words) -> list[str]:
    stage, say, values = words.stage, words.say, words.placeholders | {"utc": utc(words)}
    track = lone(stage).track
    seen = [say("One camera recorded it at {time} on {date} ({utc}).", **values).replace(" ()", "")]
    seen += [say("The camera was {place}.", place=place_words(stage.centre, say, country=True))] * (
        stage.privacy != "hidden"
    )
    crossed = [lone_words.crossing(track, say)]
    crossed += [say("It was in view for {duration}.", **values)] * track.is_timed
    if track.brightest_mag is not None:
        magnitude = f"{math.ceil(track.brightest_mag)}".replace("-", "−")
        crossed.append(say("As that camera saw it, it reached magnitude {limit} or brighter.", limit=magnitude))
    unknown = say(
        "One camera cannot tell how far away it was. So its height, path, speed, orbit and mass are not known, "
        "nor whether anything reached the ground."
    )
    has_reports = stage.solution.event.testimony is not None
    asked = [lone_words.appeal(stage, say)] + [say("Eyewitness reports could give a rough one.")] * (not has_reports)
    return [" ".join(seen), " ".join(crossed), unknown, " ".join(asked)]
