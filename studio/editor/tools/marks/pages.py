"""The inspector's pages for one mark, and for the list of them all."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy

from studio.editor.inspector.film_forms import timing_rows
from studio.editor.inspector.town_box import town_row
from studio.editor.state.document import Document
from studio.editor.state.mark_edits import change_mark
from studio.editor.state.playhead import Playhead
from studio.editor.state.selection import Selection
from studio.editor.state.text_edits import shot_name
from studio.editor.tools.marks.guide import Guide
from studio.editor.widgets import theme
from studio.editor.widgets.basics import NumberBox, label
from studio.editor.widgets.forms import Form
from studio.errors import StudioError
from studio.formats import typed_marks
from studio.render.marks.plates import mark_hex
from studio.render.palette import layer_hex
from studio.scene import edits
from studio.scene.film import Timing
from studio.scene.marks.edits import in_every_shot, only_in_shot, with_mark_timing
from studio.scene.marks.framing import KIND_NAMES, name_of
from studio.scene.marks.showing import can_show, timing_of, usual_timing
from studio.scene.marks.wording import lines_of
from studio.scene.story.marks import LONGEST_TEXT, GroundPoint, Mark, MarkKind, PathPoint

ALL_MARKS = Selection("layer", "marks")
ICONS: dict[MarkKind, str] = {
    "pin": "map-marker",
    "note": "comment-text-outline",
    "arrow": "arrow-top-right",
    "distance": "ruler",
    "finds": "scatter-plot",
}
_MEASURES = {True: "Over the ground", False: "In a straight line"}


class MarkPage(Form):
    def __init__(self, document: Document, playhead: Playhead, guide: Guide, failed: Callable[[str], object]) -> None:
        self._place = document.selection.place
        super().__init__(KIND_NAMES[document.film.look.marks[self._place].kind])
        self._document, self._playhead, self._guide, self._failed = document, playhead, guide, failed
        self._unseen = label(role="warning")
        self.rows.addRow(self._unseen)
        self.watch(self._say_where)
        playhead.moved.connect(self._say_where)
        tip = "On the path, type {height} for the height there" if self.mark.kind != "pin" else ""
        self.line("Label", lambda: self.mark.text, lambda text: self._change(text=text.strip()[:LONGEST_TEXT]), tip)
        self._place_rows()
        self.colour(lambda: mark_hex(self.mark, document.film.look), lambda colour: self._change(colour=colour))
        self.size_slider(lambda: self.mark.size, lambda size: self._change(size=size))
        self.buttons({"Go to it": lambda: guide.go_to(self.mark), "Frame it": lambda: guide.frame(self.mark)})

    @property
    def mark(self) -> Mark:
        return self._document.film.look.marks[self._place]

    def _change(self, **changes: object) -> None:
        change_mark(self._document, "Edit a mark", self._place, self.gesture, **changes)

    def _say_where(self) -> None:
        if not self._playhead.is_playing and self._document.selection == Selection("mark", place=self._place):
            self._unseen.setText(why := self._guide.whereabouts(self.mark))
            self._unseen.setVisible(bool(why))

    def _place_rows(self) -> None:
        names = {"start": "From", "at": "To"} if self.mark.start else {"at": "At"} if self.mark.points else {}
        for field, name in names.items():
            (self._ground_row if isinstance(getattr(self.mark, field), GroundPoint) else self._path_row)(field, name)
        if self.mark.kind == "distance":
            tip = "Over the ground is as on a map, between the places under its ends"
            self.choice(
                "Measured", _MEASURES, lambda: self.mark.over_ground, lambda on: self._change(over_ground=on), tip
            )
        if any(find.name for find in self.mark.finds):
            nameless = tuple(find.but(name="") for find in self.mark.finds)
            self.buttons({"Forget the stones’ names": lambda: self._change(finds=nameless)})

    def _ground_row(self, field: str, name: str) -> None:
        def read() -> str:
            point = getattr(self.mark, field)
            return f"{point.lat_deg:.4f}, {point.lon_deg:.4f}" if isinstance(point, GroundPoint) else ""

        tip = "A town, or a latitude and longitude such as 51.45, -2.59"
        town_row(self, name, self._document, read, partial(self._move, field), tip)

    def _move(self, field: str, text: str) -> None:
        """A pin that bears the name of its town takes that of the new one."""
        if (stage := self._document.stage) is None or not text.strip():
            return
        try:
            point, name = typed_marks.ground_point(text, stage)
        except StudioError as error:
            self._failed(str(error))
            return
        renamed = {"text": name[:LONGEST_TEXT]} if name and typed_marks.bears_its_towns_name(self.mark) else {}
        self._change(**{field: point}, **renamed)
        self._guide.go_to(self.mark)

    def _path_row(self, field: str, name: str) -> None:
        flight_s = self._document.flight_s
        whole = flight_s or 100.0
        self.number(
            name,
            NumberBox(0, whole, 2, " s into the flight") if flight_s else NumberBox(0, whole, 0, " % of the flight", 5),
            lambda: getattr(getattr(self.mark, field), "part", 0) * whole,
            lambda value: self._change(**{field: PathPoint(part=min(value / whole, 1))}),
            "Seconds after the meteor’s first light" if flight_s else "How long the flight took is not known",
        )

    def add_account(self, sentences: list[str], warnings: list[str]) -> None:
        """Say how a table of finds was read."""
        for warning in warnings:
            self.rows.addRow(label(warning, "warning"))
        self.hint(" ".join(f"{sentence}." for sentence in sentences))

    def _add_reach_buttons(self) -> None:
        document, playhead = self._document, self._playhead

        def only_here() -> None:
            document.edit_film("Keep a mark to one shot", only_in_shot(document.film, playhead.shot_index, self.mark))

        def everywhere() -> None:
            document.edit_film("Show a mark in every shot", in_every_shot(document.film, self.mark))

        def shown() -> dict[int, bool]:
            shots = enumerate(document.film.shots)
            return {index: bool(timing_of(self.mark, shot)) for index, shot in shots if can_show(self.mark, shot)}

        def is_not_only_here() -> bool:
            here = playhead.shot_index
            return here in shown() and any(is_on != (index == here) for index, is_on in shown().items())

        self.buttons({"Only in this shot": only_here, "In every shot": everywhere})
        self.controls["Only in this shot"].setToolTip("The shot at the playhead")
        self.enable(["Only in this shot"], is_not_only_here)
        self.enable(["In every shot"], lambda: not all(shown().values()))

    def add_showing_rows(self, delete: Callable[[], object]) -> None:
        document, playhead = self._document, self._playhead

        def retime(index: int, timing: Timing | None) -> None:
            document.edit_film("Retime a mark", with_mark_timing(document.film, index, self.mark, timing), self.gesture)

        def switch_row(index: int) -> None:
            self.check(
                f"{index + 1}. {shot_name(document, index)}".replace("&", "&&"),
                lambda: timing_of(self.mark, document.film.shots[index]) is not None,
                lambda on: retime(index, usual_timing(document.film.shots[index]) if on else None),
            )

        self.section("Shown in")
        self._add_reach_buttons()
        for index, shot in enumerate(document.film.shots):
            if can_show(self.mark, shot):
                switch_row(index)
        self.section("In the shot at the playhead")
        rows = timing_rows(
            self,
            lambda: playhead.shot,
            lambda: timing_of(self.mark, playhead.shot) or Timing(),
            lambda timing: retime(playhead.shot_index, timing),
        )
        self.enable(rows, lambda: timing_of(self.mark, playhead.shot))
        self.buttons({"Reset label": lambda: self._change(offset=None), "Delete": delete})
        self.enable(["Reset label"], lambda: self.mark.offset)
        self.buttons({"All marks": lambda: document.select(ALL_MARKS)})


def listed_name(document: Document, mark: Mark) -> str:
    """A mark without words of the user's own is known by its figures."""
    lines = lines_of(mark, document.scene.words) if document.scene else ()
    return name_of(mark.but(text=": ".join(lines)[:LONGEST_TEXT]) if lines else mark)


