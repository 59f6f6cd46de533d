"""Offering to switch dark flight on for a fall shot, which has nothing to show without it."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from studio.editor.background import Background
from studio.editor.state.document import Document
from studio.editor.widgets.basics import ask
from studio.errors import InputError
from studio.reduction.solution import Solution
from studio.scene import cuts, edits
from studio.scene.film import Film, Layer, ShotKind
from studio.scene.staging import stage_for

_ABOUT = (
    "{} needs dark flight, which works out where any stones may have landed. It is off at first, "
    "because a fall line can send people onto other people’s land."
)


def wants_dark_flight(document: Document, kind: ShotKind) -> bool:
    return kind == "fall" and document.is_measured and not document.project.event.dark_flight


def awaits_dark_flight(document: Document, layer: Layer) -> bool:
    return layer in ("dark_flight", "fall_line") and not document.project.event.dark_flight


class FallOffer:
    def __init__(self, window: QWidget, document: Document, reader: Background, fail: Callable[[str], object]) -> None:
        self._window, self._document, self._reader, self._fail = window, document, reader, fail

    def ask(self, choices: dict[str, Callable[[], object]], what: str = "The fall shot") -> None:
        ask(self._window, "Switch dark flight on?", _ABOUT.format(what), choices)

    def show_layer(self, layer: Layer) -> None:
        self.switch_on(change=lambda film: edits.with_layer(film, layer, visible=True))

    def switch_on(
        self,
        text: str = "Switch dark flight on",
        change: Callable[[Film], Film] = lambda film: film,
        then: Callable[[], object] = lambda: None,
        otherwise: Callable[[], object] = lambda: None,
    ) -> None:
        """Switch it on and change the film, as one step. If that would give no fall line, say why and do neither."""
        document, event = self._document, self._document.project.event

        def work() -> Solution:
            solution = stage_for(event.but(dark_flight=True)).solution
            if solution.analysis.fall is None:
                why = (solution.analysis.why_no_fall or "").removesuffix(".")
                raise InputError(f"This event has no fall line. {why}", "Dark flight stays off, so do without the fall")
            return solution

        def done(solution: Solution) -> None:
            if document.project.event == event:  # else another event has been opened, or this one changed
                film = edits.with_falls_fitted(change(document.film), solution)
                document.edit(text, cuts.with_film(document.project.but(event=solution.event), document.cut, film))
                then()

        def failed(why: str) -> None:
            if document.project.event == event:
                otherwise()
                self._fail(why)

        self._reader.run(work, done, failed)
