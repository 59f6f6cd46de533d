"""XML that is built as a tree, so that text stays text."""

import re
from xml.etree.ElementTree import Element, SubElement

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def child(parent: Element, path: str, text: str | None = None, attributes: dict[str, str] | None = None) -> Element:
    """A new element for each step of a path such as 'Style/LineStyle/width'; the last gets the text."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = None if text is None else _NOT_IN_XML.sub("", text)
    parent.attrib.update(attributes or {})
    return parent
