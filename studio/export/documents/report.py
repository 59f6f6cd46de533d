"""The checks, the solution and its figures as one HTML file, and the figures as files."""

import base64
from collections.abc import Iterator
from html import escape
from pathlib import Path

from studio.errors import InputError
from studio.formats.summary import method_words, summary_rows, verdict
from studio.formats.whole_file import require_writable, write_whole
from studio.reduction.checks import Check
from studio.render.figures.drawing import FORMATS, figure_bytes
from studio.scene.film import Audience, Look
from studio.scene.overlay import why_no_overlay
from studio.scene.project import Project
from studio.scene.stage import Stage
from studio.scene.words import figures_of, footage_figures, words_for

_STYLE = """
body { background: #13161c; color: #e8ecf3; font: 15px/1.45 Inter, system-ui, sans-serif }
body { max-width: 62em; margin: 2em auto; padding: 0 1em }
h1 { margin-bottom: 0 } h2 { margin-top: 1.6em } p, th, summary { color: #a7b1c2 }
summary { cursor: pointer; margin: .6em 0 } img { width: 100%; margin-top: 1.5em }
table { border-collapse: collapse; width: 100% } tr { border-top: 1px solid #2a303c }
td, th { text-align: left; vertical-align: top; padding: .3em .8em .3em 0 } th { font-weight: normal; width: 9em }
.fail, .warn, .pass { font-weight: 600; width: 3em }
.fail { color: #ff7a6b } .warn { color: #ffd28a } .pass { color: #2fd0a2 }
.spare { color: #a7b1c2; white-space: nowrap }
"""


def _checks_table(checks: list[Check]) -> str:
    rows = (
        f'<tr><td class="{c.status}">{c.status}</td>'
        f"<th>{c.name.replace('_', ' ')}</th><td>{escape(c.message)}</td></tr>"
        for c in checks
    )
    return f"<table>{''.join(rows)}</table>"


def _figures(stage: Stage, look: Look) -> Iterator[str]:
    """Each figure as HTML, and then the reason why any footage has no figure."""
    shown = stage.veiled(look.audience.stations)
    for name, words in figures_of(shown).items():
        kind = "jpeg" if name in footage_figures(shown) else "png"  # a noisy sky is ten times larger as a PNG
        picture = base64.b64encode(figure_bytes(name, stage, look, kind)).decode()
        yield f'<img alt="{escape(words)}" src="data:image/{kind};base64,{picture}">'
    filmed = [sighting for sighting in stage.solution.event.sightings if sighting.footage]
    if filmed and shown.privacy != "exact":
        yield "<p>The footage is left out, since it would give away where the stations are.</p>"
    else:
        yield from (f"<p>{escape(why)}</p>" for why in map(why_no_overlay, filmed) if why)


def write_report(project: Project, stage: Stage | None, checks: list[Check], path: Path, reading: str = "") -> None:
    """Write the report. With no stage it holds only the checks. `reading` is the section on the input, as HTML."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError("The report is written as HTML", "End the name in .html", file=path)
    require_writable(path)
    title = escape(
        project.title or (words_for(stage, Audience()).placeholders["title"] if stage else project.event.name)
    )
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1>",
        f"<p>{escape(method_words(stage.solution))}</p>" if stage else "",
        f"<h2>Checks: {verdict(checks)}</h2>",
        _checks_table([check for check in checks if check.status != "pass"]),
        "<details><summary>Those that pass</summary>",
        f"{_checks_table([c for c in checks if c.status == 'pass'])}</details>",
    ]
    if stage:
        for section, rows in summary_rows(stage.solution).items():
            cells = (
                f"<tr><th>{escape(name)}</th><td>{escape(', '.join(text.splitlines()))}</td></tr>"
                for name, text in rows.items()
            )
            parts.append(f"<h2>{escape(section)}</h2><table>{''.join(cells)}</table>")
        parts += ["<h2>Figures</h2>", *_figures(stage, project.film.look if project.film else Look())]
    write_whole(path, "\n".join([*parts, reading, "</html>\n"]).encode(errors="replace"))


def write_figure(name: str, stage: Stage, look: Look, path: Path) -> None:
    kind = path.suffix.lower().lstrip(".")
    if kind not in FORMATS:
        raise InputError("Figures are written as PNG, SVG or PDF", "End the name in .png, .svg or .pdf", file=path)
    write_whole(path, figure_bytes(name, stage, look, kind))


def write_figures(stage: Stage, look: Look, folder: Path) -> None:
    for name in figures_of(stage.veiled(look.audience.stations)):
        for kind in FORMATS:
            write_figure(name, stage, look, folder / f"{name}.{kind}")
