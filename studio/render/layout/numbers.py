"""The running read-outs, and the table of key figures."""

from collections.abc import Iterator
from dataclasses import replace

from studio.render.ink import is_tall, type_unit
from studio.render.layout.lines import NOTHING, balanced, box_of, moved, set_lines
from studio.render.layout.page import SIDE, Page
from studio.render.palette import layer_hex
from studio.render.type.sprites import Placed, Style, text_sprite, text_width
from studio.scene.state import State
from studio.scene.words import Figure


def _value(figure: Figure, style: Style, small: Style, x: float, y: float, opacity: float, key: str) -> list[Placed]:
    """A number with its unit on the same baseline. A unit of two lines has its last there."""
    pieces = [Placed(text_sprite(figure.value, style), round(x), round(y), opacity, key)]
    drop = round(0.965 * style.size_px) - round(0.965 * small.size_px)
    after = x + text_width(figure.value, style) + 0.35 * small.size_px
    for above, line in enumerate(reversed(figure.unit.splitlines())):
        top = round(y) + drop - round(above * small.size_px * 1.1)
        pieces.append(Placed(text_sprite(line, small), round(after), top, opacity, key))
    return pieces


def _with_stacked_unit(figure: Figure) -> Figure:
    """A long unit in two lines, which lets its number be larger."""
    if len(words := figure.unit.split(" ")) < 3:
        return figure
    halves = ((" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(1, len(words)))
    return replace(figure, unit="\n".join(min(halves, key=lambda pair: max(map(len, pair)))))


def _width(figure: Figure, style: Style, small: Style) -> float:
    return text_width(figure.value, style) + max(
        (text_width(line, small) for line in figure.unit.splitlines()), default=0
    )


def readout_row(state: State, page: Page, foot: float, shrink: float = 1) -> Iterator[Placed]:
    """A row, shrunk until its widest values fit the frame."""
    size = page.size
    unit = min(type_unit(size), size[0] / 1000) * page.type_size * state.look.layer("readouts").size * shrink
    opacity = state.opacity["readouts"]
    name = page.style("Inter-SemiBold", (19 if page.is_enlarged else 17) * unit, page.soft, tracking=0.12)
    value = page.style("InterDisplay-Light", 58 * unit, layer_hex(state.look, "readouts"), tabular=True)
    small = page.style("Inter-Regular", 24 * unit, page.soft)
    x, y = SIDE * size[0], foot - value.height + 8 * unit
    gap, step = (44 * unit, 0.95) if page.is_enlarged else (64 * unit, 0.9)
    widths = [
        max(
            max(text_width(sample.readouts[index].value, value) for sample in state.samples or [state])
            + text_width(figure.unit, small),
            text_width(figure.label.upper(), name),
        )
        + gap
        for index, figure in enumerate(state.readouts)
    ]
    if x + sum(widths) - 0.75 * gap > 0.98 * size[0] and shrink > 0.2:
        yield from readout_row(state, page, foot, step * shrink)
        return
    for figure, width in zip(state.readouts, widths, strict=True):
        yield Placed(text_sprite(figure.label.upper(), name), round(x), round(y - name.height), opacity, "readouts")
        yield from _value(figure, value, small, x, y, opacity, "readouts")
        x += width
    # The numbers' widths change as they run. This unseen piece holds the row's full room, to keep labels still.
    yield Placed(NOTHING, round(x - 0.375 * gap), round(y), 0.0, "readouts")


def figure_table(state: State, page: Page, top: float, floor: float, shrink: float = 1) -> list[Placed]:
    """A table, shrunk until each value fits its column and the whole ends above the height `floor`."""
    size, wide, opacity = page.size, page.is_wide, state.opacity["figures"]
    columns = 2 if wide or is_tall(size) else 3
    unit = page.unit * state.look.layer("figures").size * (1 if columns == 2 else 0.78) * shrink
    step = size[0] * (0.225 if wide else 0.92 / columns)
    value = page.style("InterDisplay-Light", 78 * unit, layer_hex(state.look, "figures"))
    small = page.style("Inter-Regular", 30 * unit, page.inks.accent)
    label = page.style("Inter-Regular", 24 * unit, page.soft)
    figures = [_with_stacked_unit(figure) if page.is_enlarged else figure for figure in state.figures]
    widths = (_width(figure, value, small) for figure in figures)
    if max(widths, default=0) + 30 * unit > step and shrink > 0.2:
        return figure_table(state, page, top, floor, 0.9 * shrink)
    y, table = top + (62 if wide else 40) * unit, list[Placed]()
    for start in range(0, len(figures), columns):
        for column, figure in enumerate(figures[start : start + columns]):
            x = SIDE * size[0] + column * step
            table += _value(figure, value, small, x, y, opacity, "figures")
            words = balanced(figure.label, label, step - 44 * unit) if page.is_enlarged else figure.label
            lines = set_lines(words, label, step - 44 * unit, "figures", top=y + value.height)
            table += moved(lines, x, 0, opacity)
        y = max(y + (198 if wide else 168) * unit, box_of(table)[3] + 20 * unit)
    if table and box_of(table)[3] > floor > top and shrink > 0.4:
        return figure_table(state, page, top, floor, 0.9 * shrink)
    return table
