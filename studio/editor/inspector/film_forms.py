"""The inspector's pages for the film and the things on its timeline."""

from collections.abc import Callable

from studio.editor import vocabulary
from studio.editor.inspector.town_box import town_row
from studio.editor.state.document import Document
from studio.editor.state.fall_offer import wants_dark_flight
from studio.editor.state.film_commands import FilmCommands
from studio.editor.state.selection import Selection
from studio.editor.state.text_edits import reword_caption, shown_text
from studio.editor.widgets.basics import NumberBox, label
from studio.editor.widgets.forms import Form
from studio.scene import camera_shot, edits
from studio.scene.director import lack_of
from studio.scene.film import EVENT_SPAN, LONGEST_SHOT_S, SHORTEST_SHOT_S, Caption, Keyframe, Shot, Timing
from studio.scene.overlay import overlays
from studio.scene.pacing import USUAL_HOLD, Pacing
from studio.scene.repertoire import RECIPES
from studio.scene.split_captions import parts_of

_UNTIMED_TIP = "The share of its flight that the fireball has flown. How long that took is not known."
_SPEED_TIP = "Less than 100 is slow motion, and 0 a freeze. A slower shot lasts longer, and shows the same flight."


def film_form(document: Document, commands: FilmCommands) -> Form:
    form = Form("Film")
    form.line(
        "Title",
        lambda: document.project.title or (document.scene.placeholders["title"] if document.scene else ""),
        lambda text: document.edit("Change the title", document.project.but(title=text.strip() or None)),
        "Clear it to go back to the automatic title",
    )
    form.choice(
        "Shape",
        vocabulary.ASPECTS,
        lambda: document.film.aspect,
        lambda aspect: document.edit_film("Change the shape", document.film.but(aspect=aspect)),
        "Every shot is framed anew for the shape",
    )
    form.choice(
        "Earth",
        vocabulary.EARTH_STYLES,
        lambda: document.film.look.earth_style,
        lambda style: document.edit_film("Change the Earth’s style", edits.with_look(document.film, earth_style=style)),
    )

    def restyle(**changes: object) -> None:
        document.edit_film("Change the look", edits.with_look(document.film, **changes))

    def audience_row(field: str) -> None:
        form.choice(
            *vocabulary.AUDIENCE[field],
            lambda: getattr(document.film.look.audience, field),
            lambda value: document.edit_film(
                "Change the audience", edits.with_audience(document.film, **{field: value})
            ),
        )

    form.choice("Theme", vocabulary.THEMES, lambda: document.film.look.theme, lambda theme: restyle(theme=theme))
    form.buttons({"Logo…": commands.choose_logo, "Template…": commands.choose_template})
    form.section("Audience")
    for field in vocabulary.AUDIENCE:
        audience_row(field)
    form.check("Show text", lambda: document.film.look.text, lambda on: restyle(text=on))
    tip = "On export, if they would flash more than three times a second"
    form.check("Soften flares", lambda: document.film.look.soften_flashes, lambda on: restyle(soften_flashes=on), tip)
    form.section("Getting around")
    form.hint(
        "Space plays. Drag the picture to turn the camera, right-drag to slide it, and scroll to zoom; "
        "then press K to keep that view in the film.\n\nDrag a caption or label, or double-click to retype it. "
        "Click anything to see its settings here."
    )
    return form


def _camera_rows(form: Form, document: Document, commands: FilmCommands, index: int) -> None:
    stage = document.stage

    def station() -> str:
        overlay = stage and stage.overlay(camera_shot.station_of(document.film.shots[index]))
        return overlay.id if overlay else ""

    def dissolves() -> bool:
        return camera_shot.dissolves(document.film.shots[index])

    def explain() -> str:
        if document.film.look.audience.stations != "exact":
            return "The stations’ places are not to be shown, so exports leave this shot out."
        return "Either choice times the shot anew." if station() else "There is no footage, so a witness stands in."

    names = {mark.id: mark.name for mark in stage.stations if mark.id in overlays(stage.solution)} if stage else {}
    form.choice("Station", names, station, lambda chosen: commands.refilm(index, chosen, dissolve=dissolves()))
    form.check(
        "Dissolve into the 3D scene",
        dissolves,
        lambda on: commands.refilm(index, station(), dissolve=on),
        "From the same viewpoint, while the fireball still shines",
    )
    form.enable(["Station", "Dissolve into the 3D scene"], station)
    form.hint(explain)


