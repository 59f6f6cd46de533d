"""Taking a user's file into a film, as a photograph or as a clip. Its content decides which."""

from pathlib import Path

from studio.errors import InputError
from studio.formats.footage import raster, raw
from studio.formats.media.clips import clip_facts
from studio.formats.media.photos import photo_facts
from studio.formats.media.stamp import stamp_of
from studio.formats.text import read_bytes
from studio.scene.story.media import LONGEST_CREDIT, Clip, Media, Opened, Photo


def open_media(path: Path) -> Opened:
    stamp = stamp_of(path := path.absolute())
    if raw.recognises(path, head := read_bytes(path, 64)):
        raise InputError("A camera’s RAW file is not a finished picture", "Export it as a JPEG first", file=path)
    if raster.recognises(head):
        known = photo_facts(stamp)
        return Opened(Media(photo=Photo(path=str(path), credit=known.credit[:LONGEST_CREDIT])), None, known.aspect)
    facts = clip_facts(stamp)
    clip = Clip(path=str(path), has_sound=facts.has_sound)
    return Opened(Media(clip=clip), facts.duration_s if len(facts.time_s) > 1 else None, facts.aspect)
