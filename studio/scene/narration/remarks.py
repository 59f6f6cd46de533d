"""What a narrator can say of an event. Each remark is made only where the solution supports it."""

from functools import cached_property
from typing import NamedTuple

from studio.astro.gazetteer import is_land, towns
from studio.scene.caveats import path_caveat
from studio.scene.notable import DROPPERS, FATES, LIGHTS_MAG
from studio.scene.scene import Scene

_OFFSHORE_KM = 40


class Remark(NamedTuple):
    """One thing to say, at full length and briefly. An empty text has nothing to say at that length."""

    full: str = ""
    brief: str = ""


class Remarks:
    def __init__(self, scene: Scene) -> None:
        self.stage, self.words, self.say = scene.stage, scene.words, scene.words.say
        self.solution = scene.stage.solution
        self.values = scene.placeholders | {name: scene.words.numbers[name] for name in ("hourly", "slope")}

    def _knows(self, *parts: str) -> bool:
        return not {*parts} & {*self.solution.assumed}

    @property
    def _place(self) -> str:
        place = self.words.place_of(self.stage.last_known, country=True)
        return self.say("about {place}", place=place) if place[0].isdigit() else place

    @property
    def opening(self) -> Remark:
        say, values = self.say, self.values | {"place": self._place}
        if self.words.is_faint:
            full = say("On {date}, at {time}, a meteor crossed the sky {place}.", **values)
        elif self.stage.axes[2] @ self.stage.sun_direction > 0:
            full = say("On {date}, at {time}, a fireball crossed the daytime sky {place}.", **values)
        else:
            full = say("On {date}, at {time}, a fireball lit up the sky {place}.", **values)
        return Remark(full, as_sentence(values["title"]))

    @property
    def _path_warning(self) -> Remark:
        assumed = path_caveat(self.solution, self.say)
        return Remark(f"{assumed}.", self.say("Part of the path is assumed") + ".") if assumed else Remark()

    @property
    def warnings(self) -> list[Remark]:
        """What the film may not leave unsaid, however short it is."""
        say, event, found = self.say, self.solution.event, []
        if event.simulated:
            found.append(Remark(*[say("This is a simulation.")] * 2))
        found += [self._path_warning] * bool(self._path_warning.full)
        if self.stage.is_doubtful:
            full = say("These figures may be wrong: the checks find that the data contradict each other.")
            found.append(Remark(full, say("These figures may be wrong.")))
        return found

    @property
    def speed(self) -> Remark:
        say, values = self.say, self.values
        return Remark(
            say("It came {whence} at {speed}, or about {hourly}.", **values), say("It flew at {speed}.", **values)
        )

    @property
    def heights(self) -> Remark:
        say, values, ending = self.say, self.values, self.solution.analysis.ending
        if not self._knows("begin", "end"):
            if not (self.words.peak and self._knows("peak_height")):
                return Remark()
            height = f"{self.words.peak[0]} {say.km}"
            full = say("It was brightest {height} above sea level.", height=height)
            return Remark(full, say("It was brightest {height} up.", height=height))
        full = (
            say("It appeared {begin_height} above sea level, and went out at {end_height}.", **values)
            if ending and ending.went_out
            else say("It appeared {begin_height} above sea level, and was last seen at {end_height}.", **values)
        )
        return Remark(full, say("It was last seen {end_height} up.", **values))

    @property
    def extent(self) -> Remark:
        say, values = self.say, self.values
        lasted = say("It was in view for {duration}.", **values) if self._knows("duration") else ""
        if not self._knows("begin", "end"):
            return Remark(lasted, lasted)
        if not lasted:
            return Remark(*[say("Its path was {length} long.", **values)] * 2)
        return Remark(say("It covered {length} in {duration}.", **values), lasted)

    @property
    def slope(self) -> Remark:
        return Remark(*[self.say("It flew at {slope}° to the horizontal.", **self.values)] * 2)

    @property
    def energy(self) -> Remark:
        if not (energy := self.words.energy_kt):
            return Remark()
        return Remark(self.say("Its impact energy was about {energy} kilotons of TNT.", energy=energy))

    @cached_property
    def notable(self) -> Remark:
        """The film's headline, unless another remark tells the same. A magnitude would mean little to a listener."""
        say, values = self.say, self.values
        support = values["notable"].partition("\n")[0]
        is_told = any(figure in support for figure in (f"{values['slope']}°", values["duration"]))
        if not support or is_told or values["headline"] == say("Meteorites may have fallen"):
            return Remark()
        for light in map(say, LIGHTS_MAG if "−" in support else ()):
            if values["headline"] == say("Brighter than {light}", light=light):
                support = say("Seen from below, it outshone {light}.", light=light)
            elif values["headline"] == say("Probably brighter than {light}", light=light):
                support = say("Its energy suggests that, from below, it outshone {light}.", light=light)
        return Remark(support, as_sentence(values["headline"]))

    @property
    def shower(self) -> Remark:
        if self.stage.is_doubtful or not (shower := self.solution.analysis.shower):
            return Remark()
        return Remark(self.say("Its direction, speed and date match the shower of the {shower}.", shower=shower.name))

    @property
    def fate(self) -> Remark:
        say, analysis, end = self.say, self.solution.analysis, self.stage.last_known
        if self.stage.is_doubtful:
            return Remark()
        if (fate := analysis.verdict.fate) in DROPPERS and not (is_land(end) or towns().within(end, _OFFSHORE_KM)):
            return Remark(*[say("Any meteorites probably fell into the water.")] * 2)
        if fate:
            return Remark(say(FATES[fate]), say("Meteorites may have fallen") + "." if fate in DROPPERS else "")
        if analysis.was_lost:
            return Remark(say("Its end was not seen, so it is not known whether anything reached the ground."))
        return Remark(say("These measurements do not show whether anything reached the ground."))

    @property
    def origin(self) -> Remark:
        orbit, say = self.solution.origin.orbit, self.say
        if orbit is None:
            return Remark(self.values["origin"])
        brief = say("Its orbit is uncertain.") if orbit.is_open else say("It had been circling the Sun.")
        return Remark(self.values["origin"], brief)

    @property
    def cameras(self) -> Remark:
        """Hidden stations are not even counted."""
        say, values = self.say, self.values
        if self.stage.privacy == "hidden" or not self.stage.stations:
            return Remark()
        if self.solution.event.simulated:
            return Remark(*[say("{cameras} are simulated here.", **values)] * 2)
        return Remark(
            say("{cameras} recorded it, each from its own angle.", **values), say("{cameras} saw it.", **values)
        )


def as_sentence(heading: str) -> str:
    heading = " ".join(heading.split())
    return heading if not heading or heading[-1] in ".!?…" else f"{heading}."
