"""Gathers the painters and labellers from the modules that the table of layers names."""

from collections.abc import Iterator
from importlib import import_module
from typing import TypeVar

from studio.scene.film import Layer
from studio.scene.layer_table import LAYER_TABLE

Part = TypeVar("Part")


def artwork(kind: type[Part]) -> Iterator[tuple[tuple[Layer, ...], Part]]:
    """Each part of one kind in any module's `ARTWORK`, after the layers that its module draws."""
    for module in dict.fromkeys(listing.module for listing in LAYER_TABLE.values() if listing.module):
        layers = tuple(layer for layer, listing in LAYER_TABLE.items() if listing.module == module)
        for part in import_module(f"studio.render.{module}").ARTWORK:
            if isinstance(part, kind):
                yield layers, part
