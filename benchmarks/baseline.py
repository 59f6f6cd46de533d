"""The rendering baseline in the shared folder beside the checkout."""

import subprocess
import sys
from pathlib import Path

from studio.assets import asset_path

SHARED = Path(__file__).resolve().parents[2] / "shared"
WINCHCOMBE = SHARED / "data" / "winchcombe"


def baseline_fps(frames: int = 45) -> float:
    script = SHARED / "bench" / "stock_pyvista.py"
    if not script.is_file():
        sys.exit(f"The benchmarks need {script}")
    command = [sys.executable, str(script), str(asset_path("earth_textures/land.jpg")), str(frames)]
    return float(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()[-1])
