"""The things in a frame that ask for a label, most important first."""

from dataclasses import replace
from functools import cache

from studio.render.artwork import artwork
from studio.render.type.label_request import Labeller, LabelRequest
from studio.scene.camera import Space
from studio.scene.film import Layer
from studio.scene.state import State


@cache
def _labellers(space: Space) -> list[tuple[tuple[Layer, ...], Labeller]]:
    found = [(layers, labeller) for layers, labeller in artwork(Labeller) if space in labeller.order]
    return sorted(found, key=lambda pair: pair[1].order[space])


def names_in(state: State, scale: float, every: bool) -> list[LabelRequest]:
    """The labels that a frame asks for. `scale` is the frame's unit of type.

    With `every`, each moment of a shot gives the same names in the same order.
    """
    names = []
    for layers, labeller in _labellers(state.camera.space):
        if labeller.always or any(layer in state.cued and (every or state.opacity[layer]) for layer in layers):
            names += labeller.find(state, scale)
    if covered := state.opacity["recording"]:  # the scene's own labels go under the footage with it
        own = ("path:height", "star:")
        names = [n if n.key.startswith(own) else replace(n, opacity=n.opacity * (1 - covered)) for n in names]
    return names
