"""Type, drawn at output size and cached as small pictures, and the painting of those onto a frame."""

import base64
import io
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property, lru_cache

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from studio.errors import InputError
from studio.render.ink import rgb
from studio.render.type.house_font import FontFile
from studio.render.type.inter import Face, face_path, lacking_letters
from studio.render.type.plate import plate_cover

Box = tuple[float, float, float, float]
"""Left, top, right and bottom, in pixels."""
_LINE_HEIGHT, _BASELINE = 1.2, 0.965
_PLATE_ROOM, _PLATE_CORNER, _PLATE_OPACITY = (0.26, 0.06), 0.28, 0.8
"""The room beside and above the letters, and the corner, are in ems."""
_MOST_LOGO_PIXELS = 4096 * 4096
_WORD = re.compile(r"[\S\u00a0\u202f]+")
"""With any no-break spaces, such as French puts before a semicolon."""
_NEVER_FIRST, _NEVER_LAST = "、。，．！？：；）」』】ーะาำๆฯ", "（「『【เแโใไ"
"""Chinese, Japanese and Thai have no spaces, and break between any two letters but before or after these."""
_LEFT_TO_RIGHT, _RIGHT_TO_LEFT = "\u200e", "\u200f"
"""Unseen marks, which set the direction of a line that starts with one."""


@dataclass(frozen=True)
class Style:
    face: Face
    size_px: float
    colour: str
    tracking: float = 0.0
    """Extra space between letters, in ems. A line that needs other fonts gets none, as it would part joined letters."""
    tabular: bool = False
    """Whether the digits have one width, so that a running number does not shuffle."""
    font: FontFile | None = None
    """The house font. `face` then draws only the letters that it lacks."""
    has_shadow: bool = True
    has_plate: bool = False
    """Whether a dark plate takes the shadow's place, for a label over a ground as bright as itself."""

    @property
    def height(self) -> float:
        return _LINE_HEIGHT * self.size_px


def _clear(pixels: np.ndarray) -> np.ndarray:
    """How much of what lies under each pixel shows through it, in every channel."""
    return cv2.merge([cv2.bitwise_not(cv2.extractChannel(pixels, 3))] * 4)


@dataclass(frozen=True, eq=False)
class Sprite:
    """Premultiplied RGBA, with a margin for the shadow around the text's own box."""

    pixels: np.ndarray
    margin: int
    width: float
    height: float
    is_picture: bool = False

    @cached_property
    def clear(self) -> np.ndarray:
        """Most type stands still and whole for seconds, so this is kept."""
        return _clear(self.pixels)


@dataclass(frozen=True)
class Placed:
    sprite: Sprite
    x: float
    y: float
    opacity: float
    key: str
    """The key that is shared by the pieces of one caption, label or panel."""

    @property
    def box(self) -> Box:
        return self.x, self.y, self.x + self.sprite.width, self.y + self.sprite.height


def enclosing(boxes: list[Box]) -> Box:
    left, top, right, bottom = zip(*boxes, strict=True)
    return min(left), min(top), max(right), max(bottom)


@lru_cache(maxsize=64)
def _font(face: Face | FontFile, size_px: float) -> ImageFont.FreeTypeFont:
    if isinstance(face, FontFile):
        return ImageFont.truetype(face.path, max(size_px, 1), face.index)
    return ImageFont.truetype(face_path(face), max(size_px, 1))


@lru_cache(maxsize=4096)
def _advance(text: str, face: Face | FontFile, size_px: float) -> float:
    return _font(face, size_px).getlength(text)


@lru_cache(maxsize=512)
def _glyphs(
    text: str, face: Face | FontFile, size_px: float, size: tuple[int, int], origin: tuple[float, int]
) -> np.ndarray:
    image = Image.new("L", size)
    try:
        ImageDraw.Draw(image).text(origin, text, 255, _font(face, size_px), anchor="ls")
    except OSError as error:  # damage to a house font that shows only at this size, or between these letters
        raise InputError("The font is damaged", "Choose another in the house style") from error
    return np.asarray(image)


def _digit_width(style: Style) -> float:
    if style.font:
        return max(_advance(digit, style.font, style.size_px) for digit in "0123456789")
    return 0.96 * _advance("0", style.face, style.size_px)


