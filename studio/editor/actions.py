"""Every command of the window, with its words, icon and keys, and the menus that hold them."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from studio.editor.state.tool import Command, Tool
from studio.editor.widgets import theme

COMMANDS: dict[str, Command] = {
    "open": ("&Open…", "folder-open-outline", "Ctrl+O", "Open a project, camera files, a solution or reports"),
    "open_folder": ("Open &Folder…", "", "Ctrl+Shift+O", "Open a folder of camera files"),
    "events": ("Choose Another E&vent…", "", "Ctrl+L", "Go back to the list of the night’s or the table’s events"),
    "reading": ("&How This Was Read…", "", "Ctrl+I", "See what became of each file, and correct how a table is read"),
    "published": ("Type a P&ublished Solution…", "", "", "Make a film from the values in a paper"),
    "footage": ("&Measure Footage…", "cctv", "Ctrl+M", "Find the meteor and the stars in a recording"),
    "cameras": ("Add Camera F&iles…", "", "", "Add other cameras’ tracks to this event"),
    "reports": ("A&dd Eyewitness Reports…", "account-group-outline", "", "Add a society’s KML, or a table of reports"),
    "workspace": ("Footage &Workspace", "", "Ctrl+Shift+M", "Go back to the recording that is open"),
    "save": ("&Save", "content-save-outline", "Ctrl+S", "Save the project"),
    "save_as": ("Save &As…", "", "Ctrl+Shift+S", "Save the project under another name"),
    "template": ("Apply &Template…", "", "", "Give this event another project’s film and branding"),
    "export": ("&Export Film…", "export-variant", "Ctrl+E", "Write the film"),
    "still": ("Export F&rame…", "image-outline", "Ctrl+Shift+E", "Write this frame as a picture of any size"),
    "kit": (
        "Export Press &Kit…",
        "briefcase-outline",
        "Ctrl+Shift+K",
        "Write films, stills and facts, with a page that shows them",
    ),
    "document": ("Export &Map, Model or Subtitles…", "", "", "Write KMZ, GeoJSON, glTF, subtitles or the fact sheet"),
    "report": ("Export Chec&ks Report…", "", "", "Write the checks, results and figures as one web page"),
    "close": ("&Close", "", "Ctrl+W", "Go back to the start page"),
    "quit": ("&Quit", "", "Ctrl+Q", "Leave Fireball Studio"),
    "undo": ("&Undo", "undo", "Ctrl+Z", "Undo"),
    "redo": ("&Redo", "redo", "Ctrl+Shift+Z; Ctrl+Y", "Redo"),
    "copy_frame": ("&Copy Frame", "content-copy", "Ctrl+Shift+C", "Copy this frame to the clipboard"),
    "split": ("S&plit at the Playhead", "arrow-split-vertical", "S", "Cut the shot in two at the playhead"),
    "duplicate": ("D&uplicate Shot", "content-duplicate", "Ctrl+D", "Duplicate the selected shots"),
    "select_all": ("Select &All Shots", "", "Ctrl+A", "Select every shot of the film"),
    "hard_cut": ("Begin with a Cut", "content-cut", "", "Begin each selected shot with a cut"),
    "dissolve": ("Begin with a Dissolve", "gradient-horizontal", "", "Begin each selected shot with a dissolve"),
    "delete": ("&Delete", "trash-can-outline", "Del; Backspace", "Delete what is selected"),
    "add_shot": ("Add &Shot…", "movie-open-plus-outline", "Ctrl+N", "Add a shot from the gallery"),
    "earlier": ("Move Shot &Earlier", "", "Ctrl+Left", "Swap the shot with the one before"),
    "later": ("Move Shot &Later", "", "Ctrl+Right", "Swap the shot with the one after"),
    "keyframe": (
        "Set &Keyframe",
        "rhombus-outline",
        "K",
        "Make the film’s camera pass through this view, at this time",
    ),
    "add_caption": ("Add &Caption", "format-text", "T", "Add text to this shot"),
    "logo": ("Add L&ogo…", "", "", "Put a picture in a corner of every frame"),
    "ground": ("Sharp &Ground…", "terrain", "Ctrl+G", "Use satellite pictures and finer terrain, or maps of your own"),
    "reset_labels": ("&Reset All Labels", "", "", "Bring back labels that were moved, changed or hidden"),
    "play": ("&Play", "play", "Space", "Play or pause"),
    "loop": ("&Loop", "repeat", "L", "Start again at the end"),
    "back": ("Step &Back", "chevron-left", "Left", "One frame back"),
    "forward": ("Step &Forward", "chevron-right", "Right", "One frame on"),
    "second_back": ("Back One Second", "", "Shift+Left", "One second back"),
    "second_forward": ("Forward One Second", "", "Shift+Right", "One second on"),
    "to_start": ("Go to &Start", "skip-previous", "Home", "Go to the start"),
    "to_end": ("Go to &End", "skip-next", "End", "Go to the end"),
    "frame": ("&Frame Selection", "image-filter-center-focus", "F", "Point the camera at what is selected"),
    "film_camera": ("Back to the Film’s &Camera", "", "Esc", "Drop the moved camera, or else the selection"),
    "safe_areas": ("&Safe Areas", "crop-free", "G", "Show the margins that a television may cut off"),
    "zoom_in": ("Zoom Timeline &In", "magnify-plus-outline", "=; +", "Zoom the timeline in"),
    "zoom_out": ("Zoom Timeline &Out", "magnify-minus-outline", "-", "Zoom the timeline out"),
    "reset_layout": ("&Reset Layout", "", "", "Put the panels back where they were at first"),
    "help": ("&Mouse and Keys", "help-circle-outline", "F1", "How to get around"),
    "about": ("&About and Credits", "", "", "The version, and whose imagery this is"),
}
WITHOUT_A_PROJECT = ("open", "open_folder", "published", "footage", "reports", "quit", "help", "about")
IN_FOOTAGE = ("undo", "redo", "delete", "back", "forward", "second_back", "second_forward")
"""These act on the recording while its workspace is up."""
_SWITCHES = ("loop", "safe_areas", "script_track")
_MENUS = {
    "&File": (
        "open open_folder events reading published footage cameras reports | save save_as template | "
        "export still kit document report | close quit"
    ),
    "&Edit": "undo redo | split duplicate delete select_all | copy_frame",
    "Fi&lm": "add_shot earlier later | hard_cut dissolve | keyframe | add_caption logo reset_labels | ground",
    "&Insert": "",
    "&Sound": "",
    "&Play": "play loop | back forward second_back second_forward | to_start to_end",
    "&View": "workspace | frame film_camera safe_areas | zoom_in zoom_out | reset_layout",
    "&Help": "help about",
}


def make_actions(
    window: QMainWindow, calls: dict[str, Callable[[], object]], tools: Sequence[Tool]
) -> dict[str, QAction]:
    def make(name: str, text: str, picture: str, keys: str, tip: str) -> QAction:
        action = QAction(text, window, checkable=name in _SWITCHES, statusTip=tip)
        action.setIconText(text.replace("&", "").rstrip("…").capitalize())
        action.setShortcuts([QKeySequence(key) for key in keys.split("; ") if key])
        action.setToolTip(
            f"{tip} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})" if keys else tip
        )
        if picture:
            action.setIcon(theme.icon(picture))
        action.triggered.connect(lambda: calls[name]())
        return action

    every = COMMANDS | {name: about for tool in tools for name, about in tool.COMMANDS.items()}
    return {name: make(name, *about) for name, about in every.items()}


def fill_menu(menu: QMenu, actions: dict[str, QAction], plan: str) -> None:
    """The plan names the commands in order, with '|' for a separator."""
    for name in plan.split():
        menu.addSeparator() if name == "|" else menu.addAction(actions[name])


def make_menus(window: QMainWindow, actions: dict[str, QAction], tools: Sequence[Tool]) -> dict[str, QMenu]:
    menus = {title.replace("&", ""): window.menuBar().addMenu(title) for title in _MENUS}
    for menu, plan in zip(menus.values(), _MENUS.values(), strict=True):
        fill_menu(menu, actions, plan)
    for tool in tools:
        menu, own = menus[tool.MENU], [actions[name] for name in tool.COMMANDS]
        if tool.MENU == "File":
            menu.insertActions(actions["template"], own)
        else:
            menu.addSeparator()
            menu.addActions(own)
    return menus
