"""The things in a frame that ask for a label, most important first."""

from dataclasses import replace
from functools import cache

from studio.astro.vectors import norm
from studio.render.artwork import artwork
from studio.render.type.label_request import Labeller, LabelRequest
from studio.scene.camera import Space
from studio.scene.film import Layer
from studio.scene.marks.geometry import position_ecef_km
from studio.scene.marks.showing import timing_of
from studio.scene.state import State

_SAME_TOWN_KM = 10


@cache
def _labellers(space: Space) -> list[tuple[tuple[Layer, ...], Labeller]]:
    found = [(layers, labeller) for layers, labeller in artwork(Labeller) if space in labeller.order]
    return sorted(found, key=lambda pair: pair[1].order[space])


def _is_pinned(name: LabelRequest, state: State) -> bool:
    """Whether a pin in this shot already names a town, which then needs no label of its own."""
    return name.key.startswith("town:") and any(
        mark.kind == "pin"
        and mark.text.strip().casefold() == name.text.casefold()
        and state.look.layer("marks").visible
        and timing_of(mark, state.shot)
        and norm(position_ecef_km(mark.at, state.stage) - name.position) < _SAME_TOWN_KM
        for mark in state.look.marks
    )


def names_in(state: State, scale: float, every: bool) -> list[LabelRequest]:
    """The labels that a frame asks for. `scale` is the frame's unit of type.

    With `every`, each moment of a shot gives the same names in the same order.
    """
    names = []
    for layers, labeller in _labellers(state.camera.space):
        if labeller.always or any(layer in state.cued and (every or state.opacity[layer]) for layer in layers):
            names += labeller.find(state, scale)
    if state.look.marks:
        names = [name for name in names if not _is_pinned(name, state)]
    if covered := state.opacity["recording"]:  # the scene's own labels go under the footage with it
        own = ("path:height", "star:", "footage:")
        names = [n if n.key.startswith(own) else replace(n, opacity=n.opacity * (1 - covered)) for n in names]
    return names
