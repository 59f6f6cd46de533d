"""The options of `detect`, `calibrate` and `measure`."""

import math
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from collections.abc import Callable
from functools import partial
from pathlib import Path

from studio.cli.rates import frame_rate

_MARKS = (
    ("sun", "X,Y", "the pixel of the Sun’s centre"),
    ("moon", "X,Y", "the pixel of the Moon’s centre"),
    ("planet", "NAME=X,Y", "Mercury, Venus, Mars, Jupiter or Saturn"),
    ("landmark", "LAT,LON[,HEIGHT]=X,Y", "a thing on the map; its height is in metres above sea level"),
    ("direction", "AZ[,ALT]=X,Y", "a thing whose direction you know, in degrees from true north"),
    ("horizon", "X,Y", "a point on a level horizon"),
    ("upright", "X1,Y1,X2,Y2", "the two ends of a vertical edge"),
)


def numbers(text: str, count: int, kind: str, example: str) -> tuple[float, ...]:
    try:
        found = tuple(float(part) for part in text.split(","))
    except ValueError:
        found = ()
    if len(found) != count or not all(map(math.isfinite, found)):
        raise ArgumentTypeError(f"{text!r} is not {kind}; write it as {example}")
    return found


def _star(text: str) -> tuple[str | float, ...]:
    name, _, place = text.rpartition("=")
    return name, *numbers(place if name else text + ",,", 2, "a star and its pixel", "Vega=412.5,230")


def _add_footage(command: ArgumentParser) -> None:
    command.add_argument("footage", type=Path, metavar="FOOTAGE", help="a video, FF file, picture, or folder of frames")
    command.add_argument("--mask", type=Path, metavar="FILE", help="a picture that is black over clocks and obstacles")
    command.add_argument("--fps", type=frame_rate, metavar="N", help="for a folder of frames, or to overrule a video’s")
    command.add_argument("--readout", type=float, metavar="S", help="a rolling shutter’s time from top row to bottom")
    command.add_argument(
        "--steady", action=BooleanOptionalAction, help="steady a moving camera’s frames, or not (default: if it moves)"
    )


def _add_marks(command: ArgumentParser) -> None:
    marks = command.add_argument_group(
        "footage without stars",
        "Each mark can be repeated, and may end in @FRAME. A landmark or a direction may begin with NAME: and have "
        "+-ERROR before its =, in metres or in degrees.",
    )
    for name, form, text in _MARKS:
        kind = partial(lambda name, text: (name, text), name)
        marks.add_argument(f"--{name}", dest="marks", type=kind, action="append", default=[], metavar=form, help=text)
    marks.add_argument("--place-error", type=float, metavar="M", help="how far off the place may be (default: 15)")
    marks.add_argument("--night-photo", type=Path, metavar="FILE", help="a starry photograph from the same spot")
    marks.add_argument("--night-time", metavar="UTC", help="of that photograph, if its file does not give it")


def _add_setting(command: ArgumentParser) -> None:
    _add_footage(command)
    command.add_argument("--lat", metavar="D", help="degrees, north positive")
    command.add_argument("--lon", metavar="D", help="degrees, east positive")
    command.add_argument("--elevation", metavar="M", help="metres above sea level")
    command.add_argument("--time", metavar="UTC", help="of the first frame, if the file does not give it")
    command.add_argument("--exposure", type=float, metavar="S", help="of a photograph that does not record it")
    command.add_argument("--method", choices=("best", "paper"), help="paper: ORB’s stars and a polynomial plate")
    hints = command.add_argument_group("help with the stars, which is seldom needed")
    hints.add_argument("--plate", type=Path, metavar="FILE", help="this camera’s or this lens’s, from another night")
    hints.add_argument("--fov", type=float, metavar="DEG", help="roughly how wide the picture is")
    hints.add_argument(
        "--facing",
        type=lambda text: numbers(text, 2, "a direction", "180,40"),
        metavar="AZ,ALT",
        help="roughly where its middle points",
    )
    hints.add_argument(
        "--star", type=_star, action="append", default=[], metavar="NAME=X,Y", help="a star that you know; repeatable"
    )
    _add_marks(command)


def add_footage_commands(add: Callable[[str, str], ArgumentParser]) -> None:
    detect = add("detect", "find the meteors in a recording, in pixels")
    _add_footage(detect)
    detect.add_argument("--json", action="store_true", help="print one JSON document")
    detect.add_argument("--picture", type=Path, metavar="FILE.png", help="also draw every candidate on the footage")

    calibrate = add("calibrate", "fit a recording’s plate to its stars, or to marks")
    _add_setting(calibrate)
    calibrate.add_argument("--json", action="store_true", help="print one JSON document")
    calibrate.add_argument("-o", "--output", type=Path, metavar="PLATE.json", help="also save the plate")

    measure = add("measure", "turn a recording into a camera file")
    _add_setting(measure)
    measure.add_argument("-o", "--output", type=Path, metavar="STATION.ecsv", help="the GFE file to write")
    measure.add_argument("--id", metavar="NAME", help="the station’s name (default: the camera’s, or the file’s)")
    which = measure.add_mutually_exclusive_group()
    which.add_argument("--track", type=int, metavar="N", help="as `detect` numbers them (default: the best)")
    which.add_argument("--take", type=str.upper, metavar="LETTER", help="a candidate that `detect` set aside")
    measure.add_argument("--duration", type=float, metavar="S", help="of a photograph’s meteor, for its magnitudes")
    detect.set_defaults(module="detect_command")
    for command in (calibrate, measure):
        command.set_defaults(module="footage_commands")
