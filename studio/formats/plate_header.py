"""A sighting's plate, its matched stars and its camera's motion, as entries in the header of a GFE file.

Each entry is plain text, with numbers parted by spaces, so that neither a spreadsheet nor a reader that splits the
header at commas and colons trips on it.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from studio.reduction.camera_motion import Motion
from studio.reduction.sightings import FootageLink, SeenStar

_LISTS = ("xi", "eta", "radial")
_FOR_EACH_FRAME = ("homographies", "error_px")
_MOST_FRAMES, _LONGEST_CLIP_FRAMES = 1000, 200_000
"""A header holds the motion of the first number of frames, about the meteor, of a clip of up to the second."""


def shift_column(index: int) -> str:
    """The title of the column for one of a point's `plate_shifts_arcmin`."""
    return f"plate_shift_{index // 2 + 1}_{('right', 'up')[index % 2]}"


def _spaced(numbers: Iterable[float]) -> str:
    return " ".join(map(repr, numbers))


def _motion_entries(motion: Motion, meteor_share: float) -> dict[str, Any]:
    count = len(motion.error_px)
    first = int(np.clip(meteor_share * count - _MOST_FRAMES / 3, 0, max(count - _MOST_FRAMES, 0)))
    rows = np.c_[motion.homographies, motion.error_px][first : first + _MOST_FRAMES]
    whole = {name: np.ravel(value).tolist() for name, value in motion if name not in _FOR_EACH_FRAME}
    return {
        **{f"motion_{name}": _spaced(values) for name, values in whole.items()},
        "motion_span": _spaced((first, count)),
        "motion_frames": " ".join(f"{value:.7g}" for value in rows.ravel()),
    }


def _motion(meta: Mapping[str, str]) -> Motion | None:
    """Frames that the header leaves out are placed as the nearest that it holds."""
    if "motion_frames" not in meta:
        return None
    (first, count), rows = map(int, meta["motion_span"].split()), np.array(meta["motion_frames"].split(), float)
    if count > _LONGEST_CLIP_FRAMES:
        raise ValueError("the clip is too long")
    rows = np.pad(rows.reshape(-1, 10), ((first, count - first - len(rows) // 10), (0, 0)), mode="edge")
    words = {name: meta[f"motion_{name}"].split() for name in Motion.model_fields if meta.get(f"motion_{name}")}
    whole = {name: values[0] if len(values) == 1 else values for name, values in words.items()}
    listed = {"homographies": rows[:, :9], "error_px": rows[:, 9], "stuck": np.reshape(words.get("stuck", ()), (-1, 4))}
    return Motion.model_validate(whole | {name: values.tolist() for name, values in listed.items()})


def entries_of(link: FootageLink, length_s: float) -> dict[str, Any]:
    """`length_s` is the recording's. A link without a plate has no entries."""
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
        **(_motion_entries(link.motion, link.first_point_s / max(length_s, 1e-3)) if link.motion else {}),
    }


def with_entries(link: FootageLink, meta: Mapping[str, str]) -> FootageLink:
    """The link with the header's plate, stars and motion. It is left as it was if they are absent or damaged."""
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
            motion=_motion(meta),
        )
    except (KeyError, ValueError):
        return link
