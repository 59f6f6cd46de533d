"""Where the bundled imagery, catalogues and fonts are."""

from pathlib import Path

import numpy as np

_ROOT = Path(__file__).resolve().parents[1]
IN_CHECKOUT = (_ROOT / "assets" / "earth_textures").is_dir() and (_ROOT / "pyproject.toml").is_file()
EXPORTS = _ROOT / "exports" if IN_CHECKOUT else Path()
"""The default output folder."""


def asset_path(name: str) -> Path:
    return _ROOT / ("assets" if IN_CHECKOUT else "studio_assets") / name


def asset_arrays(name: str) -> dict[str, np.ndarray]:
    with np.load(asset_path(name), allow_pickle=False) as archive:
        return dict(archive)
