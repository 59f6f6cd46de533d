from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from user import until

from studio.astro.earth import to_ecef_km
from studio.editor.inspector.town_box import town_row
from studio.editor.widgets.forms import Form
from studio.formats import places

EVENT = to_ecef_km(51.9, -2.2)


@pytest.fixture
def box(qapp, qtbot):
    form, chosen = Form("Place"), []
    suggestions = town_row(form, "Town", SimpleNamespace(stage=SimpleNamespace(centre=EVENT)), str, chosen.append)
    qtbot.addWidget(form)
    form.show()
    form.activateWindow()
    until(form.isActiveWindow)
    form.controls["Town"].setFocus()
    yield suggestions, chosen


def press(*keys):
    for key in keys:
        QTest.keyClick(QApplication.focusWindow(), key)


def test_a_namesake_is_chosen_by_keys_or_by_mouse_and_a_position_is_still_taken(box):
    suggestions, chosen = box
    press(*"newport")
    rows, (first, second, third) = suggestions.list.model(), suggestions.towns[:3]
    assert suggestions.list.isVisible()
    assert rows.index(0, 0).data() == "Newport, United Kingdom"
    assert "km south-west" in rows.index(0, 0).data(Qt.ItemDataRole.UserRole)
    assert first.name == second.name == third.name
    press(Qt.Key.Key_Down, Qt.Key.Key_Return)
    assert not suggestions.list.isVisible()

    press(*"newport")
    QTest.mouseClick(
        suggestions.list.viewport(),
        Qt.MouseButton.LeftButton,
        pos=suggestions.list.visualRect(rows.index(2, 0)).center(),
    )
    press(*"51.45N 2.59W", Qt.Key.Key_Return)
    found = [places.place(text, EVENT).lat_deg for text in chosen]
    assert found == pytest.approx([second.lat_deg, third.lat_deg, 51.45], abs=1e-4)
