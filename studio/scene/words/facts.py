"""The paragraphs of the fact sheet for events that cameras did not fix, and on reports beside a measured path."""

from studio.reduction.witness_views import AGREES_WITHIN_DEG
from studio.scene.words.measured import Words
from studio.scene.words.reported import ReportedWords


def _agreement(words: Words) -> list[str]:
    views, say = words.stage.solution.analysis.witnesses, words.say
    if views is None or not views.has_direction.any():
        return []
    agreeing, count = (say.digits(f"{int(rows.sum()):,}") for rows in (views.agrees, views.has_direction))
    return [
        say(
            "Of those that give a direction, {agreeing} in {count} point within {limit}° of the path.",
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


def reported_facts(words: ReportedWords) -> list[str]:
    solution, say, values = words.stage.solution, words.say, words.numbers | words.placeholders
    course = (
        say("The reports suggest that it came {whence}, descending at {slope}° ± {slope_error}°.", **values)
        if words.stage.path.azimuth_and_slope_deg[1] >= 0
        else say("The reports suggest that it came {whence}, climbing at {slope}° ± {slope_error}°.", **values)
    )
    method = [say("The path is the one that best fits all the reports together."), *_agreement(words)]
    method += [say("One camera recorded it too.")] * bool(words.stage.stations)
    method += [say("The truth lies within each ± about two times in three.")]
    speed = (
        say("Its speed is taken to be {speed}, since witnesses cannot judge it.", **values)
        if solution.has_speed
        else ""
    )
    unknown = say("Its mass and brightness are not known, nor whether anything reached the ground.")
    return [
        _when_reported(words),
        f"{course} {words.ending}",
        " ".join(method),
        f"{say('Witnesses cannot judge heights, so the pictures show typical ones.')} {unknown}",
        f"{speed} {values['origin']}".strip(),
        say("Videos from two places some tens of kilometres apart would measure its path, its speed and its orbit."),
    ]
