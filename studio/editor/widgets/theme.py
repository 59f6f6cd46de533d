"""The dark theme, its type and its icons."""

from functools import cache
from typing import Any

import qtawesome
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPainter, QPalette
from PySide6.QtWidgets import QApplication, QProxyStyle, QStyle, QWidget

from studio.assets import asset_path
from studio.editor.widgets.focus import follow_focus

VOID, BASE, PANEL, RAISED, LINE = "#0c0e12", "#13161c", "#1b1f27", "#2a303c", "#394150"
TEXT, SOFT, FAINT = "#e8ecf3", "#a7b1c2", "#6c7688"
ACCENT, ON_ACCENT, INFO, WARNING = "#ff9a4a", "#1d1206", "#6cb8ff", "#ffd28a"

_SHEET = f"""
QToolTip {{ background: {RAISED}; color: {TEXT}; border: 1px solid {LINE}; padding: 5px; }}
QMainWindow::separator {{ background: {VOID}; width: 4px; height: 4px; }}
QMenuBar, QToolBar, QStatusBar {{ background: {PANEL}; border: none; }}
QMenuBar::item {{ padding: 4px 9px; }}
QMenuBar::item:selected {{ background: {RAISED}; }}
QToolBar {{ spacing: 2px; padding: 2px 6px; }}
QToolBar::separator {{ background: {LINE}; width: 1px; margin: 6px; }}
QStatusBar, QStatusBar QLabel {{ color: {SOFT}; }}
QStatusBar::item {{ border: none; }}
QToolButton {{ border: none; border-radius: 5px; padding: 4px 6px; }}
QToolButton:hover {{ background: {RAISED}; }}
QToolButton:checked, QToolButton:pressed {{ background: {LINE}; }}
QPushButton {{ background: {RAISED}; border: 1px solid {RAISED}; border-radius: 5px; padding: 5px 12px; }}
QPushButton:hover {{ background: {LINE}; }}
QPushButton:focus {{ border-color: {SOFT}; }}
*[primary="true"] {{ background: {ACCENT}; color: {ON_ACCENT}; font-weight: 600; padding: 5px 14px; }}
*[primary="true"]:hover {{ background: #ffb070; }}
*[primary="true"]:disabled {{ background: {RAISED}; color: {FAINT}; }}
*[role="title"] {{ font-size: 30px; font-weight: 600; }}
*[role="heading"] {{ font-size: 15px; font-weight: 600; }}
*[role="section"] {{ color: {SOFT}; font-size: 11px; font-weight: 600; padding-top: 8px; }}
*[role="hint"] {{ color: {SOFT}; }}
*[role="warning"] {{ color: {WARNING}; }}
QToolButton[role="card"] {{ background: {RAISED}; border: 2px solid transparent; border-radius: 8px; padding: 6px; }}
QToolButton[role="card"]:hover {{ border-color: {SOFT}; }}
QToolButton[role="card"]:focus {{ border-color: {INFO}; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QDockWidget::title {{ background: {PANEL}; padding: 4px 8px; }}
QTabBar::tab {{ background: {PANEL}; color: {SOFT}; padding: 5px 14px; border-bottom: 2px solid transparent; }}
QTabBar::tab:selected {{ color: {TEXT}; border-bottom-color: {ACCENT}; }}
QTreeView, QListView, QTableView, QScrollArea {{ border: none; }}
QListView::item {{ padding: 2px; }}
QHeaderView::section {{ background: {PANEL}; color: {SOFT}; border: none; padding: 4px 8px; }}
QProgressBar {{ background: {BASE}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {ACCENT}; border-radius: 3px; }}
"""


@cache
def icon(name: str, colour: str = TEXT) -> QIcon:
    return qtawesome.icon(f"mdi6.{name}", color=colour, color_disabled=FAINT)


class _Style(QProxyStyle):
    """Fusion's check boxes have no visible edge on a dark ground."""

    def drawPrimitive(
        self, element: QStyle.PrimitiveElement, option: Any, painter: QPainter, widget: QWidget | None = None
    ) -> None:
        if element not in (
            QStyle.PrimitiveElement.PE_IndicatorCheckBox,
            QStyle.PrimitiveElement.PE_IndicatorItemViewItemCheck,
        ):
            super().drawPrimitive(element, option, painter, widget)
            return
        on, enabled = (
            bool(option.state & flag) for flag in (QStyle.StateFlag.State_On, QStyle.StateFlag.State_Enabled)
        )
        picture = icon(
            "checkbox-marked" if on else "checkbox-blank-outline", (INFO if on else SOFT) if enabled else FAINT
        )
        picture.paint(painter, option.rect.adjusted(-2, -2, 2, 2))


def apply(application: QApplication) -> None:
    for face in ("Regular", "Medium", "SemiBold"):
        QFontDatabase.addApplicationFont(str(asset_path(f"fonts/Inter-{face}.otf")))
    font = QFont("Inter")
    font.setPixelSize(13)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    application.setStyle(_Style("Fusion"))
    application.setFont(font)
    palette, role = QPalette(QColor("#20252f"), QColor(PANEL)), QPalette.ColorRole
    colours = {role.Base: BASE, role.AlternateBase: PANEL, role.Highlight: "#31507c", role.PlaceholderText: FAINT}
    for part, colour in (colours | {role.Link: INFO, role.HighlightedText: TEXT}).items():
        palette.setColor(part, QColor(colour))
    for part in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(part, QColor(TEXT))
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor(FAINT))
    application.setPalette(palette)
    application.setStyleSheet(_SHEET)
    application.focusChanged.connect(follow_focus)
    application.setWindowIcon(icon("meteor", ACCENT))
