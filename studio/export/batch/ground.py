"""The maps of a batch's events. They are fetched here, since workers never fetch."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from studio.export.batch.event import Order, make_event
from studio.export.workers import Task
from studio.fetching.fetcher import Fetcher
from studio.fetching.plan import for_another_machine, needs_for
from studio.maps.shortfalls import Shortfall, shortfalls, summed_up
from studio.scene.cut import cut_scene
from studio.scene.project import Project
from studio.scene.scene import Scene


@dataclass
class Ground:
    fetcher: Fetcher
    is_named: bool
    """Whether the options name any map."""
    is_sent: bool
    """Whether the workers are on other machines."""
    _short: dict[str, list[Shortfall]] = field(default_factory=dict)

    def concerns(self, project: Project) -> bool:
        return self.is_named or bool(project.event.maps.chosen)

    def task(self, name: str, project: Project, prepare: Callable[[Project], Project] | None, order: Order) -> Task:
        def scenes_of(project: Project) -> list[Scene]:
            return [cut_scene(project, order.size)[0]] if order.pictures else []

        project = self.fetcher.fetch_for(project, scenes_of, prepare or (lambda same: same))
        scenes = scenes_of(project)
        if found := shortfalls(project.event.maps, needs_for(project.event, scenes)):
            self._short[name] = found
        event, parcel = for_another_machine(project.event, scenes) if self.is_sent else (project.event, None)
        return partial(make_event, project.but(event=event), None, order, parcel)

    def lacks_tiles(self, name: str) -> bool:
        """Whether another run might draw the event better."""
        return any(shortfall.is_unfetched for shortfall in self._short.get(name, ()))

    def warnings(self) -> list[str]:
        """One warning for the whole batch."""
        name = min(self._short, key=lambda name: (not self.lacks_tiles(name), name), default="")
        others = f" and {len(self._short) - 1} more" if len(self._short) > 1 else ""
        return [f"{name}{others}: {text}" for text in summed_up(self._short.get(name, ()))]
