"""A sighting's plate and matched stars, as entries in the header of a GFE file.

Each entry is plain text, with numbers parted by spaces, so that neither a spreadsheet nor a reader that splits the
header at commas and colons trips on it.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from studio.reduction.sightings import FootageLink, SeenStar

_LISTS = ("xi", "eta", "radial")


def _spaced(numbers: Iterable[float]) -> str:
    return " ".join(map(repr, numbers))


def entries_of(link: FootageLink) -> dict[str, Any]:
    """A link without a plate has none."""
    if (plate := link.plate) is None:
        return {}
    return {
        "footage_frames": link.frames or 0,
        "footage_fingerprint": link.fingerprint,
        "footage_built_up": link.is_built_up,
        "plate_model": plate.model,
        "plate_axes": _spaced(part for axis in plate.axes for part in axis),
        "plate_kappa": plate.kappa,
        **{f"plate_{name}": _spaced(getattr(plate, name)) for name in _LISTS},
        "plate_stars": _spaced(value for star in link.stars for value in dict(star).values()),
    }


def with_entries(link: FootageLink, meta: Mapping[str, str]) -> FootageLink:
    """The link with the header's plate and stars. It is left as it was if they are absent or damaged."""
    names = list(SeenStar.model_fields)
    try:
        plate = {name: meta[f"plate_{name}"].split() for name in _LISTS}
        axes = np.reshape(meta["plate_axes"].split(), (3, 3)).tolist()
        stars = np.reshape(meta["plate_stars"].split(), (-1, len(names))).tolist()
        return link.but(
            frames=int(meta["footage_frames"]) or None,
            fingerprint=meta["footage_fingerprint"],
            is_built_up=meta["footage_built_up"],
            plate={
                **plate,
                "model": meta["plate_model"],
                "size": link.size,
                "axes": axes,
                "kappa": meta["plate_kappa"],
            },
            stars=[dict(zip(names, star, strict=True)) for star in stars],
        )
    except (KeyError, ValueError):
        return link
