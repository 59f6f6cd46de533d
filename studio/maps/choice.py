"""The maps that a user has chosen in place of the bundled ones."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from studio.record import Record

Kind = Literal["imagery", "night_lights", "terrain"]
KINDS: tuple[Kind, ...] = get_args(Kind)
LONGEST_ADDRESS = 2000
Address = Annotated[str, Field(min_length=1, max_length=LONGEST_ADDRESS)]
"""A tile template with {z}, {x} and {y}, as a URL or a path; or the path of a GeoTIFF."""
Credit = Annotated[str, Field(min_length=1, max_length=300)]


class Maps(Record):
    """Naming a map gives no leave to fetch it: drawing reads only the cache and local files."""

    imagery: Address | None = None
    night_lights: Address | None = None
    terrain: Address | None = None
    imagery_credit: Credit | None = None
    """The credit that the user gave for a map of their own, as are the next two."""
    night_lights_credit: Credit | None = None
    terrain_credit: Credit | None = None
    revision: str = Field(default="", max_length=40)
    """It changes when tiles are fetched, so that nothing that was worked out without them is used again."""

    @property
    def chosen(self) -> dict[Kind, str]:
        """The address of each map that is not the bundled one."""
        return {kind: address for kind in KINDS if (address := getattr(self, kind))}
