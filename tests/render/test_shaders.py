"""What GLSL leaves undefined may draw well here, and wrongly under another driver."""

import re
import signal
from pathlib import Path

import pytest

import studio

SHADERS = Path(studio.__file__).parent / "render" / "opengl" / "shaders"


def test_every_smoothstep_has_its_lower_edge_first():
    source = "".join(re.sub("//.*", "", path.read_text()) for path in SHADERS.iterdir())
    edges = re.findall(r"smoothstep\s*\(([^,]+),([^,]+),", source)
    assert edges and [(low, high) for low, high in edges if float(low) >= float(high)] == []


def test_an_interrupt_while_vtk_draws_comes_as_an_exception(renderer, winchcombe_scene):
    drawer, state = renderer.canvas._plotter.renderer, winchcombe_scene.state_at(30)
    observer = drawer.AddObserver("StartEvent", lambda *_: signal.raise_signal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            renderer.draw(state, (160, 90))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        drawer.RemoveObserver(observer)
        signal.signal(signal.SIGINT, before)