def _runs(text: str, style: Style) -> tuple[list[tuple[str, float]], float]:
    """The pieces of a line with their starts, and its width."""
    runs, x = [], 0.0
    for run in text if style.tracking or style.tabular else [text]:
        natural = _advance(run, style.font or style.face, style.size_px)
        advance = _digit_width(style) if style.tabular and run.isdigit() else natural
        runs.append((run, x + (advance - natural) / 2))
        x += advance + style.tracking * style.size_px
    return runs, max(x - style.tracking * style.size_px, 0)


def _needs_shaping(text: str, style: Style) -> bool:
    """A script that Inter lacks is shaped even in a house font, since Pillow cannot shape on every system."""
    return _RIGHT_TO_LEFT in text or bool(
        lacking_letters(text, style.face) or (style.font and style.font.lacking(text))
    )


@lru_cache(maxsize=4096)
def text_width(text: str, style: Style) -> float:
    if _needs_shaping(text, style):
        from studio.render.type.shaping import shaped_width  # slow to load, and most films never need it

        return shaped_width(text, style.face, style.size_px, style.font)
    return _runs(text, style)[1]


def _direction(text: str) -> str:
    """The mark for the direction of the first letter that has one: rule P2 of Unicode's bidirectional algorithm."""
    first = next((kind for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL")), "L")
    return _LEFT_TO_RIGHT if first == "L" else _RIGHT_TO_LEFT


def runs_leftward(line: str) -> bool:
    """Whether a line that `wrap` gave is of a paragraph that is read from right to left."""
    return not line.isascii() and _direction(line) == _RIGHT_TO_LEFT


def _cling(before: str, after: str) -> bool:
    return unicodedata.category(after).startswith("M") or after in _NEVER_FIRST or before in _NEVER_LAST


def _broken(paragraph: str, style: Style, width: float) -> list[str]:
    lines, line = [], ""
    for word in _WORD.findall(paragraph):
        if line and text_width(f"{line} {word}", style) <= width:
            line = f"{line} {word}"
            continue
        lines += [line] if line else []
        line = word
        while len(line) > 1 and text_width(line, style) > width:
            cut = max(1, int(len(line) * width / text_width(line, style)))
            while cut > 1 and (text_width(line[:cut], style) > width or _cling(line[cut - 1], line[cut])):
                cut -= 1
            lines.append(line[:cut])
            line = line[cut:]
    return [*lines, line]


@lru_cache(maxsize=256)
def wrap(text: str, style: Style, width: float) -> tuple[str, ...]:
    """Break at spaces, or inside a word that is wider than a line. Each line keeps its paragraph's direction."""
    lines = []
    for paragraph in text.splitlines():
        mark = _direction(paragraph)
        lines += [line if _direction(line) == mark else mark + line for line in _broken(paragraph, style, width)]
    return tuple(lines)


def _blank(width: float, style: Style, margin: int) -> np.ndarray:
    return np.zeros((int(style.height) + 2 * margin, int(width) + 2 * margin + 1), np.uint8)


def _overhang(text: str, style: Style) -> int:
    """How far the letters of a house font reach beyond Inter's line."""
    if style.font is None:
        return 0
    left, top, right, bottom = _font(style.font, style.size_px).getbbox(text, anchor="ls")
    baseline, width = _BASELINE * style.size_px, _advance(text, style.font, style.size_px)
    return int(min(max(0, -left, right - width, -top - baseline, baseline + bottom - style.height), 2 * style.size_px))


def _plain_cover(text: str, style: Style, margin: int) -> np.ndarray:
    (runs, width), face = _runs(text, style), style.font or style.face
    cover, baseline = _blank(width, style, margin), margin + round(_BASELINE * style.size_px)
    for run, x in runs:  # a running number reuses its digits, each drawn to the nearest third of a pixel
        left, thirds = divmod(round(3 * max(x, 0)), 3)
        size = (int(_advance(run, face, style.size_px)) + 2 * margin, len(cover))
        part = cover[:, left : left + size[0]]
        glyphs = _glyphs(run, face, style.size_px, size, (margin + thirds / 3, baseline))
        np.maximum(part, glyphs[:, : part.shape[1]], out=part)
    return cover


def _shaped_cover(text: str, style: Style, margin: int) -> tuple[np.ndarray, int]:
    """The ink on Inter's baseline, and the margin, widened for letters that stand outside Inter's line."""
    from studio.render.type.shaping import shaped_line

    line, width = shaped_line(text, style.face, style.size_px, style.font), text_width(text, style)
    top, (rows, columns) = round(_BASELINE * style.size_px) + line.top, line.cover.shape
    margin += max(0, -top, -line.left, top + rows - int(style.height), line.left + columns - int(width))
    cover = _blank(width, style, margin)
    cover[margin + top :, margin + line.left :][:rows, :columns] = line.cover
    return cover, margin


def _plate_under(cover: np.ndarray, margin: int, style: Style) -> np.ndarray:
    left, top = (margin - min(round(ems * style.size_px), margin) for ems in _PLATE_ROOM)
    plate = plate_cover((cover.shape[1] - 2 * left, len(cover) - 2 * top), _PLATE_CORNER * style.size_px)
    return np.pad(np.round(255 * _PLATE_OPACITY * plate).astype(np.uint8), ((top, top), (left, left)))


@lru_cache(maxsize=256)
def text_sprite(text: str, style: Style) -> Sprite:
    """One line, over a soft shadow that keeps it legible on bright ground."""
    text = " ".join(text.splitlines())
    blur = max(min(0.16 * style.size_px, 1.6 + 0.06 * style.size_px), 0.5)
    margin = int(3 * blur + 0.1 * style.size_px) + 2
    if _needs_shaping(text, style):
        cover, margin = _shaped_cover(text, style, margin)
    else:
        margin += _overhang(text, style)
        cover = _plain_cover(text, style, margin)
    box = (2 * round(blur * 1.1) + 1,) * 2
    shadow = cv2.min(cv2.convertScaleAbs(cv2.blur(cv2.blur(cover, box), box), alpha=3.4), 205)
    if style.has_plate:
        shadow = _plate_under(cover, margin, style)
    alpha = cv2.add(cover, cv2.multiply(shadow, 255 - cover, scale=1 / 255)) if style.has_shadow else cover
    channels = [cv2.convertScaleAbs(cover, alpha=level) for level in rgb(style.colour)]
    return Sprite(cv2.merge([*channels, alpha]), margin, text_width(text, style), style.height)


@lru_cache(maxsize=4)
def picture_sprite(png_base64: str, largest: tuple[int, int]) -> Sprite:
    try:
        with Image.open(io.BytesIO(base64.b64decode(png_base64)), formats=["PNG"]) as image:
            if image.width * image.height > _MOST_LOGO_PIXELS:
                raise ValueError("far larger than a project's logo is made")
            scale = min(largest[0] / image.width, largest[1] / image.height)
            size = (max(round(image.width * scale), 1), max(round(image.height * scale), 1))
            pixels = np.asarray(image.convert("RGBA").convert("RGBa").resize(size, Image.Resampling.LANCZOS))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise InputError("The project’s logo is damaged", "Remove it, or choose it again") from error
    return Sprite(pixels, 0, *size, is_picture=True)


def paint(frame: np.ndarray, placed: Placed) -> None:
    """Paint a sprite on the frame, touching only its rectangle.

    A fraction of a pixel is honoured, so that moving labels glide.
    """
    sprite, (left, dx), (top, dy) = placed.sprite, divmod(placed.x, 1), divmod(placed.y, 1)
    pixels = sprite.pixels
    if dx or dy:
        pixels = cv2.warpAffine(pixels, np.array([[1, 0, dx], [0, 1, dy]]), pixels.shape[1::-1], flags=cv2.INTER_LINEAR)
    x, y = int(left) - sprite.margin, int(top) - sprite.margin
    under = frame[max(y, 0) : max(y + pixels.shape[0], 0), max(x, 0) : max(x + pixels.shape[1], 0)]
    if not under.size:
        return
    pixels = pixels[max(-y, 0) :, max(-x, 0) :][: under.shape[0], : under.shape[1]]
    if placed.opacity < 1:
        pixels = cv2.convertScaleAbs(pixels, alpha=placed.opacity)
    clear = (
        sprite.clear
        if placed.opacity == 1 and not (dx or dy) and pixels.shape == sprite.pixels.shape
        else _clear(pixels)
    )
    cv2.add(cv2.multiply(under, clear, scale=1 / 255), pixels, dst=under)
