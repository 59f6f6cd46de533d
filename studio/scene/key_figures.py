"""The key figures as the user has worded them."""

from collections.abc import Sequence

from studio.scene.story.wording import FigureEdit, Wording
from studio.scene.words import Figure

MOST_SHOWN = 8


def _reworded(figure: Figure, edit: FigureEdit) -> Figure:
    value, unit, label = (
        usual if typed is None else typed
        for usual, typed in ((figure.value, edit.value), (figure.unit, edit.unit), (figure.label, edit.label))
    )
    return Figure(value, unit, label, figure.key)


def every_figure(measured: Sequence[Figure], wording: Wording) -> list[Figure]:
    """The solution's figures and then the user's own, hidden or not."""
    own = [Figure("", "", "", edit.key) for edit in wording.figures if edit.is_own]
    return [_reworded(figure, wording.figure(figure.key)) for figure in (*measured, *own)]


def shown_figures(measured: tuple[Figure, ...], wording: Wording) -> tuple[Figure, ...]:
    if not wording.figures:
        return measured
    shown = (figure for figure in every_figure(measured, wording) if not wording.figure(figure.key).hidden)
    return tuple(figure for figure in shown if figure.value or figure.label)[:MOST_SHOWN]


def overruled(measured: tuple[Figure, ...], wording: Wording) -> list[tuple[Figure, Figure]]:
    """Each figure on show whose value or unit is not the solution's, after the figure that it replaces."""
    shown = {figure.key: figure for figure in shown_figures(measured, wording)}
    pairs = [(figure, shown[figure.key]) for figure in measured if figure.key in shown]
    return [(usual, typed) for usual, typed in pairs if usual.amount != typed.amount]


def typed_warnings(measured: tuple[Figure, ...], wording: Wording) -> list[str]:
    return [
        f"The key figure “{typed.amount}” was typed. The solution gives {usual.amount}."
        for usual, typed in overruled(measured, wording)
    ]