def length_rows(form: Form, document: Document, index: int) -> None:
    """Add the rows that every shot has: its length, and how it begins."""

    def shot() -> Shot:
        return document.film.shots[index]

    of_a_scene = "Plays the same shot faster or slower. To cut part of it off, drag its edge in the timeline."
    of_a_flat = "How much of the clip plays" if shot().kind == "clip" else "How long it stays on screen"
    form.number(
        "Length",
        NumberBox(SHORTEST_SHOT_S, LONGEST_SHOT_S, 1, " s", 0.5),
        lambda: shot().duration_s,
        lambda seconds: document.edit_film(
            "Change a shot’s length", edits.retime(document.film, index, seconds), form.gesture
        ),
        of_a_flat if shot().setting == "flat" else of_a_scene,
    )
    form.choice(
        "Begins with",
        vocabulary.TRANSITIONS,
        lambda: shot().transition,
        lambda way: document.edit_film("Change a transition", edits.with_shot(document.film, index, transition=way)),
    )
    form.enable(["Begins with"], lambda: index > 0)


def shot_form(document: Document, commands: FilmCommands, index: int) -> Form:
    def shot() -> Shot:
        return document.film.shots[index]

    def change(text: str, **changes: object) -> None:
        document.edit_film(text, edits.with_shot(document.film, index, **changes), form.gesture)

    form = Form(f"{vocabulary.SHOTS[shot().kind][0]} shot")
    if lack := document.stage and lack_of(shot(), document.stage.solution):
        form.rows.addRow(label(f"{lack}. Exports leave this shot out.", "warning"))
        if wants_dark_flight(document, shot().kind):
            form.buttons({"Switch dark flight on": commands.fall.switch_on})
    length_rows(form, document, index)
    if shot().setting == "flat":
        return form
    if shot().setting == "ground":
        town_row(
            form,
            "Seen from",
            document,
            lambda: document.scene.values(shot()).get("witness", "") if document.scene else "",
            lambda text: commands.move_witness(index, text),
            "A town, or a latitude and longitude such as 51.45, -2.59",
        )
    if shot().setting == "footage":
        _camera_rows(form, document, commands, index)
    if shot().can_show("kin"):
        form.buttons({"Add an event’s orbit…": commands.choose_companion, "Clear": commands.clear_companions})
        form.enable(["Clear"], lambda: document.film.companions)

    form.section("Event time")
    time_hint = RECIPES[shot().kind].time_hint
    flight_s = None if time_hint else document.flight_s
    on_earth = flight_s is not None
    scale, unit = (100.0, " %") if flight_s is None else (flight_s, " s")
    tip = "Seconds after the meteor’s first light" if on_earth else time_hint or _UNTIMED_TIP

    def span(first: float, last: float) -> None:
        document.edit_film(
            "Change the event time", edits.with_shown_span(document.film, index, first, last), form.gesture
        )

    def pacing() -> Pacing:
        return Pacing.of(shot(), document.stage.flare if document.stage and on_earth else None)

    def shown(end: int) -> float:
        return pacing().part_at(shot().progress(end * shot().duration_s))

    def freeze() -> None:
        first, last = shot().event_span
        progress = (commands.event_part(index) - first) / (last - first) if last != first else 0
        span(*[pacing().part_at(progress)] * 2)

    def rate() -> float:
        return (shown(1) - shown(0)) * scale / shot().duration_s

    def pace(percent: float) -> None:
        film = edits.with_speed(document.film, index, (shown(0), shown(1)), percent / 100 / scale)
        document.edit_film("Change a shot’s speed", film, form.gesture)

    low, high = (limit * scale for limit in EVENT_SPAN)
    boxes = [NumberBox(low, high, 2 if on_earth else 0, unit, 0.1 if on_earth else 5) for _ in range(2)]
    if on_earth:
        speeds = NumberBox(-5000, 5000, 0, " % of real time", 10)
        form.number("Speed", speeds, lambda: 100 * rate(), pace, _SPEED_TIP)
    form.number("From", boxes[0], lambda: shown(0) * scale, lambda value: span(value / scale, shown(1)), tip)
    form.number("To", boxes[1], lambda: shown(1) * scale, lambda value: span(shown(0), value / scale), tip)
    if on_earth and shot().setting != "footage":
        form.check(
            "Hold on the flare",
            lambda: shot().hold > 0,
            lambda on: change("Change the hold", hold=USUAL_HOLD * on),
            "Time slows about a measured flare or a stated peak. Setting the times switches this off.",
        )

    def explain() -> str:
        if not on_earth:
            return tip
        state = "This shot runs backward. " if rate() < 0 else "Time is frozen in this shot. " if rate() == 0 else ""
        if shot().hold:
            state += "The speed is an average. " if pacing().hold else "This shot has no flare to hold on. "
        return f"{state}The meteor shines from 0 to {scale:.1f} s."

    form.hint(explain)
    form.buttons({"Freeze here": freeze, "Whole event": lambda: span(0, 1)})
    form.buttons({"Reset this shot": lambda: commands.reset_shot(index)})
    return form


