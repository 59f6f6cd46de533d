"""`doctor` gives this system's remedy for drawing, even where the lack of a driver kills VTK."""

import os
import platform
from functools import partial

import pytest

from studio.cli import doctor


@pytest.mark.parametrize(("system", "remedy"), [("Windows", "osmesa.dll"), ("Linux", "libegl1"), ("Darwin", "desktop")])
def test_a_crash_in_opengl_is_reported_with_a_remedy(cli, monkeypatch, system, remedy):
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(doctor, "_driver", partial(os._exit, 139))
    status, out, errors = cli("doctor")
    assert status == 2 and remedy in out and "ffmpeg" in out and "without the graphics" in errors
