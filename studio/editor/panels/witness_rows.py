"""The rows of the Results panel that sum up the eyewitnesses, and take what only the user can state."""

from collections.abc import Callable
from math import ceil

from studio.editor.state.document import Document
from studio.editor.widgets.forms import Form
from studio.errors import StudioError
from studio.formats.reports import stated
from studio.reduction.testimony import Testimony
from studio.reduction.witness_views import AGREES_WITHIN_DEG

_TIME_TIP = "In UTC unless you name a zone, such as 2021-02-28 21:54. A date alone leaves the time of day unknown."
_SPEED_TIP = "On entry, such as 17 or 17 ± 2, if something measured it. With the time, it gives an orbit."


def witness_words(document: Document) -> str:
    """How many reports there are and how well they agree. It tells of no place."""
    if (testimony := document.project.event.testimony) is None:
        return ""
    count, source = len(testimony.reports), f", gathered by the {testimony.source}" * bool(testimony.source)
    words = f"{count:,} report{'s' * (count != 1)}{source}."
    solution = document.stage.solution if document.stage and not document.problem else None
    views = solution.analysis.witnesses if solution else None
    if solution and views and len(views) == count and views.median_miss_deg is not None:
        words += (
            f" Of the {views.has_direction.sum():,} that give a direction, {views.agrees.sum():,} point within "
            f"{AGREES_WITHIN_DEG:.0f}° of some part of the path, and half within {ceil(views.median_miss_deg)}°."
        )
        words += "" if solution.basis == "eyewitnesses" else " They do not move the path."
    return words


def witness_rows(form: Form, document: Document, add: Callable[[], object], fail: Callable[[str], object]) -> None:
    def keep(text: str, testimony: Testimony | None) -> None:
        document.edit(text, document.project.but(event=document.project.event.but(testimony=testimony)))

    def field(
        name: str, what: str, read: Callable[[Testimony], str], write: Callable[[Testimony, str], Testimony], tip: str
    ) -> None:
        def change(text: str) -> None:
            try:
                if testimony := document.project.event.testimony:
                    keep(f"State the {what}", write(testimony, text))
            except StudioError as error:
                fail(str(error))

        form.line(name, lambda: read(told) if (told := document.project.event.testimony) else "", change, tip)
        form.controls[name].setPlaceholderText("Not known")
        form.watch(lambda: form.rows.setRowVisible(form.controls[name], is_open_to_statement(what)))

    def is_open_to_statement(what: str) -> bool:
        """One camera gives the time, and two give the speed as well."""
        solution = document.stage.solution if document.stage else None
        is_filmed = bool(solution and any(fit.used for fit in solution.stations))
        return document.basis == "eyewitnesses" and not (what == "time" and is_filmed)

    form.hint(lambda: witness_words(document))
    field("Time (UTC)", "time", stated.time_text, stated.with_time, _TIME_TIP)
    field("Speed (km/s)", "speed", stated.speed_text, stated.with_speed, _SPEED_TIP)
    form.buttons({"Add reports…": add, "Remove them": lambda: keep("Remove the reports", None)})
    form.enable(["Remove them"], lambda: document.project.event.sightings or document.project.event.published)
