"""The rows of the Results panel that set what masses and dark flight rest on."""

from studio.editor.state.document import Document
from studio.editor.state.film_commands import FilmCommands
from studio.editor.widgets.basics import NumberBox
from studio.editor.widgets.forms import Form
from studio.reduction.sightings import Assumptions

_NUMBERS = {
    "density_kg_m3": (
        "Density",
        (50, 10_000, 0, " kg/m³", 100),
        "Stone is about 2700 to 3500, and a comet’s dust 1000 or less",
    ),
    "shape_factor": ("Shape factor", (0.5, 4, 2, "", 0.05), "1.21 for a sphere, up to about 1.8"),
    "drag_coefficient": ("Drag", (0.2, 4, 2, "", 0.05), "The drag coefficient"),
    "mu": ("μ", (0, 0.7, 2, "", 0.05), "0 without spin, 2/3 with even ablation"),
    "impact_energy_kt": ("Energy", (0, 1e6, 3, " kt", 0.01), "Impact energy, for a second diameter; 0 if unknown"),
    "luminous_efficiency": (
        "Efficiency",
        (0, 0.5, 3, "", 0.005),
        "The share of its energy that became light; 0 for the usual value",
    ),
}
_STONES = ("lightest_stone_kg", "heaviest_stone_kg")
_OF_THE_FALL = {
    "lightest_stone_kg": ("Lightest", (0, 10_000, 3, " kg", 0.01), "The lightest stone; 0 leaves it to the solution"),
    "heaviest_stone_kg": ("Heaviest", (0, 10_000, 3, " kg", 1), "The heaviest stone; 0 leaves it to the solution"),
    "ground_msl_m": (
        "Ground",
        (-500, 9000, 0, " m", 50),
        "The height above sea level of a flat ground; 0 lands the stones on the terrain",
    ),
}


def assumption_rows(form: Form, document: Document, commands: FilmCommands) -> None:
    def change(text: str, **changes: object) -> None:
        document.edit(text, document.project.but(event=document.project.event.but(**changes)), form.gesture)

    def assume(field: str, value: object) -> None:
        assumed, may_be_unknown = document.project.event.assumptions, Assumptions.model_fields[field].default is None
        changes = {field: value or None if may_be_unknown else value}
        lightest, heaviest = (changes.get(name, getattr(assumed, name)) for name in _STONES)
        if isinstance(lightest, float) and isinstance(heaviest, float) and lightest > heaviest:
            changes = dict.fromkeys(_STONES, value)
        change("Change an assumption", assumptions=assumed.but(**changes))

    def number(field: str) -> None:
        name, limits, tip = (_NUMBERS | _OF_THE_FALL)[field]
        form.number(
            name,
            NumberBox(*limits),
            lambda: getattr(document.project.event.assumptions, field) or 0,
            lambda v: assume(field, v),
            tip,
        )

    for field in _NUMBERS:
        number(field)
    airs = {"exponential": "Exponential", "msis": "Real (NRLMSIS)"}
    form.choice(
        "Air", airs, lambda: document.project.event.assumptions.atmosphere, lambda air: assume("atmosphere", air)
    )
    form.section("Dark flight")
    form.check(
        "Work out where stones land",
        lambda: document.project.event.dark_flight,
        lambda on: change("Switch dark flight", dark_flight=on),
    )
    form.hint(
        lambda: (
            f"{'With your wind profile' if document.project.event.winds else 'Without wind'}. A fall line sends people "
            "onto other people’s land, so it is in the film only if you add its layer to a shot."
        )
    )
    for field in _OF_THE_FALL:
        number(field)
    form.buttons({"Winds…": commands.choose_winds, "No wind": lambda: change("Remove the winds", winds=())})
    form.enable(["No wind"], lambda: document.project.event.winds)
    form.section("Satellite fixes")
    form.hint(
        lambda: (
            "\n".join(f"{f.lat_deg:g}°, {f.lon_deg:g}°, {f.height_msl_km:g} km" for f in document.project.event.fixes)
            or "None."
        )
    )
    form.line("Add", lambda: "", commands.add_fix, "Latitude, longitude and height in km, such as 38.9, 7.0, 36")
    form.buttons({"Remove fixes": lambda: change("Remove the fixes", fixes=())})
    form.enable(["Remove fixes"], lambda: document.project.event.fixes)
