"""A batch's table and its index page. The page has no script, and asks for nothing outside its folder."""

from functools import reduce
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from studio.astro.time import iso_utc
from studio.export.batch.event import FILM, SOLUTION, STILL
from studio.export.batch.running import Outcome
from studio.export.documents.markup import PAGE_POLICY, PAGE_STYLE, sheet_bytes
from studio.formats.whole_file import write_whole

TABLE, PAGE = "events.csv", "index.html"
NO_BREAK = "\u00a0"
_COLUMNS = {
    **{
        f"{end}_{key}": f"trajectory.{end}.{key}"
        for end in ("begin", "end")
        for key in ("lat_deg", "lon_deg", "height_km")
    },
    **{key: f"trajectory.{key}" for key in ("entry_speed_km_s", "entry_speed_km_s_sigma", "azimuth_deg", "slope_deg")},
    **{key: f"trajectory.{key}" for key in ("duration_s", "convergence_deg")},
    **{
        f"geocentric_{key}{error}": f"radiant.geocentric.{key}{error}"
        for key in ("ra_deg", "dec_deg", "speed_km_s")
        for error in ("", "_sigma")
    },
    **{key: f"orbit.{key}" for key in ("a_au", "e", "q_au", "i_deg", "peri_deg", "node_deg")},
    **{key: f"flight.{key}" for key in ("peak_absolute_magnitude", "fate")},
    "shower": "shower.code",
}
_STYLE = """
.events { display: grid; gap: 1.8rem 1.4rem; grid-template-columns: repeat(auto-fill, minmax(min(330px, 100%), 1fr)) }
h3 { margin: .5rem 0 0; font-size: 1.05rem; font-variant-numeric: tabular-nums }
article p { margin: 0; font-size: .85rem }
.fail { color: #ff7a6b } .warn { color: #ffd28a } summary { cursor: pointer } details { font-size: .85rem }
li { font-size: .85rem; color: #a7b1c2 } ul { padding-left: 1.1rem; margin: .3rem 0 }
"""


def _at(solution: dict[str, Any] | None, path: str) -> Any:
    return reduce(lambda part, key: part.get(key) if isinstance(part, dict) else None, path.split("."), solution)


def _time(outcome: Outcome) -> str:
    entry = outcome.entry
    given = entry.stamp if entry.is_date_only or not entry.time_utc else iso_utc(entry.time_utc)
    return _at(outcome.solution, "event.time_utc") or given


def _doubts(outcome: Outcome) -> list[dict[str, Any]]:
    return [check for check in _at(outcome.solution, "checks") or () if check["status"] != "pass"]


def status(outcome: Outcome) -> str:
    """The status of an event's worst check, or 'none' if there is no solution."""
    found = {check["status"] for check in _doubts(outcome)}
    return "none" if outcome.solution is None else "fail" if "fail" in found else "warn" if found else "pass"


def _stations(outcome: Outcome) -> list[str]:
    used = [station["id"] for station in _at(outcome.solution, "stations") or () if station["used"]]
    return used or list(outcome.entry.stations)


def _problem(outcome: Outcome) -> str:
    if (failure := outcome.failure) is None:
        return ""
    return f"{Path(failure.file).name}: {failure.cause}." if failure.file and outcome.name else f"{failure.cause}."


def _row(outcome: Outcome) -> list[object]:
    values = [_at(outcome.solution, path) for path in _COLUMNS.values()]
    return [
        *(_time(outcome), outcome.name if outcome.solution else "", status(outcome), outcome.place),
        *(float(f"{value:.7g}") if isinstance(value, float) else value for value in values),
        *(" ".join(_stations(outcome)), " ".join(_at(outcome.solution, "assumed") or ()), _problem(outcome)),
        outcome.entry.reports or None,
    ]


