"""The real program, plus a file that says where things are on screen, so that a test can aim real X clicks."""

import json
import sys
from pathlib import Path

from PySide6.QtCore import QPointF, QTimer
from user import User

from studio.cli import main
from studio.editor import app
from studio.formats.whole_file import write_whole


class Probed(app.Window):
    def __init__(self):
        super().__init__()
        self.resize(1366, 700)
        self.timer = QTimer(self, interval=100)
        self.timer.timeout.connect(self.tell)
        self.timer.start()

    def tell(self):
        def on_screen(widget, point):
            return [round(part) for part in (widget.mapToGlobal(QPointF(point)) * self.devicePixelRatioF()).toTuple()]

        facts = {"id": self.winId(), "ready": self.preview.is_current, "seconds": self.playhead.seconds}
        facts |= {"selection": self.document.selection.key, "title": self.document.project.title}
        if facts["ready"]:
            facts |= {
                "frame": self.preview.frame.size,
                "corner": on_screen(self.viewport, self.viewport.picture.topLeft()),
            }
            facts["ruler"] = on_screen(self.timeline.viewport(), QPointF(self.timeline.places.x(25), 10))
            facts["caption"] = on_screen(self.viewport, self.viewport.picture.topLeft() + QPointF(70, 45))
            if self.playhead.shot.kind == "stations":
                user = User.__new__(User)
                user.window, user.playhead = self, self.playhead
                facts["station"] = on_screen(self.viewport, user.in_picture("station:CAM2"))
        if self.still_export.isVisible():
            facts["export"] = on_screen(self.still_export.start, self.still_export.start.rect().center())
        write_whole(Path(sys.argv[1]), json.dumps(facts).encode())


app.Window = Probed
sys.exit(main(sys.argv[2:]))
