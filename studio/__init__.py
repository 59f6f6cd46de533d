"""Fireball Studio: from a fireball's camera files to its path, its orbit and a finished film.

The names in `__all__` are the public interface. Everything in the subpackages may change.
"""

from typing import TYPE_CHECKING, Any

# Importing a subpackage binds its name here, once. Doing it now frees the name for the function `render`.
import studio.render
from studio.errors import StudioError, StudioWarning

if TYPE_CHECKING:
    from studio.api import check, collect, configure, fetch, kit, load, measure, meshes, narrate, reduce, render, save
else:
    del studio.render, studio

__version__ = "0.1.0"
__all__ = [
    "StudioError",
    "StudioWarning",
    "check",
    "collect",
    "configure",
    "fetch",
    "kit",
    "load",
    "measure",
    "meshes",
    "narrate",
    "reduce",
    "render",
    "save",
]


def __getattr__(name: str) -> Any:
    """The engine loads on first use, so that `--help` does not wait for it."""
    if name not in __all__:
        raise AttributeError(f"module 'studio' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module("studio.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
