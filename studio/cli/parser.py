"""The commands and their options."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from studio import __version__
from studio.cli.footage_parser import add_footage_commands
from studio.cli.map_options import add_map_options
from studio.cli.rates import frame_rate
from studio.cli.reading_options import add_reading_options
from studio.scene.shot_table import EVENT_SHOTS

_NUMBER = r"\d*\.?\d+"
_SIGNED = ("--lat", "--lon", "--elevation", "--fix", "--place", "--pin", "--zone", "--landmark", "--direction")
_SHOTS = " or ".join(", ".join(EVENT_SHOTS).rsplit(", ", 1))


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(\d{1,6})\s*[xX×]\s*(\d{1,6})\s*", text)
    if not match:
        raise ArgumentTypeError(f"{text!r} is not a size; write it as 1920x1080")
    return int(match[1]), int(match[2])


def _percent(text: str) -> float:
    if not re.fullmatch(rf"{_NUMBER} ?%?", text.strip()) or not 0.01 <= (percent := float(text.strip(" %"))) <= 50:
        raise ArgumentTypeError(f"{text!r} is not a percentage from 0.01 to 50")
    return percent


def _stones(text: str) -> tuple[float, float]:
    if not (match := re.fullmatch(rf"({_NUMBER})(?: *, *({_NUMBER}))?", text.strip())):
        raise ArgumentTypeError(f"{text!r} is not a range of masses in kg; write it as 0.01,5")
    lightest, heaviest = sorted((float(match[1]), float(match[2] or match[1])))
    return lightest, heaviest


def _add_physics(command: ArgumentParser) -> None:
    group = command.add_argument_group("evidence and assumptions")
    group.add_argument(
        "--fix", action="append", default=[], metavar="LAT,LON,KM", help="a satellite's point on the path"
    )
    group.add_argument("--density", type=float, metavar="KG/M3", help="of the body (default: 2700)")
    group.add_argument("--shape", type=float, metavar="A", help="shape factor (default: 1.3)")
    group.add_argument("--drag", type=float, metavar="CD", help="drag coefficient (default: 1.3)")
    group.add_argument("--mu", type=float, help="0 without spin, up to 2/3 with even ablation (the default)")
    group.add_argument("--atmosphere", choices=("exponential", "msis"), help="for α and β (default: exponential)")
    group.add_argument("--energy", type=float, metavar="KT", help="impact energy, for a second diameter")
    group.add_argument("--efficiency", type=_percent, metavar="PERCENT", help="of its energy that became light")
    group.add_argument("--dark-flight", action="store_true", help="work out where stones would land")
    group.add_argument("--winds", type=Path, metavar="FILE", help="a wind profile; implies --dark-flight")
    group.add_argument(
        "--stones", type=_stones, metavar="KG,KG", help="the lightest and heaviest; implies --dark-flight"
    )
    group.add_argument("--ground", type=float, metavar="M", help="its height above sea level; implies --dark-flight")


def _aspect(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"([1-9]\d?):([1-9]\d?)", text.strip())):
        raise ArgumentTypeError(f"{text!r} is not a shape; write it as 16:9, 1:1 or 9:16")
    return int(match[1]), int(match[2])


def _add_film(command: ArgumentParser) -> None:
    group = command.add_argument_group("the film and its audience")
    group.add_argument("--shots", metavar="A,B,...", help=f"the film's shots, in order, from: {_SHOTS}")
    group.add_argument("--place", metavar="TOWN|LAT,LON", help="where the witness shot is seen from")
    group.add_argument("--camera", metavar="ID", help="whose footage the camera shot plays")
    group.add_argument("--inset", metavar="ID", help="play that station's footage in the flight shot")
    group.add_argument("--compare", type=Path, action="append", default=[], metavar="EVENT", help="draw its orbit too")
    group.add_argument("--language", choices=("en", "es", "ca", "fr", "de"))
    group.add_argument("--units", choices=("metric", "imperial"))
    group.add_argument("--clock", choices=("utc", "local"), help="default: utc, but local in a kit")
    group.add_argument("--stations", choices=("exact", "rounded", "hidden"), help="many stations are homes")
    group.add_argument("--theme", choices=("dark", "light"), help="light is for print")
    group.add_argument(
        "--fireball-colour", metavar="COLOUR", help="the colour of its light, such as orange or '#9cffc8'"
    )
    group.add_argument("--no-text", action="store_true", help="for broadcasters, who add their own")
    group.add_argument("--keep-flashes", action="store_true", help="do not soften flares that flash too often")


def _add_cut(command: ArgumentParser) -> None:
    command.add_argument("--cut", metavar="NAME", help="one of the project's cuts, or short: 15 s, upright, for phones")


def _add_narration(command: ArgumentParser) -> None:
    about = "speak the script with a synthetic voice: a folder, or a name on the model hub, which is then downloaded"
    command.add_argument("--narrate", nargs="?", const="", metavar="VOICE", help=about)


def _add_shape(command: ArgumentParser) -> None:
    command.add_argument("--aspect", type=_aspect, metavar="W:H", help="a shape, 1080 pixels on its short side")
    command.add_argument("--dome", action="store_true", help="a fulldome fisheye master (default size: 4096x4096)")


def _add_event(command: ArgumentParser, count: str = "+") -> None:
    command.add_argument(
        "event",
        nargs=count,
        type=Path,
        metavar="EVENT",
        help="a project, camera files, a published solution, eyewitness reports, or a folder or zip",
    )
    command.add_argument("--time", metavar="UTC", help="which event, among many; or when eyewitnesses saw it")
    command.add_argument("--speed", metavar="KM_S[±SIGMA]", help="on entry, for an event that rests on eyewitnesses")
    command.add_argument(
        "--fragment", type=int, metavar="N", help="solve that fragment of GFE files, not the main body"
    )
    command.add_argument(
        "--pin", action="append", default=[], metavar="PLACE[=LABEL]", help="mark a town or a LAT,LON; repeatable"
    )
    command.add_argument("--finds", type=Path, metavar="FILE", help="mark the meteorites that a table lists")
    _add_treatment(command)


def _add_treatment(command: ArgumentParser) -> None:
    command.add_argument("--method", choices=("joint", "paper"), help="the joint fit (default), or the paper's planes")
    command.add_argument("--exclude", action="append", default=[], metavar="ID", help="leave a station out; repeatable")
    command.add_argument("--no-reports", action="store_true", help="leave the eyewitnesses’ reports out")
    command.add_argument("--template", type=Path, metavar="NAME.fireball", help="use that project's film and branding")
    command.add_argument("--style", type=Path, metavar="NAME.fireball", help="use only that project's house style")
    command.add_argument("--title", metavar="TEXT", help="the film's title")
    add_reading_options(command)
    _add_film(command)
    add_map_options(command)
    _add_physics(command)


def _add_output(command: ArgumentParser, name: str, text: str) -> None:
    command.add_argument("-o", "--output", type=Path, metavar=name, help=text)


def _add_size(command: ArgumentParser, *, film: bool) -> None:
    command.add_argument("--size", type=_size, metavar="WxH", help="in pixels (default: 1920x1080)")
    if film:
        command.add_argument("--fps", type=frame_rate, default=30, metavar="N", help="frames a second (default: 30)")


def parse(arguments: list[str]) -> Namespace:
    parser = ArgumentParser(
        prog="fireball-studio",
        description="From a fireball's camera files to its path, its orbit and a finished film.",
        usage="%(prog)s [EVENT ...]\n       %(prog)s COMMAND ...",
        epilog="With no command, the editor opens. To see a film first: fireball-studio demo",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"Fireball Studio {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND", prog=parser.prog)

    def add(name: str, text: str) -> ArgumentParser:
        return commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.", allow_abbrev=False)

    demo = add("demo", "write the film, stills and project of a built-in, simulated event")
    demo.add_argument(
        "name", nargs="?", default="spmn160819", metavar="NAME", help="spmn160819 (default), spmn251019b or winchcombe"
    )
    _add_output(demo, "DIR", "the folder to write to")
    _add_size(demo, film=True)
    add_map_options(demo)

    reduce = add("reduce", "solve the path and the orbit")
    _add_event(reduce)
    reduce.add_argument("--json", action="store_true", help="print one JSON document")
    _add_output(reduce, "NAME.fireball", "also save a project")

    check = add("check", "check whether the solution can be trusted; exit with 1 if a check fails")
    _add_event(check)
    check.add_argument("--json", action="store_true", help="print one JSON document")
    _add_output(check, "REPORT.html", "also write a report, with figures, as one file")
    check.add_argument("--figures", type=Path, metavar="DIR", help="also write each figure as PNG, SVG and PDF")

    render = add("render", "write a film")
    _add_event(render)
    _add_output(render, "FILM.mp4", "the film to write: .mp4, .webm, .mov, .gif, or a folder for png")
    _add_size(render, film=True)
    _add_shape(render)
    _add_cut(render)
    render.add_argument(
        "--format", choices=("h264", "h265", "webm", "prores", "gif", "png"), help="default: by the name"
    )
    render.add_argument(
        "--jobs", type=int, metavar="N", help="processes that draw (default: as cores and memory allow)"
    )
    render.add_argument("--scheduler", metavar="ADDRESS", help="share the frames among a Dask cluster’s workers")
    render.add_argument("--sound", type=Path, metavar="FILE", help="a sound track")
    render.add_argument("--shot", metavar="NAME", help=f"only this shot: {_SHOTS}")
    render.add_argument("--start", type=float, metavar="S", help="seconds into the film, or into the shot")
    render.add_argument("--end", type=float, metavar="S", help="where to stop, counted in the same way")

    still = add("still", "write one picture")
    _add_event(still)
    _add_output(still, "STILL.png", "the picture to write: .png, .jpg or .tif")
    _add_size(still, film=False)
    _add_shape(still)
    _add_cut(still)
    still.add_argument("--supersample", type=int, metavar="N", help="1 to 4 (default: 2 above Full HD, and else 1)")
    still.add_argument("--dpi", type=float, default=300, metavar="N", help="its print resolution (default: 300)")
    still.add_argument("--shot", metavar="NAME", help=f"the best moment of this shot: {_SHOTS}")
    still.add_argument("--at", type=float, metavar="S", help="seconds into the film, or into the shot")

    kit = add("kit", "write a press kit: films, stills, figures, facts, and a page that shows them")
    _add_event(kit)
    _add_output(kit, "DIR", "the folder to write to")
    kit.add_argument("--draft", action="store_true", help="small and quick")
    kit.add_argument("--sound", type=Path, metavar="FILE", help="a sound track for the films")

    export = add("export", "write a map, a 3D model, subtitles or the facts")
    _add_event(export)
    _add_cut(export)
    export.add_argument("--script", action="store_true", help="write the script for a presenter, as .txt")
    kinds = ".kmz, .geojson, .glb, .gltf, .srt, .vtt, .txt or .csv"
    export.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=f"by its ending: {kinds}")

    collect = add("collect", "write one zip that holds a project and all its media, and that opens anywhere")
    _add_event(collect)
    _add_output(collect, "NAME.zip", "the zip to write")

    for command in (reduce, render, kit, export, collect):
        _add_narration(command)

    batch = add("batch", "reduce every event of a night or a table, each with a project and a still, and list them")
    batch.add_argument("event", nargs="+", type=Path, metavar="FOLDER", help="folders, zips or files")
    _add_output(batch, "DIR", "the folder to write to; what is already there is not made again")
    batch.add_argument("--json", action="store_true", help="print the solutions as one JSON list")
    batch.add_argument("--films", action="store_true", help="also render each event’s film")
    batch.add_argument("--no-stills", action="store_true", help="draw nothing, which is much quicker")
    _add_size(batch, film=True)
    batch.add_argument("--jobs", type=int, metavar="N", help="events at once (default: as cores and memory allow)")
    batch.add_argument("--scheduler", metavar="ADDRESS", help="run the events on a Dask cluster")
    _add_treatment(batch)
    batch.set_defaults(module="batch_command")

    add_footage_commands(add)
    add("doctor", "report the graphics, encoder and fonts that were found")
    edit = add("edit", "open the editor; the word 'edit' may be left out")
    _add_event(edit, "*")

    first = arguments[0] if arguments else ""
    if first not in (*commands.choices, "-h", "--help", "--version"):
        if re.fullmatch(r"[a-z]+", first) and not Path(first).exists():
            parser.error(f"{first!r} is neither a file nor a command ({', '.join(commands.choices)})")
        arguments = ["edit", *arguments]
    return parser.parse_args(_with_signed_values(arguments))


def _with_signed_values(arguments: list[str]) -> list[str]:
    """Join each negative value to its option, since argparse would take -31.2,134.1 or -1°30' for an option."""
    joined: list[str] = []
    for argument in arguments:
        if joined and joined[-1] in _SIGNED and re.match(r"-\.?\d", argument):
            joined[-1] += f"={argument}"
        else:
            joined.append(argument)
    return joined
