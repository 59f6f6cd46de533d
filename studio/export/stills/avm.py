"""A picture's caption and credit, as XMP in the Astronomy Visualization Metadata standard, version 1.2."""

from xml.etree.ElementTree import Element, tostring

from studio.export.documents.markup import child
from studio.scene.descriptions import picture_caption
from studio.scene.film import Shot
from studio.scene.scene import Scene
from studio.scene.shown_media import media_credits

_NAMESPACES = {
    "avm": "http://www.communicatingastronomy.org/avm/1.0/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "photoshop": "http://ns.adobe.com/photoshop/1.0/",
    "xmp": "http://ns.adobe.com/xap/1.0/",
}
_METEOROID = "A.2.4"
_LONGEST = 4000
"""A JPEG holds 64 kB of XMP."""


def _kind(scene: Scene, shot: Shot) -> str:
    if shot.setting == "flat" and shot.media and shot.media.file:
        return "Photographic"
    return "Simulation" if scene.stage.solution.event.simulated else "Chart"


def xmp_packet(scene: Scene, shot: Shot) -> bytes:
    """The credits of the shot's own media come first, so that those of a long film cannot crowd them out."""
    caption, credits = picture_caption(scene, shot), " ".join(scene.credit_lines)
    own = " ".join(media_credits([shot], scene.words.say))
    credits = credits if own in credits[:_LONGEST] else f"{own} {credits}"
    root, title = Element("x:xmpmeta", {"xmlns:x": "adobe:ns:meta/"}), scene.placeholders["title"][:_LONGEST]
    graph = child(root, "rdf:RDF", None, {"xmlns:rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#"})
    about = child(graph, "rdf:Description", None, {"rdf:about": ""} | {f"xmlns:{k}": v for k, v in _NAMESPACES.items()})
    for tag, text in (("dc:title", title), ("dc:description", caption[:_LONGEST])):
        child(about, f"{tag}/rdf:Alt/rdf:li", text, {"xml:lang": "x-default"})
    plain = {
        "photoshop:Headline": title,
        "photoshop:Credit": credits[:_LONGEST],
        "photoshop:DateCreated": f"{scene.stage.solution.time_utc:%Y-%m-%d}",
        "xmp:CreatorTool": "Fireball Studio",
        "avm:Type": _kind(scene, shot),
        "avm:MetadataVersion": "1.2",
        "avm:Subject.Category/rdf:Bag/rdf:li": _METEOROID,
    }
    if "date" in scene.stage.solution.assumed:
        del plain["photoshop:DateCreated"]
    for path, text in plain.items():
        child(about, path, text)
    body = tostring(root, encoding="unicode")
    return f'<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>{body}<?xpacket end="w"?>'.encode()
