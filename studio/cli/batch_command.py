"""The `batch` command."""

import sys
from argparse import Namespace
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path

from studio.assets import EXPORTS
from studio.cli.options import how_to_read, is_given, map_options, project_options, tell_account
from studio.cli.progress import note, progress_bars, warning
from studio.errors import InputError, OutputError
from studio.export import workers
from studio.export.batch.event import FILM, STILL, Order
from studio.export.batch.ground import Ground
from studio.export.batch.index import PAGE, tally, write_index
from studio.export.batch.running import Outcome, Treatment, folders_made, run_batch
from studio.fetching.fetcher import Fetcher
from studio.formats import opening
from studio.formats.account import account_of
from studio.formats.collection import gather
from studio.formats.json_text import indented
from studio.formats.media.stamp import stamps
from studio.formats.text import read_bytes
from studio.formats.whole_file import require_writable
from studio.maps.address import is_template
from studio.maps.digests import file_digest
from studio.options import apply_options, with_physics
from studio.reduction.sightings import Event
from studio.scene.branding import required_branding
from studio.scene.cut import checked_size
from studio.scene.linking import links_in
from studio.scene.project import Project

_NOT_OF_THE_PROJECT = (
    "event",
    "output",
    "json",
    "films",
    "no_stills",
    "size",
    "fps",
    "jobs",
    "scheduler",
    "exclude",
    "fetch",
)


def _treatment(options: Namespace) -> Treatment:
    """What is done to each event. A bad option is refused now, rather than once for each event."""
    asked = replace(project_options(options), exclude=())  # stations are left out before the events are formed
    with_physics(Event(name="", sightings=()), asked.physics)
    models = tuple(opening.load_template(path) for path in (options.template, options.style) if path)
    if options.style:
        required_branding(models[-1])
    given = {name: value for name, value in sorted(vars(options).items()) if name not in _NOT_OF_THE_PROJECT}
    files = [read_bytes(path) for path in (options.template, options.style, options.winds, *options.compare) if path]
    geotiffs = [file_digest(Path(at)) for at in asked.maps.typed().values() if at and not is_template(at)]
    linked = stamps(links_in(models))
    recipe = ascii([*((name, value) for name, value in given.items() if is_given(value)), files, *geotiffs, *linked])
    return Treatment(partial(apply_options, options=asked), recipe)


def _warn(outcomes: list[Outcome], more: list[str]) -> None:
    """A table's hundreds of rows that lack the same thing get one line."""
    causes = Counter(outcome.failure.cause for outcome in outcomes if outcome.failure and not outcome.name)
    lines = [f"{count} events: {cause}." for cause, count in causes.items() if count > 1]
    for outcome in outcomes:
        if outcome.failure and (outcome.name or causes[outcome.failure.cause] == 1):
            lines.append(f"{outcome.name}: {outcome.failure}".removeprefix(": "))
        lines += [f"{outcome.name}: {told}" for told in outcome.told]
    for line in (*lines, *more):
        warning(line)


def batch(options: Namespace) -> None:
    stem = Project(event=Event(name=options.event[0].resolve().stem, sightings=())).file_stem
    root: Path = options.output or EXPORTS / f"{stem}-events"
    pictures = (*[STILL] * (not options.no_stills), *[FILM] * options.films)
    order, treatment = Order(pictures, options.size and checked_size(options.size), options.fps), _treatment(options)
    require_writable(root / PAGE)
    with workers.cluster(options.scheduler, note) if options.scheduler else workers.local(options.jobs) as pool:
        collection = gather(options.event, leaving_out=root, **how_to_read(options))
        if options.no_reports:
            collection.leave_out_reports()
        if unknown := {*options.exclude} - {track.sighting.id for track in collection.tracks}:
            raise InputError(f"There is no station called {min(unknown)!r}", "Check its name")
        collection.excluded = [track for track in collection.tracks if track.sighting.id in options.exclude]
        collection.tracks = [track for track in collection.tracks if track.sighting.id not in options.exclude]
        if alone := collection.grouped[1]:
            collection.remarks.append(f"{len(alone)} of the {len(collection.tracks)} detections match no other site’s.")
        account = account_of(
            collection, [e.content.event for e in collection.entries if isinstance(e.content, Project)]
        )
        tell_account(options, account, collection.notes())
        collection.remarks += [*account.warnings, *account.summary()]
        maps = map_options(options)
        with progress_bars() as progress, Fetcher(maps.allows, partial(progress, "tiles")) as fetcher:
            ground = Ground(fetcher, maps.names_any, is_sent=bool(options.scheduler))
            treatment = replace(treatment, ground=ground)
            outcomes = run_batch(collection.entries, root, treatment, order, pool, partial(progress, "events"))
    if not outcomes:
        remedy = "Add the same night’s files from another site"
        raise InputError("No meteor was seen from two sites", remedy, file=options.event[0])
    if stale := sorted(folders_made(root) - {outcome.name for outcome in outcomes}):
        collection.remarks.append(f"These folders are from before, and of no event in this input: {', '.join(stale)}.")
        note(collection.remarks[-1])
    write_index(options.event[0].name or collection.name, outcomes, collection.notes(None), root)
    _warn(outcomes, ground.warnings())
    solutions, kept = (
        [o.solution for o in outcomes if o.solution],
        sum(bool(o.solution and not o.is_new) for o in outcomes),
    )
    print(tally(outcomes) + (f" {kept} were already made." if kept else ""), file=sys.stderr)
    if not solutions:
        raise OutputError("No event has a solution", f"{root / PAGE} gives the reasons", file=options.event[0])
    print(indented(solutions, 2, in_ascii=True) if options.json else root / PAGE)
