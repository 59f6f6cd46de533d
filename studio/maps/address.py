"""What the address of a map names: tiles on a server, tiles in a folder, or a GeoTIFF."""

import re
from urllib.parse import urlsplit

from studio.errors import InputError

_FIELDS = ("{z}", "{x}", "{y}")
_SCHEME = re.compile(r"[a-z][a-z0-9+.-]+://", re.IGNORECASE)
_NETWORK_PATH = re.compile(r"[\\/]{2}|[\\/]\?\?[\\/]|[\\/]vsi\w+[\\/?]", re.IGNORECASE)
"""A share of Windows in any of its spellings, or one of GDAL's virtual file systems."""


def is_url(address: str) -> bool:
    return bool(_SCHEME.match(address))


def is_template(address: str) -> bool:
    return all(field in address for field in _FIELDS)


def is_network_path(address: str) -> bool:
    return bool(_NETWORK_PATH.match(address))


def host_of(address: str) -> str:
    """The server of a URL, without any name and password."""
    try:
        parts = urlsplit(address)
        return f"{parts.hostname or ''}{f':{parts.port}' if parts.port else ''}"
    except ValueError:
        return ""


def shown(address: str) -> str:
    """What a message may say of an address. Any part of a URL but its host may hold a key."""
    return (host_of(address) or "The map’s URL") if is_url(address) else address


def require_sound(address: str) -> None:
    """Refuse an address that cannot be a map's, without looking at any file or server."""
    remedy = "Give a tile template with {z}, {x} and {y}, as a URL or a path, or the path of a GeoTIFF"
    if re.search(r"[\x00-\x1f\x7f]", address):
        raise InputError(f"The address {shown(address)!r} holds a control character", remedy)
    if is_network_path(address):
        remedy = "Copy the map to this computer, or give its share a drive letter"
        raise InputError("A map is never read from a network path", remedy, file=address)
    if is_url(address):
        if not address.lower().startswith(("http://", "https://")) or not host_of(address):
            raise InputError("A map’s URL must start with https:// or http:// and a host", remedy, file=shown(address))
        if unknown := [field for field in re.findall(r"\{[^{}]*\}", address) if field not in _FIELDS]:
            raise InputError(f"The template holds {unknown[0]}", "Put its value in its place", file=shown(address))
    lacking = [field for field in _FIELDS if field not in address]
    if lacking and (is_url(address) or len(lacking) < len(_FIELDS)):
        raise InputError(f"The template lacks {' and '.join(lacking)}", remedy, file=shown(address))