def list_page(document: Document, guide: Guide, adders: Mapping[str, Callable[[], object]]) -> Form:
    def restyle(**changes: object) -> None:
        document.edit_film("Change a layer", edits.with_layer(document.film, "marks", **changes), form.gesture)

    def fill() -> None:
        listing.clear()
        for mark in document.film.look.marks:
            picture = theme.icon(ICONS[mark.kind], mark_hex(mark, document.film.look))
            listing.addItem(QListWidgetItem(picture, listed_name(document, mark)))
        listing.setVisible(listing.count() > 0)

    def choose(item: QListWidgetItem) -> None:
        if document.selection == ALL_MARKS:  # a double click comes here twice
            document.select(Selection("mark", place=(place := listing.row(item))))
            guide.go_to(document.film.look.marks[place])

    form, listing = Form("Your marks"), QListWidget()
    listing.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    listing.setFixedHeight(150)
    listing.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    listing.itemClicked.connect(choose)
    listing.itemActivated.connect(choose)
    form.hint(lambda: "Click one to go to it." if document.film.look.marks else "There are none yet.")
    form.add("Marks", listing, fill, wide=True)
    form.section("Add")
    for row in (list(adders)[:3], list(adders)[3:]):
        form.buttons({name: adders[name] for name in row})
    form.section("All of them")
    form.check("Show in the film", lambda: document.film.look.layer("marks").visible, lambda on: restyle(visible=on))
    form.colour(lambda: layer_hex(document.film.look, "marks"), lambda colour: restyle(colour=colour))
    form.size_slider(lambda: document.film.look.layer("marks").size, lambda size: restyle(size=size))
    return form
