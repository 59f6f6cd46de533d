"""The running numbers in a frame, and the notes that go with the fall line wherever it is shown."""

from studio.scene.film import Shot
from studio.scene.notable import DROPPERS
from studio.scene.repertoire import RECIPES
from studio.scene.words import Figure, Words


def readouts(words: Words, shot: Shot, time_s: float) -> tuple[Figure, ...]:
    return RECIPES[shot.kind].readouts(words, time_s)


def fall_notes(words: Words) -> tuple[str, ...]:
    solution, say = words.stage.solution, words.say
    if (fall := solution.analysis.fall) is None:
        return ()
    assumed = solution.event.assumptions
    return (
        say("The fall line is an estimate, without wind") if fall.windless else say("The fall line is an estimate"),
        *([] if solution.analysis.verdict.fate in DROPPERS else [say("It is not known that any stones fell")]),
        *([] if fall.start.is_weighed else [say("The stones’ masses are assumed")]),
        say(
            "Masses assume {density} kg/m³ and a shape factor of {shape}",
            density=f"{assumed.density_kg_m3:g}",
            shape=say.digits(f"{assumed.shape_factor:g}"),
        ),
    )
