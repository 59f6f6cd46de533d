"""The solution, in figures."""

import json
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QScrollArea, QVBoxLayout, QWidget

from studio.editor.opening.solution_form import edit_values
from studio.editor.panels.assumption_rows import assumption_rows
from studio.editor.panels.witness_rows import witness_rows
from studio.editor.state.document import Document
from studio.editor.state.film_commands import FilmCommands
from studio.editor.vocabulary import METHODS
from studio.editor.widgets.basics import label
from studio.editor.widgets.forms import Form
from studio.formats.summary import method_words, summary, summary_rows, verdict


class ResultsPanel(QScrollArea):
    def __init__(self, document: Document, commands: FilmCommands, add_reports: Callable[[], object]) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._document = document
        self._built_for: object = None
        # The assumptions are a form of their own, so that a new solution does not take a field from under the user.
        self.form, self.assumptions, page = Form(""), Form("Assumptions"), QWidget()
        assumption_rows(self.assumptions, document, commands)
        self.witnesses = Form("Eyewitnesses")
        witness_rows(self.witnesses, document, add_reports, commands.failed.emit)
        self._column = QVBoxLayout(page)
        self._column.setContentsMargins(0, 0, 0, 0)
        for part in (self.witnesses, self.form, self.assumptions):
            self._column.addWidget(part)
        self._column.addStretch()
        self.setWidget(page)
        document.changed.connect(self._refresh)

    def _refresh(self) -> None:
        document = self._document
        if (document.stage, document.problem) != self._built_for:
            self._built_for, old, self.form = (document.stage, document.problem), self.form, self._build()
            self._column.replaceWidget(old, self.form)
            old.hide()
            old.deleteLater()
        self.witnesses.setVisible(document.project.event.testimony is not None)
        self.assumptions.setVisible(document.is_measured)
        for form in (self.witnesses, self.form, self.assumptions):
            form.refresh()

    def _build(self) -> Form:
        document, form = self._document, Form("Solution")
        form.rows.setVerticalSpacing(4)
        if document.project.event.published:
            form.buttons({"Edit the published values…": lambda: edit_values(self, document)})
        elif document.basis == "cameras":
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
        checks = solution.analysis.checks
        form.hint(method_words(solution))
        form.rows.addRow(label(f"Checks: {verdict(checks)}", "hint" if checks[0].status == "pass" else "warning"))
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
