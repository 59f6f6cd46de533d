"""The kit's index.html. It has no script, and asks for nothing outside its folder."""

import base64
from html import escape

from studio.export.documents.markup import PAGE_POLICY, PAGE_STYLE
from studio.export.film.subtitles import vtt
from studio.reduction.solution import Solution
from studio.scene.caveats import path_caveat
from studio.scene.descriptions import fact_sheet
from studio.scene.film import ShotKind
from studio.scene.scene import Scene
from studio.scene.words import figures_of

_STYLE = """
.grid { display: grid; gap: 1.6rem; grid-template-columns: repeat(auto-fill, minmax(min(330px, 100%), 1fr)) }
.facts { display: grid; gap: 1rem 4rem; grid-template-columns: repeat(auto-fit, minmax(min(400px, 100%), 1fr)) }
.facts p { margin: 0 0 .9em } dl { display: grid; gap: 1.4rem; grid-template-columns: 1fr 1fr; align-content: start }
dt { font-size: 2.4rem; font-weight: 300; line-height: 1.15 } dt small { font-size: 1rem; color: #ffd28a }
.cuts video, .cuts img { aspect-ratio: 16 / 9; object-fit: contain }
ul.files { columns: 15rem; list-style: none; padding: 0; margin: 0 }
.notice { border-left: 4px solid #ffd28a; background: #241f14; padding: .6rem 1.2rem; margin: 0 0 1.4rem }
.alarm { border-left: 4px solid #ff7a6b; background: #2a1618; padding: .6rem 1.2rem; margin-bottom: 2rem }
"""


def lead_shot(solution: Solution) -> ShotKind:
    """The shot of the kit's poster and of its animation."""
    return "flight" if solution.has_path else "sky"


def _link(name: str, text: str | None = None) -> str:
    return f'<a href="{name}">{text or name}</a>'


def _figure(media: str, caption: str, links: str) -> str:
    return f"<figure>{media}<figcaption>{escape(caption)} {links}</figcaption></figure>"


def _picture(name: str, alt: str) -> str:
    return _link(name, f'<img src="{name}" alt="{escape(alt)}">')


def kit_page(
    scene: Scene,
    stills: dict[str, tuple[str, str]],
    other_cuts: dict[str, str],
    files: list[str],
    figure_formats: tuple[str, ...],
    failures: list[str],
    *,
    is_draft: bool,
) -> str:
    say, values = scene.words.say, {key: escape(value) for key, value in scene.placeholders.items()}
    solution = scene.stage.solution
    poster, notice = f"stills/{lead_shot(solution)}.jpg", path_caveat(solution, say)
    # A browser will not load subtitles from a file beside a page that was opened from disk.
    track = f'<track srclang="{say.language}" src="data:text/vtt;base64,{base64.b64encode(vtt(scene)).decode()}">'
    cuts = {
        "film-no-text.mp4": (f'<video controls src="film-no-text.mp4#t=12">{track}</video>', say("Without text")),
        "film-vertical.mp4": ('<video controls src="film-vertical.mp4#t=12"></video>', say("Vertical")),
        **{file: (f'<video controls src="{file}#t=2"></video>', name) for file, name in other_cuts.items()},
        "flight.gif": (_picture("flight.gif", stills[poster][0]), "GIF"),
    }
    figures = (
        _figure(
            _picture(f"figures/{name}.png", title),
            "",
            " · ".join(_link(f"figures/{name}.{k}", k.upper()) for k in figure_formats),
        )
        for name, title in figures_of(scene.stage).items()
    )
    numbers = (
        f"<div><dt>{escape(f.value)} <small>{escape(f.unit)}</small></dt><dd>{escape(f.label)}</dd></div>"
        for f in scene.words.key_figures
    )
    alarm = f"<strong>{say('Checks failed. Ask the astronomer before you publish.')}</strong>"
    alarm += f"<ul>{''.join(f'<li>{escape(failure)}</li>' for failure in failures)}</ul>"
    return "\n".join(
        [
            f'<!doctype html><html lang="{say.language}"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width">',
            f'<meta http-equiv="Content-Security-Policy" content="{PAGE_POLICY}">',
            f"<title>{values['title']}</title><style>{PAGE_STYLE}{_STYLE}</style>",
            f'<div class="alarm" role="alert">{alarm}</div>' if failures else "",
            f'<div class="kicker">{say("Press kit, draft") if is_draft else say("Press kit")}</div>',
            f"<h1>{values['title']}</h1>",
            f'<p class="soft">{values["when"]} · {values["place"]}</p>',
            f'<p class="notice">{notice}.</p>' if notice else "",
            _figure(
                f'<video controls preload="metadata" poster="{poster}" src="film.mp4"></video>',
                "",
                _link("film.mp4"),
            ),
            f'<h2>{say("The facts")}</h2><div class="facts">',
            f"<div>{''.join(f'<p>{escape(text)}</p>' for text in fact_sheet(scene))}</div>",
            f"<dl>{''.join(numbers)}</dl></div>",
            f'<h2>{say("Pictures")}</h2><div class="grid">',
            *(
                _figure(_picture(name, alt), caption, _link(name, name.split("/")[1]))
                for name, (alt, caption) in stills.items()
            ),
            f'</div><h2>{say("Other cuts")}</h2><div class="grid cuts">',
            *(_figure(media, f"{words}:", _link(name)) for name, (media, words) in cuts.items()),
            f'</div><h2>{say("Scientific figures")}</h2><div class="grid">{"".join(figures)}</div>',
            f'<h2>{say("Files")}</h2><ul class="files">{"".join(f"<li>{_link(name)}</li>" for name in files)}</ul>',
            f"<h2>{say('Credits')}</h2>",
            *(f'<p class="soft">{escape(line)}</p>' for line in scene.credit_lines),
            "</html>\n",
        ]
    )
