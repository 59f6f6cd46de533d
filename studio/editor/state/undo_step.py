"""One step of undo, for any frozen value."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QUndoCommand


class EditStep(QUndoCommand):
    """The value before and the value after. Steps in a row with the same `gesture` object undo as one."""

    def __init__(
        self, text: str, become: Callable[[Any], None], before: object, after: object, gesture: object
    ) -> None:
        super().__init__(text)
        self._become, self._before, self._after, self._gesture = become, before, after, gesture

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, EditStep) or other._gesture is not self._gesture:
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._become(self._after)

    def undo(self) -> None:
        self._become(self._before)
