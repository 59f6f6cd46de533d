"""Every English phrase that the source can ask a speaker for."""

import ast
from functools import cache
from pathlib import Path

from studio.render.event.heights import MARKS_KM
from studio.render.layout.insets import CAPTIONS
from studio.render.media import figure_words
from studio.render.sky.solar_system import PLANET_MARKS
from studio.scene import descriptions, notable, places, speaker, words
from studio.scene.director import SHOTS
from studio.scene.narration.topics import FIGURES
from studio.scene.shots.fall import AT_SEA
from studio.scene.shown_media import FILM_FIGURES, OVER_FOOTAGE, RARER_FIGURES
from studio.scene.suiting import REWORDINGS


@cache
def english():
    found = set()
    for path in (Path(__file__).parents[2] / "studio").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = ast.unparse(call.func) if isinstance(call, ast.Call) and "editor" not in path.parts else ""
            speaks = name.split(".")[-1] == "say" or (name == "self" and path.name == "speaker.py")
            if speaks and isinstance(call.args[0], ast.Constant):
                found.add(call.args[0].value)
    found |= {part for shot in SHOTS.values() for caption in shot.captions for part in (caption.heading, caption.text)}
    found |= {
        pattern.format(way)
        for way in places.COMPASS
        for pattern in ("{}", "to the {}", "in the {}", "from the {}", "{} of")
    }
    found |= {
        *MARKS_KM,
        *PLANET_MARKS,
        *CAPTIONS,
        *figure_words.PHRASES,
        *OVER_FOOTAGE,
        *(text for texts in (FILM_FIGURES | RARER_FIGURES).values() for text in texts),
        *FIGURES.values(),
        AT_SEA.text,
        *(rewording.instead for rewording in REWORDINGS if rewording.instead not in ("{when}", "{when}\n{place}")),
        *words.COUNTS,
        *words.REACHES_AU,
        words.SIMULATED,
        words.DOUBTFUL,
    }
    found |= {
        *descriptions.PICTURES.values(),
        *notable.FATES.values(),
        *notable.LIGHTS_MAG,
        *speaker.AS_ONCE_SAVED.values(),
    }
    found -= {"", "{figure}", "{about_figure}", "{organisation}", "{date}\n{place}"}
    found -= {"{when}\n{notable}", "{when}\n{appeal}\n{contact}"}
    return found - {"{title}", "{headline}", "{origin}", "{sight}", "{date}, {time}", "{date}, {time}\n{place}"}
