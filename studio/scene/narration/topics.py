"""What is worth saying over each kind of shot, with the best first."""

from collections.abc import Callable
from typing import NamedTuple

from studio.astro.gazetteer import is_land
from studio.scene import camera_shot
from studio.scene.film import Shot
from studio.scene.narration.remarks import Remark, Remarks, as_sentence
from studio.scene.notable import DROPPERS

Values = dict[str, str]
"""The values of a shot's placeholders."""
FIGURES = {
    "residuals": "This chart shows how far each measurement lies from the fitted path.",
    "sky": "On this chart of the sky, the tracks lead back to one point.",
    "path": "This chart shows its path over the ground.",
    "lag": "This chart shows how far it fell behind a body that kept its first speed.",
    "speed": "This chart shows its speed at each height.",
    "braking": "This chart shows how hard the air braked it.",
    "light": "This chart shows how its brightness changed.",
    "alpha-beta": "This chart helps to judge whether anything could have survived.",
    "orbit": "This chart shows its orbit from above.",
    "witnesses": "This map shows where the reports came from, and which way they point.",
    "witness-misses": "This chart shows how far each report points from the path.",
    "track": "This chart shows where it crossed the camera’s sky.",
    "brightness": "This chart shows how its brightness changed.",
    "footage": "Here the calculated path is drawn over a camera’s own picture.",
}


def _approach(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    return [Remark(*[event.say("This is where it happened.")] * 2)]


def _flight(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    return [event.speed, event.heights, event.extent, event.slope, event.notable, event.energy]


def _chase(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    lead = Remark(event.say("Now we fly alongside it."))
    return [lead, event.heights, event.extent, event.slope, event.speed]


def _stations(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    if event.solution.basis != "cameras":
        return [event.cameras, Remark(event.say("No single camera could have told how far away it was."))]
    return [
        event.cameras,
        Remark(*[event.say("Its path lies where their lines of sight meet.")] * 2),
        Remark(event.say("No single camera could have told how far away it was.")),
    ]


def _witnesses(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    say, is_estimated = event.say, event.solution.basis == "eyewitnesses"
    return [
        *[Remark(event.opening.full)] * is_estimated,  # in case the first shot had no room for the date
        Remark(*[say("Eyewitnesses sent {reports}.", **values)] * 2),
        Remark(
            say("Each is rough, but together they point to its path.")
            if is_estimated
            else say("The path does not rest on them, but can be compared with them.")
        ),
    ]


def _orbit(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    return [Remark(event.say("Its path can be traced back among the planets.")), event.origin, event.shower]


def _journey(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    say = event.say
    lead = Remark(say("We follow it in from space, all the way to the Earth."), say("We follow it in from space."))
    return [lead, event.origin, Remark(say("The film slows down as it draws near.")), event.speed]


def _summary(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    return [event.notable, event.energy, event.fate, event.extent, event.slope]


def _witness(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    if "witness" not in values:  # the user has aimed the shot elsewhere
        return []
    full = event.say("This is a reconstruction of the view from {witness}.", **values)
    lead = Remark(full, event.say("The view from {witness}, reconstructed.", **values))
    return [lead, Remark(values["sight"]), event.extent]


def _camera(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    say, is_solved = event.say, event.solution.basis == "cameras"
    if event.stage.overlay(camera_shot.station_of(shot)) is None:
        return _witness(event, shot, values)
    if not shot.timing("recording"):
        return _witness(event, shot, values)[:1]
    return [
        Remark(*[say("This is what the camera at {witness} saw.", **values)] * 2),
        Remark(say("The calculated path is drawn over it.") if shot.timing("overlay") and is_solved else ""),
        Remark(say("Then the picture gives way to a reconstruction.") if camera_shot.dissolves(shot) else ""),
    ]


def _radiant(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    say = event.say
    full = say("Traced backward, its track leads to a point in the constellation {constellation}.", **values)
    lead = Remark(full, say("It came from the direction of {constellation}.", **values))
    return [lead, Remark(say("Astronomers call that point the radiant.")), event.shower]


def _fall(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    say, analysis = event.say, event.solution.analysis
    assert analysis.fall is not None
    is_ashore = any(map(is_land, analysis.fall.area_ecef_km))
    return [
        Remark(*[say("It is not known that any stones fell") + "."] * 2 * (analysis.verdict.fate not in DROPPERS)),
        Remark(
            say("Any stones fell the rest of the way unseen.")
            if is_ashore
            else say("Any stones fell the rest of the way unseen, into the water.")
        ),
        Remark(say("The line shows where they may lie, but it is only an estimate."), say("Stones may lie near here.")),
        Remark(say("Ask before you search on anyone’s land.") if is_ashore else ""),
    ]


def _sky(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    return [Remark(*[event.say("This is its track across the sky, as the camera measured it.")] * 2)]


def _direction(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    say = event.say
    outline = say("At usual heights, it would have been somewhere over this area.")
    lead = Remark(*[say("One camera cannot tell how far away it was.")] * 2)
    return [lead, Remark(outline if shot.timing("usual_heights") else "")]


def _appeal(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    return [Remark(*[event.say("Did you film it?")] * 2), Remark(values["appeal"])]


def _card(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    """Only the heading is read, since the rest is often an address."""
    headings = (event.say(caption.heading, **values) for caption in shot.captions)
    return [Remark(*[as_sentence(next(filter(None, headings), ""))] * 2)]


def _figure(event: Remarks, shot: Shot, values: Values) -> list[Remark]:
    name = (shot.media and shot.media.figure) or ""
    if name.startswith("footage") and event.solution.basis != "cameras":
        return []
    english = FIGURES.get("footage" if name.startswith("footage") else name)
    return [Remark(*[event.say(english)] * 2)] if english else []


class Topic(NamedTuple):
    remarks: Callable[[Remarks, Shot, Values], list[Remark]]
    most: int = 2
    """How many of them one shot takes. Another shot of that kind goes on with the rest."""


TOPICS = {
    "approach": Topic(_approach),
    "flight": Topic(_flight),
    "stations": Topic(_stations),
    "witnesses": Topic(_witnesses, 3),
    "orbit": Topic(_orbit),
    "summary": Topic(_summary, 3),
    "journey": Topic(_journey, 3),
    "witness": Topic(_witness),
    "chase": Topic(_chase),
    "radiant": Topic(_radiant),
    "fall": Topic(_fall, 4),
    "camera": Topic(_camera, 3),
    "sky": Topic(_sky),
    "direction": Topic(_direction),
    "appeal": Topic(_appeal),
    "card": Topic(_card),
    "figure": Topic(_figure),
}
"""A kind that is not listed, such as a photograph or a clip, is silent."""
