"""What pages, sheets and XML share, so that text stays text."""

import csv
import io
import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement

PAGE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src 'self' file:; media-src 'self' file: data:"
PAGE_STYLE = """
* { box-sizing: border-box } html { background: #0b0d12; color: #e8ecf3; font: 17px/1.55 Inter, system-ui, sans-serif }
body { max-width: 1180px; margin: 0 auto; padding: 3rem 1.2rem 5rem; overflow-wrap: anywhere }
h1 { font-size: clamp(2rem, 6vw, 3.4rem); line-height: 1.08; letter-spacing: -.02em; margin: .2em 0 .25em }
h2, .kicker { font-size: .8rem; letter-spacing: .14em; text-transform: uppercase; color: #ffb36b; font-weight: 600 }
h2 { margin: 3.4rem 0 1rem } a { color: #8cc6ff; text-decoration: none } a:hover { text-decoration: underline }
.soft, figcaption, dd { color: #a7b1c2 } figcaption, dd { font-size: .85rem } figcaption { margin-top: .45rem }
video, img { display: block; width: 100%; border-radius: 6px; background: #000 } figure, dd, dl { margin: 0 }
"""
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def child(parent: Element, path: str, text: str | None = None, attributes: dict[str, str] | None = None) -> Element:
    """A new element for each step of a path such as 'Style/LineStyle/width'; the last gets the text."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = None if text is None else _NOT_IN_XML.sub("", text)
    parent.attrib.update(attributes or {})
    return parent


def sheet_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """The rows as CSV. A text that a spreadsheet would run as a formula gets an apostrophe before it."""
    csv.writer(text := io.StringIO()).writerows(
        [
            f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell
            for cell in row
        ]
        for row in rows
    )
    return text.getvalue().encode("utf-8-sig", errors="replace")
