"""The options that choose the maps of the ground."""

from argparse import ArgumentParser

_MAPS = {
    "imagery": "the ground by day; or sentinel-2, blue-marble, that-day or bundled",
    "night-lights": "the ground by night; or black-marble or bundled",
    "terrain": "heights, with tiles as Terrarium PNG; or tilezen or bundled",
}


def add_map_options(command: ArgumentParser) -> None:
    about = (
        "A MAP is a GeoTIFF, or a tile template with {z}, {x} and {y} as a path or a URL. A URL given here is fetched."
    )
    group = command.add_argument_group("the ground", about)
    group.add_argument("--online", action="store_true", help="fetch sharp ground from EOX, NASA and Amazon’s open data")
    for name, text in _MAPS.items():
        group.add_argument(f"--{name}", metavar="MAP", help=text)
    for name in _MAPS:
        group.add_argument(f"--{name}-credit", metavar="TEXT", help="whom to credit for a map of your own")
    group.add_argument("--fetch", action="store_true", help="allow fetching from the URLs that a project holds")
    group.add_argument("--bundled", action="store_true", help="forget a project’s maps, and use the bundled ground")
