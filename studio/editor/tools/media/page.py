"""The inspector's page for a photograph, a clip or a figure, as a shot or as an inset."""

import html
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from studio.editor.inspector.film_forms import length_rows, timing_rows
from studio.editor.tools.media.clip_strip import ClipStrip
from studio.editor.tools.media.framing_picker import FramingPicker
from studio.editor.tools.media.sketches import Sketch
from studio.editor.tools.media.slot import Slot
from studio.editor.widgets import choosers
from studio.editor.widgets.basics import NumberBox, button, label, row
from studio.editor.widgets.forms import Form
from studio.scene import media_edits
from studio.scene.film import SHORTEST_SHOT_S
from studio.scene.linking import missing_in, with_links
from studio.scene.shown_media import credit_of, media_name, offered_figures, why_no_figure
from studio.scene.story.media import LONGEST_CREDIT, MOST_ZOOM, Clip, Framing, Inset, Media

_TITLES = {"photo": "Photograph", "clip": "Video clip", "figure": "Figure"}
_FITS = {"auto": "Automatic", "fill": "Fill the frame", "whole": "Whole picture"}
_WIDE, _CLOSE, _PAN = Framing(), Framing(zoom=1.12), Framing(zoom=1.15)
_MOVES: dict[tuple[Framing, Framing] | None, str] = {
    (_WIDE, _CLOSE): "Zoom in",
    (_CLOSE, _WIDE): "Zoom out",
    (_PAN.but(x=0), _PAN.but(x=1)): "Pan right",
    (_PAN.but(x=1), _PAN.but(x=0)): "Pan left",
    (_PAN.but(y=1), _PAN.but(y=0)): "Pan up",
    (_PAN.but(y=0), _PAN.but(y=1)): "Pan down",
    (_WIDE, _WIDE): "Hold still",
    None: "Your own",
}
_UNDER_THE_NAME = 2
_HELD_S = 0.1
"""A last frame that is held for less than this is not worth a remark."""


