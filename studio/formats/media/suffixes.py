"""How the names of photographs and clips end, for file dialogs and drops. Their readers are slow to load."""

from studio.formats.footage_suffixes import PICTURE_SUFFIXES, SUFFIXES

PHOTOS = (".jpg", ".jpeg", ".png", ".heic", ".heif", ".hif", ".avif", ".webp", ".tif", ".tiff", ".bmp")
CLIPS = (*(suffix for suffix in SUFFIXES if suffix not in PICTURE_SUFFIXES), ".gif", ".mxf", ".ogv")
