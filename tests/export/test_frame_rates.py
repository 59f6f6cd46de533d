"""NTSC's rates are ratios, which an editing program tells from their roundings."""

from fractions import Fraction

import av
import pytest

import studio
from studio.cli.parser import parse
from studio.export.film import writing as film


@pytest.mark.parametrize(
    ("name", "format", "fps", "rate"),
    [
        ("a.mp4", "h264", 29.97, "30000/1001"),
        ("a.mp4", "h264", 30000 / 1001, "30000/1001"),
        ("a.mp4", "h265", 59.94, "60000/1001"),
        ("a.mov", "prores", 23.976, "24000/1001"),
        ("a.mp4", "h264", 23.98, "24000/1001"),
        ("a.webm", "webm", 29.97, "30000/1001"),
        ("a.mp4", "h264", 29.9, "299/10"),
    ],
)
def test_the_file_holds_the_exact_rate_across_its_parts(winchcombe, tmp_path, monkeypatch, name, format, fps, rate):
    monkeypatch.setattr(film, "PART_FRAMES", 4)  # which leaves two frames over
    path = studio.render(winchcombe, tmp_path / name, size=(96, 64), fps=fps, format=format, end=10 / fps)
    with av.open(str(path)) as container:
        stream = container.streams.video[0]
        times = [frame.pts * stream.time_base for frame in container.decode(stream)]
        assert stream.average_rate == Fraction(rate)
    if format != "webm":  # which counts in milliseconds
        assert [time - times[0] for time in times] == [number / Fraction(rate) for number in range(10)]


@pytest.mark.parametrize(("text", "fps"), [("30000/1001", 30000 / 1001), (" 25 / 2", 12.5), ("29.97", 29.97)])
def test_the_option_takes_a_number_or_a_ratio(text, fps):
    assert parse(["detect", "a.mp4", "--fps", text]).fps == fps


@pytest.mark.parametrize("text", ["fast", "30/0", "30/", "/2", "1/2/3", ""])
def test_anything_else_is_refused_with_an_example(cli, text):
    status, _, errors = cli("detect", "a.mp4", "--fps", text)
    assert status == 2 and "30000/1001" in errors
