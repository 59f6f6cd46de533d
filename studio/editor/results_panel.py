"""The solution, in figures."""

import json

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QScrollArea

from studio.editor.document import Document
from studio.editor.forms import Form
from studio.editor.vocabulary import METHODS
from studio.editor.widgets import label
from studio.formats.summary import summary, summary_rows
from studio.scene.words import SIMULATED


class ResultsPanel(QScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._document = document
        self._built_for: object = None
        self.form = Form("")
        document.changed.connect(self._refresh)

    def _refresh(self) -> None:
        document = self._document
        if (document.stage, document.problem) != self._built_for:
            self._built_for, scrolled = (document.stage, document.problem), self.verticalScrollBar().value()
            if old := self.takeWidget():
                old.deleteLater()
            self.form = self._build()
            self.setWidget(self.form)
            self.verticalScrollBar().setValue(scrolled)
        self.form.refresh()

    def _build(self) -> Form:
        document, form = self._document, Form("Solution")
        form.rows.setVerticalSpacing(4)
        form.choice(
            "Method",
            METHODS,
            lambda: document.project.event.method,
            lambda way: document.edit(
                "Change the method", document.project.but(event=document.project.event.but(method=way))
            ),
            "The joint fit is the more accurate. The method of planes is that of Peña-Asensio et al. (2021).",
        )
        if document.problem or document.stage is None:
            form.rows.addRow(label(document.problem or "Solving…", "warning"))
            return form
        solution = document.stage.solution
        for warning in (*([f"{SIMULATED}."] if solution.event.simulated else []), *solution.warnings):
            form.rows.addRow(label(warning, "warning"))
        for section, rows in summary_rows(solution).items():
            form.section(section)
            for name, text in rows.items():
                form.controls[name] = value = label(text)
                value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                form.rows.addRow(label(name, "hint", wraps=False), value)
        form.buttons(
            {
                "Copy as text": lambda: QApplication.clipboard().setText(summary(solution)),
                "Copy as JSON": lambda: QApplication.clipboard().setText(json.dumps(solution.to_dict(), indent=2)),
            }
        )
        return form
