"""The words for an event that only one camera saw. Nothing here reads the trajectory, which is only a stand-in."""

from functools import cached_property

import numpy as np

from studio.scene import credits, lone_words
from studio.scene.lone_stage import lone
from studio.scene.words.figures import Figure
from studio.scene.words.measured import Words


class OneCameraWords(Words):
    @cached_property
    def numbers(self) -> dict[str, str]:
        return dict.fromkeys(("speed", "begin", "end", "length", "slope", "duration"), self.say("unknown")) | {
            "hourly": self.say("an unknown speed")
        }

    @cached_property
    def placeholders(self) -> dict[str, str]:
        return self._moment | self._evidence | lone_words.placeholders(self.stage, self.say)

    @cached_property
    def place(self) -> str:
        return self.placeholders["place"]

    @property
    def is_faint(self) -> bool:
        return lone_words.is_faint(lone(self.stage).track)

    @cached_property
    def constellation(self) -> str:
        return self.say("unknown")

    def readouts(self, time_s: float) -> tuple[Figure, ...]:
        """The time, and where in the camera's sky it was. A photograph has no moments to tell of."""
        track, say = lone(self.stage).track, self.say
        if not track.is_timed:
            return ()
        azimuth_deg = round(np.interp(time_s, track.time_s, np.unwrap(track.azimuth_deg, period=360))) % 360
        altitude_deg = np.interp(time_s, track.time_s, track.altitude_deg)
        return (
            self._clock(time_s),
            Figure(f"{azimuth_deg}°", "", say("Bearing")),
            Figure(f"{altitude_deg:z.0f}°", "", say("Above the horizon")),
        )

    @property
    def knows_its_pace(self) -> bool:
        return lone(self.stage).track.is_timed

    @cached_property
    def key_figures(self) -> tuple[Figure, ...]:
        return tuple(Figure(*parts) for parts in lone_words.key_figures(self.stage, self.say))

    @property
    def _source_credit(self) -> str:
        sightings = self.say("Sightings: {sightings}.", sightings=credits.observers(self.stage, self.say))
        return f"{sightings} {self.say('Film: Fireball Studio.')}"

    @property
    def illustrations(self) -> list[str]:
        say = self.say
        return [
            say("Its track is measured, and its glow is illustrative"),
            say("Lamps and the finest terrain are illustrations"),
        ]