def shots_form(document: Document, commands: FilmCommands) -> Form:
    """The page for several shots at once."""

    def shots() -> list[Shot]:
        return [document.film.shots[index] for index in commands.shots.in_hand]

    def transition() -> str | None:
        return ways.pop() if len(ways := {shot.transition for shot in shots()}) == 1 else None

    form = Form(f"{len(shots())} shots")
    form.hint(
        lambda: f"Together they last {sum(shot.duration_s for shot in shots()):.1f} s. Drag one to move them all."
    )
    form.choice("Each begins with", vocabulary.TRANSITIONS, transition, commands.shots.begin_with)
    form.controls["Each begins with"].setPlaceholderText("Mixed")
    form.buttons({"Duplicate": commands.shots.duplicate, "Delete": commands.delete})
    form.enable(["Delete"], lambda: commands.can_delete)
    return form


def keyframe_form(document: Document, commands: FilmCommands, which: Selection) -> Form:
    def shot() -> Shot:
        return document.film.shots[which.shot]

    def key() -> Keyframe:
        return shot().keyframes[which.place]

    def move(seconds: float) -> None:
        film = edits.move_keyframe(document.film, which.shot, which.place, shot().progress(seconds))
        document.edit_film("Move a keyframe", film, form.gesture)

    form = Form("Camera keyframe")
    seconds = NumberBox(-LONGEST_SHOT_S, LONGEST_SHOT_S, 2, " s")
    form.number("Into the shot", seconds, lambda: key().at * shot().length_s - shot().trim_s[0], move)
    form.choice(
        "Easing",
        vocabulary.EASINGS,
        lambda: key().easing,
        lambda way: document.edit_film(
            "Change an easing", edits.with_keyframe(document.film, which.shot, which.place, easing=way)
        ),
        "How the camera moves on to the next keyframe",
    )
    form.choice(
        "Follows",
        commands.subjects(shot())
        | ({} if key().pose.subject in commands.subjects(shot()) else {key().pose.subject: "The path"}),
        lambda: key().pose.subject,
        lambda subject: commands.aim_keyframe(which, subject),
        "The view is kept relative to this, so it still fits when the solution or the event changes",
    )
    form.hint("To change this view, move the camera and press K.")
    form.buttons({"Delete keyframe": commands.delete})
    form.enable(["Delete keyframe"], lambda: len(shot().keyframes) > 1)
    return form