class MediaPage(Form):
    """It is built for one file, and built again if that is replaced."""

    def __init__(self, slot: Slot, replace: Callable[[], object], delete: Callable[[], object]) -> None:
        media = slot.media
        title = _TITLES[media.kind if media else slot.shot.kind]
        super().__init__(title if slot.place is None else f"{title} as an inset")
        self._slot = slot
        self._sketched: FramingPicker | ClipStrip | None = None
        self._sketch_hint: QLabel | None = None
        if media is None:
            self.buttons({"Choose a file…": replace})
        elif media.figure:
            self._figure_rows()
        else:
            self._file_rows(media, replace)
        if slot.place is None:
            self.section("In the film")
            length_rows(self, slot.document, slot.index)
        else:
            self._inset_rows(slot.place, delete)

    def show_sketch(self, sketch: Sketch) -> None:
        if self._sketched:
            self._sketched.sketch = sketch
            self.refresh()

    def show_problem(self, text: str) -> None:
        """The picture's place is given to the problem. A long path would not wrap, so the file has only its name."""
        if not (media := self._slot.media) or not (file := media.file):
            return
        if missing_in(file):
            text = f"{media_name(media)} is missing. Locate it, and its settings are kept."
            self.controls["Locate…"] = button("Locate…", partial(self._locate, file.path), primary=True)
            self.rows.insertRow(_UNDER_THE_NAME, self.controls["Locate…"])
        self.controls["Problem"] = label(text.removeprefix(f"{file.path}: "), "warning")
        self.controls["Problem"].setToolTip(f"<p>{html.escape(file.path)}</p>")
        self.rows.insertRow(_UNDER_THE_NAME, self.controls["Problem"])
        for widget in filter(None, (self._sketched, self._sketch_hint)):
            self.rows.setRowVisible(widget, False)

    def _locate(self, old: str) -> None:
        document = self._slot.document

        def relink(new: list[Path]) -> None:
            document.edit(
                "Locate media", with_links(document.project, lambda path: str(new[0]) if path == old else path)
            )

        choosers.choose_to_open(self.window(), f"Where is {Path(old).name}?", "All files (*)", relink)

    def _figure_rows(self) -> None:
        slot, document = self._slot, self._slot.document

        def name() -> str:
            return (slot.media and slot.media.figure) or ""

        def explain() -> str:
            lack = document.scene and why_no_figure(name(), document.scene.stage)
            return f"{lack}." if lack else "It follows the solution, and the film’s language and theme."

        offered = offered_figures(document.scene.stage) if document.scene else {}
        self.choice("Shows", offered, name, lambda chosen: slot.put("Change a figure", Media(figure=chosen)))
        self.hint(explain)

    def _file_rows(self, media: Media, replace: Callable[[], object]) -> None:
        slot, name = self._slot, label("", "hint", wraps=False)
        name.setText(name.fontMetrics().elidedText(media_name(media), Qt.TextElideMode.ElideMiddle, 150))
        change = button("Replace…", replace)
        self.add("Replace…", change, tip="Show another file in its place", whole=row(name, None, change), wide=True)
        if media.clip:
            self._clip_rows(media.clip)
        elif media.photo and slot.place is None:
            self._move_rows()
        if slot.place is None:
            self.choice(
                "Fit",
                _FITS,
                lambda: (slot.media or media).fit,
                lambda fit: slot.put("Change the fit", (slot.media or media).but(fit=fit)),
                "A whole picture lies over a blurred copy of itself. Automatic fills the frame if that crops little.",
            )
        self.line(
            "Credit",
            lambda: credit_of(slot.media),
            lambda text: slot.change_file("Change a credit", credit=text.strip()[:LONGEST_CREDIT]),
            "It is drawn on the picture, and joins the film’s credits",
        )
        self.controls["Credit"].setPlaceholderText("Whose it is")

    def _move_rows(self) -> None:
        slot, picker = self._slot, FramingPicker(self._slot)

        def move() -> tuple[Framing, Framing] | None:
            return ends if (ends := (picker.framing("start"), picker.framing("end"))) in _MOVES else None

        def choose(ends: tuple[Framing, Framing] | None) -> None:
            if ends:
                slot.change_file("Change a photograph’s move", start=ends[0], end=ends[1])
            self.refresh()

        self._sketched = picker
        picker.picked.connect(self.refresh)
        tip = "The shot moves from the Start box to the End box. Drag a box to move it, and a corner to zoom."
        self.add("Framing", picker, picker.update, tip, wide=True)
        self._sketch_hint = self.hint("Drag a box to move it, or its corner to zoom.")
        self.choice("Move", _MOVES, move, choose)
        self.choice("Box", {"start": "Start", "end": "End"}, lambda: picker.end, picker.pick, "The box in hand")
        self.size_slider(
            lambda: picker.framing().zoom, lambda zoom: picker.reframe(self.gesture, zoom=zoom), 1, MOST_ZOOM, "Zoom"
        )

    def _clip_rows(self, first: Clip) -> None:
        slot, strip = self._slot, ClipStrip(self._slot)

        def clip() -> Clip:
            return (slot.media and slot.media.clip) or first

        def point_row(name: str, end: int) -> None:
            def change(time_s: float | None) -> None:
                in_s, out_s = strip.points_s()
                if time_s is not None:
                    strip.set_points(
                        *((in_s, max(time_s, in_s + SHORTEST_SHOT_S)) if end else (time_s, out_s)), self.gesture
                    )
                    slot.show_end(last=bool(end))
                self.refresh()

            box = NumberBox(0, 1e5, 2, " s")
            self.number(name, box, lambda: strip.points_s()[end], change, "Seconds after the video’s first frame")
            marks[f"{name.split()[0]} at playhead"] = lambda: change(strip.playhead_s())

        def explain() -> str:
            if strip.sketch is None:
                return ""
            held_s = strip.points_s()[1] - strip.sketch.duration_s
            held = f" Its last frame is held for {held_s:.1f} s." if held_s > _HELD_S else ""
            silent = "" if strip.sketch.has_sound else ", and has no sound"
            return f"The video lasts {strip.sketch.duration_s:.1f} s{silent}.{held}"

        self._sketched, marks = strip, dict[str, Callable[[], object]]()
        self.add("Strip", strip, strip.update, "Drag the handles to choose the part that plays", wide=True)
        self._sketch_hint = self.hint(explain)
        point_row("In point", 0)
        point_row("Out point", 1)
        self.buttons(marks)
        self.check("Play its sound", lambda: clip().has_sound, lambda on: slot.change_file("Mute a clip", has_sound=on))
        self.number(
            "Level",
            NumberBox(-60, 20, 0, " dB", 1),
            lambda: clip().level_db,
            lambda level: slot.change_file("Change a clip’s level", self.gesture, level_db=level),
        )
        self.enable(["Play its sound"], lambda: clip().has_sound or (strip.sketch and strip.sketch.has_sound))
        self.enable(["Level"], lambda: clip().has_sound)

    def _inset_rows(self, place: int, delete: Callable[[], object]) -> None:
        slot, document = self._slot, self._slot.document

        def inset() -> Inset:
            return slot.shot.insets[place]

        def change(text: str, **changes: object) -> None:
            document.edit_film(text, media_edits.with_inset(document.film, slot.index, place, **changes), self.gesture)

        self.section("In the shot")
        self.size_slider(lambda: inset().size, lambda size: change("Resize an inset", size=size), high=2.5)
        timing_rows(
            self, lambda: slot.shot, lambda: inset().timing, lambda timing: change("Retime an inset", timing=timing)
        )
        self.hint("Drag it in the picture to move it.")
        self.buttons({"Delete inset": delete})
