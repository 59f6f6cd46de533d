"""The timeline's row of marks. It stays one bar high: the selected mark has it, or else they share it."""

from functools import partial

from studio.editor.state.document import Document
from studio.editor.state.selection import Selection
from studio.editor.state.tool import Bar, Track
from studio.editor.timeline.own_tracks import timed_bar
from studio.editor.tools.marks.pages import ALL_MARKS, listed_name
from studio.scene.marks.edits import with_mark_timing
from studio.scene.marks.showing import timing_of


def _bar(document: Document, index: int) -> Bar | None:
    film, which = document.film, document.selection
    shot, marks = film.shots[index], film.look.marks
    shown = {place: timing for place, mark in enumerate(marks) if (timing := timing_of(mark, shot))}
    if which.kind == "mark" and which.place in shown:
        shown = {which.place: shown[which.place]}
    if len(shown) != 1:
        start_s = film.start_s(index)
        return Bar(ALL_MARKS, start_s, start_s + shot.duration_s, f"{len(shown)} marks") if shown else None
    ((place, timing),) = shown.items()
    retimed = partial(with_mark_timing, film, index, marks[place])
    return timed_bar(film, index, timing, Selection("mark", place=place), listed_name(document, marks[place]), retimed)


def mark_track(document: Document) -> Track:
    bars = (_bar(document, index) for index in range(len(document.film.shots)) if document.film.look.marks)
    return Track("Marks", "#6b3140", tuple(filter(None, bars)), 16)