def timing_rows(
    form: Form, shot: Callable[[], Shot], read: Callable[[], Timing], change: Callable[[Timing], object]
) -> list[str]:
    """Add the rows that say when something shows within a shot, and give their names."""

    def seconds(part: float) -> float:
        """What begins or ends in a part that is trimmed off does so at the shot's edge."""
        return min(max(part * shot().length_s - shot().trim_s[0], 0), shot().duration_s)

    def part(at_s: float) -> float:
        return (at_s + shot().trim_s[0]) / shot().length_s

    def box(low: float, high: float) -> NumberBox:
        return NumberBox(low, high, 1, " s")

    limits, tip = (0, LONGEST_SHOT_S), "Seconds into the shot"
    form.number(
        "Appears at",
        box(*limits),
        lambda: seconds(read().start),
        lambda s: change(edits.spanning(read(), start=part(s))),
        tip,
    )
    form.number(
        "Gone at", box(*limits), lambda: seconds(read().end), lambda s: change(edits.spanning(read(), end=part(s))), tip
    )
    form.number("Fade in", box(0, 60), lambda: read().fade_in_s, lambda s: change(read().but(fade_in_s=s)))
    form.number("Fade out", box(0, 60), lambda: read().fade_out_s, lambda s: change(read().but(fade_out_s=s)))
    return ["Appears at", "Gone at", "Fade in", "Fade out"]


def caption_form(document: Document, commands: FilmCommands, which: Selection) -> Form:
    def caption() -> Caption:
        return document.film.shots[which.shot].captions[which.place]

    def change(**changes: object) -> None:
        document.edit_film(
            "Edit a caption", edits.with_caption(document.film, which.shot, which.place, **changes), form.gesture
        )

    def say_how_far() -> None:
        first, *others = sorted(parts_of(document.film, which.shot, which.place))
        form.rows.setRowVisible(reach, bool(others))
        if others:
            shots = f"shots {first + 1} {'to' if others[1:] else 'and'} {others[-1] + 1}"
            reach.setText(f"It runs through {shots}, which share its words and style. The times are this shot’s.")

    form = Form("Caption")
    reach = form.hint("")
    form.watch(say_how_far)
    tip = "Type {date}, {time}, {place}, {speed}, {duration}, {notable} or {title} for a value that follows the event"
    form.line(
        "Heading",
        lambda: shown_text(document, which, "heading"),
        lambda t: reword_caption(document, which, "heading", t),
        tip,
    )
    form.paragraph(
        "Text", lambda: shown_text(document, which, "text"), lambda t: reword_caption(document, which, "text", t), tip
    )
    form.choice(
        "Style", {"title": "Title", "caption": "Caption"}, lambda: caption().style, lambda style: change(style=style)
    )
    form.size_slider(lambda: caption().size, lambda size: change(size=size))
    form.colour(lambda: caption().colour, lambda colour: change(colour=colour or Caption().colour))
    timing_rows(
        form, lambda: document.film.shots[which.shot], lambda: caption().timing, lambda timing: change(timing=timing)
    )
    form.buttons({"Delete caption": commands.delete})
    return form


def logo_form(document: Document, commands: FilmCommands) -> Form:
    usual = 0.09

    def resize(size: float) -> None:
        if logo := document.film.look.logo:
            document.edit_film(
                "Resize the logo", edits.with_look(document.film, logo=logo.but(height=size * usual)), form.gesture
            )

    form = Form("Logo")
    form.size_slider(lambda: logo.height / usual if (logo := document.film.look.logo) else 1, resize, high=5)
    form.hint("Drag it in the picture to move it. It is saved inside the project.")
    form.buttons({"Replace…": commands.choose_logo, "Remove": commands.delete})
    return form
