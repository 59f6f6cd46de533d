"""The inspector's pages for the things in the picture."""

from studio.editor import vocabulary
from studio.editor.drawing.preview import Preview
from studio.editor.inspector.film_forms import timing_rows
from studio.editor.state.document import Document
from studio.editor.state.fall_offer import awaits_dark_flight
from studio.editor.state.film_commands import FilmCommands
from studio.editor.state.playhead import Playhead
from studio.editor.state.station_facts import CLOCK, POSITION, StationFacts, position_box
from studio.editor.state.text_edits import reword_label
from studio.editor.widgets.basics import NumberBox
from studio.editor.widgets.forms import Form
from studio.render.palette import LAYER_COLOURS, TEXT
from studio.scene import edits
from studio.scene.film import Layer, Timing
from studio.scene.fireball_colour import FireballColour, fireball_colour
from studio.scene.layer_table import LAYER_TABLE

_LIGHT_COLOUR = "Colour of the light"
_COLOUR_SOURCES = {
    "chosen": "You chose this colour.",
    "footage": "This colour was measured in the footage.",
    "usual": "No footage gave a colour, so this one is an illustration.",
}


def layer_form(document: Document, playhead: Playhead, commands: FilmCommands, layer: Layer) -> Form:
    def restyle(**changes: object) -> None:
        document.edit_film("Change a layer", edits.with_layer(document.film, layer, **changes), form.gesture)

    def recue(timing: Timing | None) -> None:
        document.edit_film(
            "Retime a layer", edits.with_cue(document.film, playhead.shot_index, layer, timing), form.gesture
        )

    def can_draw() -> bool:
        return not awaits_dark_flight(document, layer)

    form = Form(vocabulary.LAYER_NAMES[layer])
    form.warning(
        lambda: "" if can_draw() else "Dark flight is off, so this layer has nothing to show.",
        "Switch dark flight on",
        lambda: commands.fall.show_layer(layer),
    )
    form.check(
        "Show in the film",
        lambda: can_draw() and document.film.look.layer(layer).visible,
        lambda on: restyle(visible=on),
    )
    form.enable(["Show in the film"], can_draw)
    if layer in LAYER_COLOURS:
        form.colour(
            lambda: document.film.look.layer(layer).colour or LAYER_COLOURS[layer],
            lambda colour: restyle(colour=colour),
        )
    most = 1.5 if layer in ("readouts", "figures", "credits") else 3
    form.size_slider(lambda: document.film.look.layer(layer).size, lambda size: restyle(size=size), high=most)
    if LAYER_TABLE[layer].shows_stations:
        form.hint("Each station has its own colour. Select a station to change it.")
    if layer == "footage":
        form.hint("It plays a recording that was measured here. Select a station to choose whose.")
    if document.selection.subject:
        form.buttons({"Frame it": commands.frame_selection})
    form.section("In the shot at the playhead")
    form.check(
        "Show in this shot", lambda: playhead.shot.timing(layer) is not None, lambda on: recue(Timing() if on else None)
    )
    form.enable(["Show in this shot"], lambda: playhead.shot.can_show(layer))
    rows = timing_rows(form, lambda: playhead.shot, lambda: playhead.shot.timing(layer) or Timing(), recue)
    form.enable(rows, lambda: playhead.shot.timing(layer))
    if layer == "path":
        _light_rows(form, document)
    return form


def _light_rows(form: Form, document: Document) -> None:
    def colour() -> FireballColour:
        chosen = document.film.look.fireball_colour
        return fireball_colour(document.stage, chosen) if document.stage else FireballColour(chosen or TEXT, "usual")

    def recolour(chosen: str | None) -> None:
        document.edit_film("Colour the fireball", edits.with_look(document.film, fireball_colour=chosen))

    form.section("The fireball’s light")
    of_the_line = form.controls["Colour"]
    form.colour(lambda: colour().hex, recolour)
    form.controls |= {"Colour": of_the_line, _LIGHT_COLOUR: form.controls["Colour"]}
    form.controls[_LIGHT_COLOUR].setAccessibleName(_LIGHT_COLOUR)
    form.hint(lambda: _COLOUR_SOURCES[colour().basis])


def station_form(document: Document, commands: FilmCommands, station: str) -> Form:
    facts = StationFacts(document, station)

    def restyle(**changes: object) -> None:
        document.edit_film("Restyle a station", edits.with_station_style(document.film, station, **changes))

    form = Form(f"Station {station}")
    form.line("Name", lambda: facts.name, facts.rename)
    form.check("Use in the solution", lambda: facts.choice.used, facts.use)
    form.colour(lambda: facts.colour, lambda colour: restyle(colour=colour))
    form.check(
        "Show its sight-lines",
        lambda: document.film.look.station(station).sight_lines,
        lambda on: restyle(sight_lines=on),
    )
    form.check("Show its plane", lambda: document.film.look.station(station).plane, lambda on: restyle(plane=on))
    if facts.sighting.footage and document.basis != "one_camera":  # with no path, there is no flight shot
        form.check(
            "Play its footage in the film",
            lambda: document.film.look.footage_station == station,
            lambda on: document.edit_film(
                "Change the footage", edits.with_footage(document.film, station if on else None)
            ),
            "As an inset in the flight shot, in step with the fireball",
        )
    form.section("Position")

    def position_row(field: str) -> None:
        name, tip, _ = POSITION[field]
        form.number(
            name,
            position_box(field),
            lambda: getattr(facts.site, field),
            lambda v: facts.place(field, v, form.gesture),
            tip,
        )

    for field in POSITION:
        position_row(field)
    form.buttons({"As in its file": facts.restore_position, "Frame it": commands.frame_selection})
    form.enable(["As in its file"], lambda: facts.choice.site)
    form.section("Clock")
    form.check("Pin its clock", lambda: facts.is_pinned, facts.pin, "A pinned offset is never changed by solving")
    form.number(
        "Add to it", NumberBox(*CLOCK), lambda: facts.clock_offset_s or 0, lambda s: facts.set_clock(s, form.gesture)
    )
    return form


def planet_form(commands: FilmCommands, planet: str) -> Form:
    form = Form(planet)
    form.hint("It is drawn at its true place on the date shown, much larger than its true size.")
    form.buttons({"Frame it": commands.frame_selection})
    form.hint("Frame it and press K to make the camera follow it.")
    return form


def label_form(document: Document, preview: Preview, commands: FilmCommands, key: str) -> Form:
    def text() -> str:
        edit = document.film.look.label(key)
        shown = preview.frame.labels.get(f"label:{key}") if preview.frame else None
        return edit.text if edit and edit.text is not None else shown[2] if shown else form.controls["Text"].text()

    form = Form("Label")
    form.line("Text", text, lambda words: reword_label(document, key, words[:200]))
    form.hint("Drag it in the picture to move it. A label fades when it would touch a more important one.")
    reset = {"text": None, "offset": None}
    form.buttons(
        {
            "Hide": commands.delete,
            "Reset": lambda: document.edit_film("Reset a label", edits.with_label(document.film, key, **reset)),
        }
    )
    return form
