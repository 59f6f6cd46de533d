"""What a narrator can say of a path that is estimated from eyewitnesses' reports."""

from functools import cached_property

from studio.scene.narration.remarks import Remark, Remarks, as_sentence
from studio.scene.words.reported import ReportedWords


class ReportedRemarks(Remarks):
    words: ReportedWords

    @property
    def opening(self) -> Remark:
        """It leaves the time and the place to later shots, to make room for the warning that follows."""
        full = (
            self.say("Eyewitnesses saw a fireball.")
            if "date" in self.solution.assumed
            else self.say("On {date}, eyewitnesses saw a fireball.", **self.values)
        )
        return Remark(full, as_sentence(self.values["title"]))

    @property
    def _path_warning(self) -> Remark:
        return Remark(self.say("Its path is an estimate."), self.say("This is an estimate."))

    @property
    def speed(self) -> Remark:
        came = self.say("It came {whence}.", **self.values)
        if not self.solution.has_speed:
            return Remark(came, came)
        speed = f"{self.words.numbers['speed']} {self.say.km_s}"
        return Remark(
            self.say("It came {whence}, at a speed that is stated as {speed}.", **self.values | {"speed": speed}), came
        )

    @property
    def heights(self) -> Remark:
        return Remark()

    @property
    def extent(self) -> Remark:
        return Remark() if self.stage.is_doubtful else Remark(self.words.ending)

    @property
    def slope(self) -> Remark:
        return Remark(*[self.say("Its slope was about {slope}°.", **self.values)] * 2 * self.words.has_firm_slope)

    @cached_property
    def notable(self) -> Remark:
        return Remark()

    @property
    def fate(self) -> Remark:
        return Remark(self.say("Reports cannot show whether anything reached the ground."))

    @property
    def origin(self) -> Remark:
        return Remark(self.values["origin"], self.say("Its orbit is uncertain."))

    @property
    def cameras(self) -> Remark:
        return Remark(*[self.say("One camera recorded it too.")] * 2 * (self.stage.privacy != "hidden"))
