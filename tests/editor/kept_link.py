"""One drawing process for window after window, since starting it is most of what a short test costs."""

import time

from studio.editor.messages import Link


class KeptLink(Link):
    """A window's first request brings its whole project, so nothing carries over."""

    spare = None

    @classmethod
    def open(cls, job, deliver):
        if job != "preview":
            return Link(job, deliver)
        link, cls.spare = cls.spare or cls(), None
        link.deliver = deliver
        return link

    @classmethod
    def close(cls):
        if cls.spare:
            Link.wait(cls.spare, 5)
        cls.spare = None

    def __init__(self):
        self.asked = self.answered = 0
        self.deliver = None
        super().__init__("preview", self._take)

    def send(self, message):
        self.asked += 1
        super().send(message)

    def _take(self, reply):
        if self.deliver:
            self.deliver(reply)
        self.answered += 1

    def wait(self, seconds):
        self.deliver = None
        while self.answered < self.asked and self.process.poll() is None:
            time.sleep(0.01)
        if self.process.poll() is None and KeptLink.spare is None:
            KeptLink.spare = self
        else:
            super().wait(seconds)
