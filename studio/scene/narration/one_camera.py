"""What a narrator can say of an event that only one camera saw. The shots that need a path are never narrated."""

from studio.scene.narration.remarks import Remark, Remarks, as_sentence


class OneCameraRemarks(Remarks):
    @property
    def opening(self) -> Remark:
        say, values = self.say, self.values
        full = (
            say("On {date}, at {time}, a camera recorded a meteor.", **values)
            if self.words.is_faint
            else say("On {date}, at {time}, a camera recorded a fireball.", **values)
        )
        return Remark(full, as_sentence(values["title"]))

    @property
    def _path_warning(self) -> Remark:
        return Remark(self.say("One camera cannot give its path."), self.say("Its path is not known."))

    @property
    def extent(self) -> Remark:
        return Remark(*[self.say("It was in view for {duration}.", **self.values)] * 2 * self._knows("duration"))

    @property
    def slope(self) -> Remark:
        return Remark()
