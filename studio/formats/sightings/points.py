"""From rows to a sighting. It is done in `formats.sighting_rows`, since readers of solutions need it too."""

from studio.formats.sighting_rows import sighting_of, site_of

__all__ = ["sighting_of", "site_of"]
