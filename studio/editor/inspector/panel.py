"""The settings of whatever is selected."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QScrollArea

from studio.editor.drawing.preview import Preview
from studio.editor.inspector import film_forms, scene_forms
from studio.editor.state.document import Document
from studio.editor.state.film_commands import FilmCommands
from studio.editor.state.playhead import Playhead
from studio.editor.state.tool import Tool
from studio.editor.widgets.forms import Form
from studio.scene.film import LAYERS


class Inspector(QScrollArea):
    entered = Signal()
    """Enter was pressed in a field, so the keys should go back to the film."""

    def __init__(
        self, document: Document, playhead: Playhead, preview: Preview, commands: FilmCommands, tools: Sequence[Tool]
    ) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._document, self._playhead, self._preview, self._commands = document, playhead, preview, commands
        self._tools = tools
        self._built_for: object = None
        self._shown = (document.cut, document.selection)
        self._shot_index = 0
        self.form = Form("")
        self.setMinimumWidth(280)
        for signal in (document.selected, document.changed, *(tool.redrawn for tool in tools)):
            signal.connect(self._refresh)
        document.replacing.connect(lambda: self.form.drop_typing())
        playhead.moved.connect(self._follow_playhead)
        self._refresh()

    def _build(self) -> Form:
        which = self._document.selection
        form = next((own for tool in self._tools if (own := tool.form(which)) is not None), None) or self._usual_form()
        for tool in self._tools:
            tool.add_rows(form, which)
        return form

    def _usual_form(self) -> Form:
        document, commands, which = self._document, self._commands, self._document.selection
        match which.kind:
            case "shot":
                return film_forms.shot_form(document, commands, which.shot)
            case "shots":
                return film_forms.shots_form(document, commands)
            case "keyframe":
                return film_forms.keyframe_form(document, commands, which)
            case "caption":
                return film_forms.caption_form(document, commands, which)
            case "logo":
                return film_forms.logo_form(document, commands)
            case "layer":
                layer = next(layer for layer in LAYERS if layer == which.key)
                return scene_forms.layer_form(document, self._playhead, commands, layer)
            case "station":
                return scene_forms.station_form(document, commands, which.key)
            case "planet":
                return scene_forms.planet_form(commands, which.key)
            case "label":
                return scene_forms.label_form(document, self._preview, commands, which.key)
        return film_forms.film_form(document, commands)

    def _wanted(self) -> object:
        """A value that changes whenever the page's rows would."""
        document, which = self._document, self._document.selection
        on_timeline = which.kind in ("shot", "keyframe")
        return (
            document.cut,
            which,
            on_timeline and (document.film.shots[which.shot].kind, document.stage),
            [tool.rows_key(which) for tool in self._tools],
        )

    def _refresh(self) -> None:
        """The page is built again only when its rows would differ, so that typing keeps its place."""
        document = self._document
        if (wanted := self._wanted()) != self._built_for:
            if self._shown[0] != document.cut or not self._shown[1].exists_in(document.film):
                self.form.drop_typing()
            self._built_for, self._shown = wanted, (document.cut, document.selection)
            if old := self.takeWidget():
                old.deleteLater()  # it may be in the middle of handling its own click
            form = self.form = self._build()
            form.is_current = lambda: self.form is form and self._wanted() == self._built_for
            self.setWidget(self.form)
        self.form.refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self.entered.emit() if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) else super().keyPressEvent(event)

    def _follow_playhead(self) -> None:
        if self._shot_index != self._playhead.shot_index:
            self._shot_index = self._playhead.shot_index
            self._refresh()
