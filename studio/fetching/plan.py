"""What a piece of work asks of the chosen maps, and what it then gets. Nothing here fetches."""

from collections.abc import Iterable
from functools import lru_cache

from studio.maps.choice import Kind, Maps
from studio.maps.digests import digest
from studio.maps.shortfalls import FETCH_REMEDY, shortfalls, summed_up
from studio.maps.source import Need
from studio.maps.sources import Parcel, packed, source_for
from studio.reduction.landing import Terrain
from studio.reduction.sightings import Event
from studio.render.earth.needs import needs_of
from studio.scene.film import Film
from studio.scene.scene import Scene
from studio.scene.stage import Stage
from studio.scene.staging import stage_for

Needs = dict[Kind, set[Need]]


def needs_of_stage(event: Event) -> Needs:
    """The terrain under the path, and that on which stones land. No map moves the path, so this is known first."""
    if not event.maps.terrain:
        return {}
    stage = stage_for(event)
    of_fall = Terrain.about(event.maps, stage.path.position_ecef_km[-1]).needs if event.dark_flight else ()
    return {"terrain": {*stage.terrain_needs, *of_fall}}


@lru_cache(maxsize=32)
def _needs_of_film(stage: Stage, film: Film, aspect: float) -> Needs:
    """Finding them means following the camera through the film, and one export asks several times."""
    return needs_of(Scene(stage, film, aspect))


def needs_for(event: Event, scenes: Iterable[Scene]) -> Needs:
    """All that solving an event and drawing some of its scenes will sample of the chosen maps."""
    if not event.maps.chosen:
        return {}
    every = [needs_of_stage(event), *(_needs_of_film(s.stage, s.film, s.subjects.aspect) for s in scenes)]
    needs = {kind: {need for each in every for need in each.get(kind, ())} for kind in event.maps.chosen}
    return {kind: discs for kind, discs in needs.items() if discs}


def _marked(maps: Maps, needs: Needs) -> Maps:
    marks = [source.mark(sorted(needs[kind])) for kind in needs if (source := source_for(maps, kind))]
    return maps.but(revision=digest(marks) if marks else "")


def as_drawn(event: Event, scenes: Iterable[Scene]) -> Event:
    """The event with a revision that depends only on what its maps hold, for a key that outlasts this run."""
    return event.but(maps=_marked(event.maps, needs_for(event, scenes)))


def for_another_machine(event: Event, scenes: Iterable[Scene]) -> tuple[Event, Parcel]:
    """The event as a worker is to be given it, and all that the worker will read of its maps."""
    needs = needs_for(event, scenes)
    maps = _marked(event.maps, needs)
    return event.but(maps=maps), packed(maps, needs)


def ground_warnings(event: Event, scenes: Iterable[Scene], remedy: str = FETCH_REMEDY) -> list[str]:
    """At most one warning, of all that the chosen maps lack. `remedy` says how to allow fetching."""
    return summed_up(shortfalls(event.maps, needs_for(event, scenes)), remedy)
