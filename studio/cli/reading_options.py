"""The options that correct how a table is read."""

from argparse import Action, ArgumentParser, Namespace
from typing import Any

from studio.formats.corrections import CHOICES


class _InOrder(Action):
    """Each option holds for the file that the last --in-file named, so their order is kept."""

    def __call__(self, parser: ArgumentParser, options: Namespace, value: Any, flag: str | None = None) -> None:
        options.corrections = [*options.corrections, (self.option_strings[0].removeprefix("--"), value)]


def add_reading_options(command: ArgumentParser) -> None:
    group = command.add_argument_group("how the input is read")

    def add(flag: str, text: str, **more: Any) -> None:
        group.add_argument(flag, action=_InOrder, dest="corrections", default=[], help=text, **more)

    add("--zone", "of a table’s times, as UTC+1 or Europe/Madrid", metavar="ZONE")
    add("--column", "what a column holds, as Rumbo=azimuth or Notes=ignore; repeatable", metavar="TITLE=MEANING")
    add("--unit", "as height=ft, ra=h, azimuth=rad or time=mjd; repeatable", metavar="MEANING=UNIT")
    add("--azimuth-from", "where a table’s azimuths are counted from", choices=CHOICES["azimuth-from"])
    add("--longitudes", "which are positive in a table", choices=CHOICES["longitudes"])
    add("--date-order", "in dates such as 03/04/2021", choices=CHOICES["date-order"])
    add("--in-file", "those of the options above that follow hold for this file alone", metavar="NAME")
    group.add_argument("--solve-again", action="store_true", help="solve a WMPL report’s points anew")
