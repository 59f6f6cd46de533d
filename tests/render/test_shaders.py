"""What GLSL leaves undefined may draw well here, and wrongly under another driver."""

import re
from pathlib import Path

import studio

SHADERS = Path(studio.__file__).parent / "render" / "opengl" / "shaders"


def test_every_smoothstep_has_its_lower_edge_first():
    source = "".join(re.sub("//.*", "", path.read_text()) for path in SHADERS.iterdir())
    edges = re.findall(r"smoothstep\s*\(([^,]+),([^,]+),", source)
    assert edges and [(low, high) for low, high in edges if float(low) >= float(high)] == []
