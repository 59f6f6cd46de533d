"""A picture of a recording with every candidate drawn on it, and under it what was made of each."""

import textwrap
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from studio.astro.vectors import Array, norm, unit
from studio.formats.whole_file import whole_file
from studio.reduction.footage.brightest import trail_of
from studio.reduction.footage.candidates import Candidate, Detection
from studio.reduction.footage.recording import Recording
from studio.reduction.footage.stretch import Stretch
from studio.render.type.inter import Face, face_path

_LONGEST_SIDE, _NARROWEST = 1600, 900
_TYPE_PX, _LINE_PX, _MARGIN_PX, _LETTER_PX = 19, 28, 22, 9
_CLEARANCE_PX, _TAG_PX = 9, 14
"""How far an outline keeps from its track, so as not to hide it, and the radius of the disc that names it."""
_CONTRAST = 0.3
_TAKEN, _SET_ASIDE, _PAPER, _INK = (255, 122, 60), (110, 200, 255), (12, 14, 19), (225, 228, 235)


def _font(face: Face) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(face_path(face), _TYPE_PX)


def _outline(picture: np.ndarray, places: Array, reach_px: int, colour: tuple[int, int, int]) -> None:
    covered = np.zeros(picture.shape[:2], np.uint8)
    cv2.polylines(covered, [places.round().astype(np.int32)], False, 1, 2 * reach_px)
    rims = cv2.findContours(covered, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    for ink, width in ((_PAPER, 3), (colour, 1)):
        cv2.polylines(picture, [cv2.approxPolyDP(rim, 0.8, True) for rim in rims], True, ink, width, cv2.LINE_AA)


def _tag_place(places: Array, reach_px: int, size: Array, taken: list[Array]) -> Array:
    """Where a track's tag goes: beyond either end or beside it, wherever there is room and no other tag."""
    ahead = unit(places[-1] - places[0] + 1e-9) * (reach_px + _TAG_PX + 2)
    beside, middle = ahead[::-1] * (1, -1), places[len(places) // 2]
    spots = np.array([places[0] - ahead, places[-1] + ahead, middle + beside, middle - beside])
    spots = np.clip(spots, _TAG_PX, size - _TAG_PX)
    return next((spot for spot in spots if all(norm(spot - other) > 2 * _TAG_PX for other in taken)), spots[0])


def _tag(draw: ImageDraw.ImageDraw, place: Array, name: str, candidate: Candidate) -> None:
    draw.circle(tuple(place), _TAG_PX - 1, _TAKEN if candidate.weight > 0 else _SET_ASIDE, _PAPER)
    draw.text(tuple(place), name, _PAPER, _font("Inter-SemiBold"), "mm")


def _verdict(candidate: Candidate, *, is_timed: bool) -> str:
    first, last = int(candidate.track[0].frame), int(candidate.track[-1].frame)
    when = "" if not is_timed else f", frame {first}" if first == last else f", frames {first} to {last}"
    if candidate.weight <= 0:
        return f"Set aside{when}: {candidate.reason}."
    return f"Perhaps a meteor{when}: {candidate.reason}." if candidate.doubts else f"A meteor{when}."


def write_candidate_picture(recording: Recording, found: Detection, path: Path) -> None:
    named = {str(number): meteor for number, meteor in enumerate(found.meteors, 1)} | found.set_aside
    trail, scale = trail_of(recording, [it.track for it in named.values()]), _LONGEST_SIDE / max(recording.size)
    size = np.maximum(np.round(scale * np.array(recording.size)).astype(int), 2 * _TAG_PX)
    stretch = Stretch.of(trail, _CONTRAST)
    stretch = replace(stretch, white=min(stretch.white, recording.full_scale))
    picture = cv2.resize(
        stretch(trail),
        size.tolist(),
        interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC,
    )
    picture = picture if picture.ndim == 3 else cv2.cvtColor(picture, cv2.COLOR_GRAY2RGB)
    tags: list[Array] = []
    for candidate in named.values():
        places = (np.array([(point.x_px, point.y_px) for point in candidate.track]) + 0.5) * scale - 0.5
        reach_px = round(_CLEARANCE_PX + scale * np.percentile([point.radius_px for point in candidate.track], 80))
        _outline(picture, places, reach_px, _TAKEN if candidate.weight > 0 else _SET_ASIDE)
        tags.append(_tag_place(places, reach_px, size, tags))

    width, text_left = max(int(size[0]), _NARROWEST), 2 * _MARGIN_PX + _TAG_PX
    verdicts = [_verdict(it, is_timed=not recording.is_still) for it in named.values()] or [f"{found.why_none}."]
    paragraphs = [textwrap.wrap(text, (width - text_left - _MARGIN_PX) // _LETTER_PX) for text in verdicts]
    tops = size[1] + _MARGIN_PX + np.cumsum([0, *(len(lines) * _LINE_PX + 4 for lines in paragraphs)])
    sheet = Image.new("RGB", (width, int(tops[-1]) + _MARGIN_PX), _PAPER)
    sheet.paste(Image.fromarray(picture))
    draw = ImageDraw.Draw(sheet)
    for lines, top in zip(paragraphs, tops, strict=False):
        for row, line in enumerate(lines):
            draw.text((text_left, top + (row + 0.5) * _LINE_PX), line, _INK, _font("Inter-Regular"), "lm")
    for (name, candidate), place, top in zip(named.items(), tags, tops, strict=False):
        _tag(draw, place, name, candidate)
        _tag(draw, np.array([_MARGIN_PX + _TAG_PX / 2, top + _LINE_PX / 2]), name, candidate)
    with whole_file(path) as draft:
        sheet.save(draft, "PNG" if path.suffix.lower() == ".png" else "JPEG", quality=92)