def _card(outcome: Outcome) -> str:
    solution, folder = outcome.solution, quote(outcome.name)
    path, assumed, count = _at(solution, "trajectory"), _at(solution, "assumed") or (), len(_stations(outcome))
    magnitude = _at(solution, "flight.peak_absolute_magnitude")
    reports = outcome.entry.reports
    facts = [
        "speed not known" if path.get("entry_speed_km_s") is None else f"{path['entry_speed_km_s']:.1f} km/s",
        "rough path"
        if "heights" in assumed
        else "ends assumed"
        if {"begin", "end"} & {*assumed}
        else "{begin[height_km]:.0f} to {end[height_km]:.0f} km".format(**path),
        "" if magnitude is None else f"magnitude {magnitude:+.1f}",
        f"{count} camera{'s' * (count > 1)}" if count else "",
        f"{reports:,} eyewitness{'es' * (reports > 1)}" if reports else "",
        _at(solution, "shower.name"),
    ]
    unbroken = " · ".join(fact.replace(" ", NO_BREAK) for fact in facts if fact)
    words = {STILL: "Still", FILM: "Film", SOLUTION: "Solution"}
    links = (f'<a href="{folder}/{quote(name)}">{words.get(name, "Project")}</a>' for name in outcome.files)
    picture = f'<img loading="lazy" src="{folder}/{STILL}" alt="The path. {escape(outcome.place)}">'
    doubts, kind = _doubts(outcome), status(outcome)
    listed = "".join(f"<li>{escape(check['message'])}</li>" for check in doubts)
    verdict = "A check fails" if kind == "fail" else f"{len(doubts)} warning{'s' * (len(doubts) > 1)}"
    return "".join(
        [
            f'<article><a href="{folder}/{STILL}">{picture}</a>' if STILL in outcome.files else "<article>",
            f"<h3>{escape(_time(outcome)[:19].replace('T', ' ') or outcome.name)}</h3><p>{escape(outcome.place)}</p>",
            f'<p class="soft">{escape(unbroken)}</p><p>{" · ".join(links)}</p>',
            f'<details><summary class="{kind}">{verdict}</summary><ul>{listed}</ul></details>' if doubts else "",
            *(f'<p class="fail">{escape(text)}</p>' for text in (_problem(outcome), *outcome.told) if text),
            "</article>",
        ]
    )


def _list(heading: str, items: list[str]) -> str:
    return f"<h2>{heading}</h2><ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>" if items else ""


def tally(outcomes: list[Outcome]) -> str:
    kinds = [status(outcome) for outcome in outcomes]
    words = {"pass": "sound", "warn": "with warnings", "fail": "with a failed check", "none": "without a solution"}
    parts = ", ".join(f"{kinds.count(kind):,} {text}" for kind, text in words.items() if kind in kinds)
    return f"{len(outcomes):,} event{'s' * (len(outcomes) != 1)}: {parts}."


def write_index(name: str, outcomes: list[Outcome], notes: list[str], root: Path) -> None:
    header = ["time_utc", "folder", "status", "place", *_COLUMNS, "stations", "assumed", "problem", "reports"]
    unsolved = [f"{_time(o)[:19].replace('T', ' ')} {_problem(o)}" for o in outcomes if o.solution is None]
    page = [
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
        f'<meta http-equiv="Content-Security-Policy" content="{PAGE_POLICY}">',
        f'<title>{escape(name)}</title><style>{PAGE_STYLE}{_STYLE}</style><div class="kicker">Fireball Studio</div>',
        f'<h1>{escape(name)}</h1><p class="soft">{tally(outcomes)} Times are UTC. <a href="{TABLE}">The table</a></p>',
        '<div class="events">',
        *(_card(outcome) for outcome in outcomes if outcome.solution),
        "</div>",
        _list("Without a solution", unsolved),
        _list("About the input", notes),
        "</html>\n",
    ]
    for file, data in (
        (TABLE, sheet_bytes([header, *map(_row, outcomes)])),
        (PAGE, "\n".join(page).encode(errors="replace")),
    ):
        if not (root / file).is_file() or (root / file).read_bytes() != data:
            write_whole(root / file, data)
