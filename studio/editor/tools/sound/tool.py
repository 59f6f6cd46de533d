"""Music and voices on the timeline."""

from pathlib import Path

from studio.editor.state.tool import Tool
from studio.scene.story.sound import Sound


class SoundTool(Tool):
    MENU = "Sound"

    def add(self, path: Path) -> None:
        film = self.document.film
        self.document.edit_film("Add a sound", film.but(sounds=(*film.sounds, Sound(path=str(path.absolute())))))
