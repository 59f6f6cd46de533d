"""Working the window without a mouse."""

from collections import Counter

from PySide6.QtCore import QRect
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication
from user import pause

from studio.editor.widgets import theme


def is_ringed(widget):
    """Whether the focus colour is on the screen at the middle of a control's top edge."""
    window = widget.window()
    seen = widget.rect()
    top = widget.mapTo(window, seen.topLeft())
    strip = window.grab(QRect(top.x() + seen.width() // 2, top.y() - 3, 1, 6)).toImage()
    return any(strip.pixelColor(0, y) == QColor(theme.INFO) for y in range(strip.height()))


def test_tab_shows_the_focus_on_every_control_and_a_click_puts_it_away(user):
    reached = []
    while user.keys("Tab") or (control := QApplication.focusWidget()) not in reached:
        pause(1)
        assert is_ringed(control), control
        reached.append(control)
    assert {user.window.timeline, user.window.layers, user.control("Shape"), user.control("Show text")} < {*reached}
    while not user.control("Show text").hasFocus():
        user.keys("Tab")
    user.keys("Space")
    assert not user.document.film.look.text and not user.playhead.is_playing
    user.click(user.window.viewport)
    assert not is_ringed(user.window.viewport) and not is_ringed(user.control("Show text"))


def test_the_gallery_fits_and_is_worked_with_arrows_and_enter(user):
    user.keys("Ctrl+N")
    gallery = user.dialog()
    assert gallery.width() <= 1366 and gallery.height() <= 670
    user.keys("Down", "Down", "Right")
    assert gallery.cards["photo"].hasFocus() and is_ringed(gallery.cards["photo"])
    user.keys("Up", "Up", "Left", "Left", "Right", "Return")
    assert [shot.kind for shot in user.document.film.shots[:3]] == ["approach", "flight", "flight"]


def test_no_key_is_given_to_two_commands(new_user):
    keys = Counter(key.toString() for action in new_user().window.action.values() for key in action.shortcuts())
    assert [key for key, count in keys.items() if count > 1] == []
